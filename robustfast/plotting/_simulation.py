"""A simulation: the finish's histogram and S-curve, and the ranked drivers."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from robustfast._core.summary import percent, rounded
from robustfast._core.timeline import Timeline
from robustfast.paths import QUANTILES, Simulation, drivers
from robustfast.plotting._style import INK, OTHER, OWN, RIVAL, labels, legend_above, time_axis

_DRIVERS, _BINS, _CURVE_POINTS = 12, 50, 400


def draw(figure: Figure, problem: object, simulation: Simulation) -> None:
    figure.set_size_inches(11, 4.6)
    left, right = figure.subplots(1, 2, width_ratios=[1.35, 1])
    draw_finish(left, simulation, getattr(problem, "timeline", None), {})
    draw_drivers(right, simulation)


def draw_finish(
    axes: Axes, simulation: Simulation, timeline: Timeline | None, marks: Mapping[str, float]
) -> None:
    """``marks`` are further times to show, with their chances."""
    lengths, shares = simulation.lengths, np.linspace(0, 1, _CURVE_POINTS)
    margin = max(1e-6 * abs(simulation.mean), 1e-3 * float(np.ptp(lengths))) or 0.5
    counts, edges = np.histogram(lengths, _BINS, (lengths.min() - margin, lengths.max() + margin))
    axes.stairs(0.8 * counts / counts.max(), edges, fill=True, color=OTHER, label="histogram")
    axes.plot(simulation.quantile(shares), shares, color=OWN, linewidth=2, label="S-curve")
    for name, share in QUANTILES.items():
        length = simulation.quantile(share)
        axes.plot(length, share, "o", color=OWN)
        text = f"{name}: {rounded(length, 10 * simulation.std):,.10g}"
        axes.annotate(text, (length, share), (7, -9), textcoords="offset points")
    for (name, length), colour in zip(marks.items(), (INK, RIVAL), strict=False):
        chance = percent(simulation.probability(length))
        axes.axvline(length, color=colour, linestyle="--", linewidth=1.2, label=f"{name}: {chance}")
    axes.set_ylim(0, 1.03)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set_ylabel("Chance of finishing by then")
    time_axis(axes, "Finish", simulation.unit, timeline, 5)
    legend_above(axes)


def draw_drivers(axes: Axes, simulation: Simulation) -> None:
    ranked = drivers(simulation, _DRIVERS)
    rows = np.arange(len(ranked))
    sensitivity, criticality = simulation.sensitivity[ranked], simulation.criticality[ranked]
    axes.barh(rows - 0.19, sensitivity, 0.38, color=RIVAL, label="correlation with the finish")
    axes.barh(rows + 0.19, criticality, 0.38, color=OWN, label="share critical")
    axes.set_yticks(rows, labels(simulation.activities, simulation.titles, ranked), fontsize=8)
    axes.set_ylim(max(len(ranked), 4) - 0.4, -0.6)
    axes.set_xlim(min(1.05 * sensitivity.min(initial=0), 0), 1)
    axes.set_xlabel(
        "The arcs that drive the risk"
        if simulation.activities is None
        else "The activities that drive the risk"
    )
    legend_above(axes)
