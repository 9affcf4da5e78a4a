"""Each activity's range of total float, from the most critical to the least."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from robustfast.plotting._style import (
    MOST_LABELS,
    OTHER,
    OWN,
    PALETTE,
    RIVAL,
    boxes,
    label_rows,
    legend_above,
    time_axis,
)
from robustfast.projects import FloatRanges, Project

_COLOURS = {"always": RIVAL, "sometimes": PALETTE[1], "never": OWN, "undecided": OTHER}


def draw(figure: Figure, project: Project, floats: FloatRanges) -> None:
    axes, count = figure.subplots(), len(floats.least)
    row = np.argsort(np.lexsort((floats.most, floats.least)))
    half, thin = 0.36 if count <= MOST_LABELS else 0.5, (floats.most.max() or 1) / 400
    colours = [_COLOURS[status] for status in floats.status]
    boxes(axes, floats.least - thin, floats.most + thin, row - half, row + half, facecolors=colours)
    label_rows(axes, project.activities, project.titles, row, range(count))
    axes.set_ylim(count - 0.3, -0.7)
    time_axis(axes, "Total float", project.unit, None, 9)
    axes.set_title("When each activity is critical")
    keys = (
        Patch(color=_COLOURS[name], label=f"{name}: {n:,}") for name, n in floats.counts.items()
    )
    legend_above(axes, list(keys))
