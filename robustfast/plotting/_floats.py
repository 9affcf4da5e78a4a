"""A Gantt chart at the early times, with each activity's free and total float behind its bar."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from robustfast.plotting._style import (
    INK,
    MOST_BARS,
    OTHER,
    OWN,
    PALETTE,
    RIVAL,
    boxes,
    label_rows,
    legend_above,
    time_axis,
)
from robustfast.projects import FloatRanges, Project, ProjectSchedule

_FREE, _TOTAL, _SOMETIMES = OTHER, "#E6E9EC", PALETTE[1]


def draw(figure: Figure, project: Project, schedule: ProjectSchedule) -> None:
    draw_gantt(figure.subplots(), project, schedule, None)


def draw_gantt(
    axes: Axes, project: Project, schedule: ProjectSchedule, floats: FloatRanges | None
) -> None:
    """With ``floats``, the activities that may become critical get a colour of their own."""
    start, finish, critical = schedule.early_start, schedule.early_finish, schedule.critical
    count, keys = len(start), {"critical in the plan": RIVAL}
    row, half = np.argsort(np.lexsort((finish, start))), 0.36 if count <= MOST_BARS / 4 else 0.5
    colours = np.where(critical, RIVAL, OWN)
    if floats is None:
        keys["has float"] = OWN
    else:
        colours[~critical & (floats.status != "never")] = _SOMETIMES
        keys |= {"may become critical": _SOMETIMES, "never critical": OWN}
    for slack, colour in ((schedule.total_float, _TOTAL), (schedule.free_float, _FREE)):
        boxes(axes, finish, finish + slack, row - half, row + half, facecolors=colour)
    # The critical bars stay visible however many rows and days there are.
    thick = np.where(critical, max(half, count / 500), half)
    end = np.maximum(finish, start + schedule.length / 700)
    for rows in (~critical, critical):
        low, high = (row - thick)[rows], (row + thick)[rows]
        boxes(axes, start[rows], end[rows], low, high, facecolors=colours[rows])
    milestones = np.flatnonzero((start == finish) & (count <= MOST_BARS / 4))
    axes.scatter(
        start[milestones],
        row[milestones],
        14,
        colours[milestones],
        marker="D",
        edgecolors=INK,
        linewidths=0.4,
    )
    label_rows(axes, project.activities, project.titles, row, np.flatnonzero(critical).tolist())
    axes.set_ylim(count - 1 + 2 * thick.max(), -2 * thick.max())
    time_axis(axes, "Time", project.unit, project.timeline, 9)
    keys |= {"free float": _FREE, "total float": _TOTAL}
    legend_above(axes, [Patch(color=colour, label=name) for name, colour in keys.items()])
