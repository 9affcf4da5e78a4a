"""A Gantt chart above the daily load and the bound."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from robustfast._core.calendar import day_dates
from robustfast.plotting._style import (
    INK,
    MOST_LABELS,
    OTHER,
    OWN,
    PALETTE,
    RIVAL,
    boxes,
    labels,
    legend_above,
    literal,
    verdict,
)
from robustfast.workforce import Jobs, Schedule


def draw(figure: Figure, jobs: Jobs, schedule: Schedule) -> None:
    figure.set_size_inches(11, 8)
    gantt, load = figure.subplots(2, 1, sharex=True, height_ratios=[2.4, 1])
    colours = {trade: PALETTE[k % len(PALETTE)] for k, trade in enumerate(schedule.trades or ())}
    _gantt(gantt, jobs, schedule, colours)
    gantt.set_title(f"Peak crew {schedule.peak:,.6g} ({verdict(schedule, schedule.lower_bound)})")
    if len(jobs) == 0:
        return
    if schedule.trades:
        for trade, own in schedule.trades.items():
            load.stairs(
                own.load, _edges(own), color=colours[trade], linewidth=1.6, label=literal(trade)
            )
            load.axhline(own.lower_bound, color=colours[trade], linestyle=":", linewidth=1)
        keyed = load.plot([], [], ":", color=INK, label="bounds")
    else:
        _one_crew(load, jobs, schedule)
        keyed = list(load.lines)
    load.set_ylabel("Crew")
    load.set_ylim(bottom=0)
    load.set_xlim(_edges(schedule)[[0, -1]])
    load.xaxis.set_major_locator(MaxNLocator(9, integer=True, min_n_ticks=1))
    if (calendar := jobs.calendar) is not None:
        load.xaxis.set_major_formatter(
            FuncFormatter(lambda day, _: str(day_dates(calendar, int(day))))
        )
    load.set_xlabel("Day" if calendar is None else "Working day")
    legend_above(load, [*load.patches, *keyed])


def _edges(schedule: Schedule) -> np.ndarray:
    return np.append(schedule.days, schedule.days[-1] + 1) - 0.5


def _gantt(axes: Axes, jobs: Jobs, schedule: Schedule, colours: dict[str, str]) -> None:
    start, end, few = (
        schedule.start - 0.5,
        schedule.start + schedule.duration - 0.5,
        len(jobs) <= MOST_LABELS,
    )
    trades = schedule.trade or ("",) * len(jobs)
    order = np.lexsort((end, start, np.unique(trades, return_inverse=True)[1]))
    row, half = np.argsort(order), 0.36 if few else 0.5
    if len(jobs) <= 400:
        boxes(
            axes, jobs.release - 0.5, jobs.due + 0.5, row - half, row + half, facecolors="#E6E9EC"
        )
        legend_above(
            axes,
            [
                Patch(color="#E6E9EC", label="window"),
                Patch(color=OWN, label="job, with its crew" if few else "job"),
            ],
        )
    boxes(
        axes, start, end, row - half, row + half, facecolors=[colours.get(k, OWN) for k in trades]
    )
    if few:
        axes.set_yticks(range(len(jobs)), labels(jobs.names, jobs.titles, order), fontsize=8)
        for job in np.flatnonzero(schedule.duration >= len(schedule.days) / 36):
            middle, crew = (start[job] + end[job]) / 2, f"{schedule.crew[job]:.3g}"
            axes.text(middle, row[job], crew, ha="center", va="center", color="white", fontsize=7.5)
    else:
        axes.set_ylabel("Jobs, by start")
    axes.set_ylim(max(len(jobs), 1) - 0.3, -0.7)


def _one_crew(axes: Axes, jobs: Jobs, schedule: Schedule) -> None:
    edges, bound = _edges(schedule), schedule.bottleneck
    axes.stairs(schedule.load, edges, fill=True, color=OWN, alpha=0.75, label="load")
    if jobs.base_load.any():
        axes.stairs(jobs.base_load, edges, fill=True, color=OTHER, label="base load")
    axes.axhline(schedule.lower_bound, color=INK, linestyle="--", linewidth=1, label="lower bound")
    if bound.value and bound.first_day is not None and bound.last_day is not None:
        days, height = [bound.first_day - 0.5, bound.last_day + 0.5], [1.1 * schedule.peak] * 2
        axes.plot(days, height, color=RIVAL, linewidth=3, solid_capstyle="butt", label="bottleneck")
