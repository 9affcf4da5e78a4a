"""A project in the robust chain's worst case: the chain is quick, and all else is slow."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from robustfast.plotting._style import (
    INK,
    MOST_BARS,
    OTHER,
    OWN,
    RIVAL,
    boxes,
    label_rows,
    legend_above,
    literal,
    verdict,
)
from robustfast.projects import CriticalPath, Project, positions_of, project_events, worst_durations


def draw(figure: Figure, project: Project, chain: CriticalPath) -> None:
    axes, count = figure.subplots(), len(project.activities)
    own, rival = (positions_of(project, names) for names in (chain.activities, chain.alternative))
    start, finish = project_events(project).earliest_times(worst_durations(project, chain))
    row = np.argsort(np.lexsort((finish, start)))
    half = 0.36 if count <= MOST_BARS else 0.5
    boxes(axes, start, finish, row - half, row + half, facecolors=OTHER)
    # The two chains stay visible however many rows there are; a shared activity shows both.
    thick, shared = max(half, count / 260), np.isin(rival, own)
    boxes(
        axes, start[own], finish[own], row[own] - thick, row[own] + thick, facecolors=OWN, zorder=3
    )
    top = row[rival] - thick * np.where(shared, -0.2, 1)
    boxes(axes, start[rival], finish[rival], top, row[rival] + thick, facecolors=RIVAL, zorder=3)
    milestones = np.flatnonzero((start == finish) & (count <= MOST_BARS))
    axes.scatter(start[milestones], row[milestones], marker="D", s=14, color=INK, zorder=4)

    end = chain.duration_range[0]
    span = axes.axvspan(
        end, end + chain.regret, color=RIVAL, alpha=0.1, linewidth=0, label="regret"
    )
    label_rows(axes, project.activities, project.titles, row, own)
    axes.set_ylim(count - 1 + 2 * thick, -2 * thick)
    time = f"Time in {literal(project.unit)}" if project.unit else "Time"
    axes.set_xlabel(f"{time}, with the chain at its shortest and its rival at its longest")
    axes.set_title(f"Maximum regret {chain.regret:,.6g} ({verdict(chain, chain.lower_bound)})")
    keys = [Patch(color=OWN, label="chain to watch"), Patch(color=RIVAL, label="worst-case rival")]
    legend_above(axes, [*keys, span])
