"""A Gantt chart with its links, above each trade's load before and after levelling."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from robustfast.plotting._style import (
    INK,
    MOST_BARS,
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
from robustfast.workforce import Jobs, Schedule, clock_of, linked_jobs, loads_before
from robustfast_kernels.runtime.arrays import FloatArray

_WINDOW, _MOST_PANELS = "#E6E9EC", len(PALETTE)


def draw(figure: Figure, jobs: Jobs, schedule: Schedule) -> None:
    crews = list((schedule.trades or {"": schedule}).items())
    # With many trades, those with the highest peaks get a panel and a colour each.
    shown = sorted(np.argsort([-own.peak for _, own in crews], kind="stable")[:_MOST_PANELS])
    heights = [5.5, *[2.3 if len(shown) == 1 else 1.15] * len(shown)]
    figure.set_size_inches(11, sum(heights) + 0.3)
    gantt, *panels = figure.subplots(len(heights), 1, sharex=True, height_ratios=heights)
    colours = np.full(len(crews), INK, object)
    colours[shown] = PALETTE[: len(shown)]
    aim = f"Peak crew {schedule.peak:,.6g}" + f", cost {schedule.cost:,.6g}" * (
        schedule.cost != schedule.peak
    )
    more = f"; the {len(shown)} largest of {len(crews)} trades are shown" * (
        len(crews) > len(shown)
    )
    gantt.set_title(f"{aim} ({verdict(schedule, schedule.lower_bound)}){more}")
    if len(jobs) == 0:
        return
    _gantt(gantt, jobs, schedule, colours)
    befores, base = loads_before(jobs), linked_jobs(jobs).base
    for axes, trade in zip(panels, shown, strict=True):
        _load(axes, crews[trade][1], befores[trade], base[trade], colours[trade], schedule.days)
        axes.set_ylabel(literal(crews[trade][0], 14) or "Crew")
    legend_above(panels[0])
    last, clock = panels[-1], clock_of(jobs)
    last.set_xlim(_edges(schedule.days)[[0, -1]])
    last.xaxis.set_major_locator(MaxNLocator(9, integer=True, min_n_ticks=1))
    if clock.dated:
        last.xaxis.set_major_formatter(
            FuncFormatter(lambda day, _: clock.name(day).replace(" ", "\n", 1))
        )
    last.set_xlabel(f"Working {jobs.period}" if clock.dated else jobs.period.capitalize())


def _edges(days: np.ndarray) -> np.ndarray:
    return np.arange(days[0] - 0.5, days[-1] + 1)


def _gantt(axes: Axes, jobs: Jobs, schedule: Schedule, colours: np.ndarray) -> None:
    linked, count, few = linked_jobs(jobs), len(jobs), len(jobs) <= MOST_LABELS
    start, end, origin = (
        schedule.start - 0.5,
        schedule.start + schedule.duration - 0.5,
        jobs.days[0] - 0.5,
    )
    links, needs = linked.forwards, linked.needs
    by_trade = needs.trades if jobs.trades and not len(links.own) else np.zeros(count)
    order = np.lexsort((end, start, by_trade))
    row, half = np.argsort(order), 0.36 if few else 0.5
    keys: list[Patch | Line2D] = []
    if count <= MOST_BARS:
        first, last = linked.soonest[::2] + origin, linked.latest[1::2] + origin
        boxes(axes, first, last, row - half, row + half, facecolors=_WINDOW)
        keys.append(Patch(color=_WINDOW, label="window"))
    boxes(axes, start, end, row - half, row + half, facecolors=OTHER)
    # A bar is parted among its trades as its work is.
    shares = needs.work / np.maximum(jobs.work[needs.jobs], 1e-300)
    upto = np.cumsum(shares) - (np.cumsum(jobs.work > 0) - (jobs.work > 0))[needs.jobs]
    top = row[needs.jobs] - half + 2 * half * upto
    own = start[needs.jobs], end[needs.jobs], top - 2 * half * shares, top
    boxes(axes, *own, facecolors=list(colours[needs.trades]))
    if 0 < len(links.own) <= MOST_BARS:
        times = np.stack([start, end], axis=1).ravel()
        ends = [(links.own, links.own), (links.other, links.own), (links.other, links.other)]
        corners = np.array([[times[x], row[y // 2]] for x, y in ends]).transpose(2, 0, 1)
        axes.add_collection(LineCollection(list(corners), colors=INK, linewidths=0.6, alpha=0.7))
        keys.append(Line2D([], [], color=INK, linewidth=0.6, label="link"))
    if few:
        milestones = schedule.duration == 0
        axes.scatter(start[milestones], row[milestones], s=14, marker="D", color=INK, zorder=3)
        axes.set_yticks(range(count), labels(jobs.names, jobs.titles, order), fontsize=8)
        for job in np.flatnonzero(schedule.duration >= len(schedule.days) / 36):
            middle, crew = (start[job] + end[job]) / 2, f"{schedule.crew[job]:.3g}"
            axes.text(middle, row[job], crew, ha="center", va="center", color="white", fontsize=7.5)
    else:
        axes.set_ylabel("Jobs, by start")
    axes.set_ylim(count - 0.3, -0.7)
    legend_above(axes, [*keys, Patch(color=OWN, label="job, with its crew" if few else "job")])


def _load(
    axes: Axes, crew: Schedule, before: FloatArray, base: FloatArray, colour: str, days: np.ndarray
) -> None:
    axes.stairs(crew.load, _edges(crew.days), fill=True, color=colour, alpha=0.8, label="load")
    if base.any():
        axes.stairs(base, _edges(days), fill=True, color=OTHER, label="base load")
    axes.stairs(before, _edges(days), color=INK, linewidth=0.7, alpha=0.6, label="before levelling")
    axes.axhline(crew.lower_bound, color=INK, linestyle="--", linewidth=1, label="lower bound")
    bound = crew.bottleneck
    if bound.value and bound.first_day is not None and bound.last_day is not None:
        span, height = [bound.first_day - 0.5, bound.last_day + 0.5], [1.15 * crew.peak] * 2
        axes.plot(
            span, height, color=RIVAL, linewidth=2.5, solid_capstyle="butt", label="bottleneck"
        )
    axes.set_ylim(bottom=0)
