"""A graph by level, with the robust path and its rival."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from robustfast.paths import IntervalGraph, RegretPath, Routes, graph_model, locate_path
from robustfast.plotting._style import (
    INK,
    MOST_LABELS,
    OTHER,
    OWN,
    RIVAL,
    legend_above,
    literal,
    verdict,
)
from robustfast_kernels.runtime.arrays import NONE, FloatArray

_MOST_ARCS = 12_000


def draw(figure: Figure, graph: IntervalGraph, path: RegretPath) -> None:
    axes, model = figure.subplots(), graph_model(graph)
    routes = model.routes
    places, real = _layout(routes), np.flatnonzero(routes.ids != NONE)
    tails, heads = routes.tails, routes.network.heads
    shown = np.random.default_rng(0).permutation(real)[:_MOST_ARCS]
    nodes = np.union1d(tails[shown], heads[shown])
    crowd = min(1.0, (60 / max(len(shown), 1)) ** 0.25)
    lines = np.stack([places[tails[shown]], places[heads[shown]]], axis=1)
    axes.add_collection(
        LineCollection(
            list(lines),
            colors=OTHER,
            linewidths=crowd,
            alpha=0.4 + 0.6 * crowd,
            rasterized=crowd < 0.5,
        )
    )
    axes.scatter(
        places[nodes, 0], places[nodes, 1], s=45 * crowd**3, color="#8A9096", linewidths=0, zorder=2
    )

    named = dict.fromkeys(nodes.tolist() if len(nodes) <= MOST_LABELS else ())
    for arcs, colour, style, label in (
        (path.arcs, OWN, "-", "robust path"),
        (path.alternative, RIVAL, "--", "worst-case rival"),
    ):
        stops = heads[locate_path(graph, arcs)[:-1]]
        width = (3.2 if colour == OWN else 1.8) * (1 if len(stops) < 150 else 0.4)
        axes.plot(*places[stops].T, style, color=colour, linewidth=width, label=label, zorder=3)
        named |= dict.fromkeys([*stops[:: -(-len(stops) // 16)].tolist(), int(stops[-1])])
    numbers = np.zeros(routes.node_count, np.uint32)
    numbers[tails[real]] = model.nodes.tails[routes.ids[real]]
    numbers[heads[real]] = model.nodes.heads[routes.ids[real]]
    paper = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
    for node, name in zip(named, model.nodes.named(numbers[list(named)]), strict=True):
        text = literal(name if len(real) else path.nodes[0], 18)
        axes.annotate(
            text,
            places[node],
            (0, 8),
            textcoords="offset points",
            ha="center",
            color=INK,
            bbox=paper,
        )

    sample = f"; {len(shown):,} of {len(real):,} arcs drawn" if len(shown) < len(real) else ""
    axes.set_title(f"Maximum regret {path.regret:,.6g} ({verdict(path, path.lower_bound)}){sample}")
    axes.set_axis_off()
    axes.margins(0.05, 0.08)
    legend_above(axes)


def _layout(routes: Routes) -> FloatArray:
    """A column for each level, in which nodes move towards their neighbours to undo crossings."""
    count, tails, heads = routes.node_count, routes.tails, routes.network.heads
    if routes.acyclic:
        level = np.searchsorted(routes.network.levels, np.arange(count), "right") - 1
    else:
        level = -routes.longest_from_source(np.full(routes.arc_count, -1.0)).astype(int)
    sizes, height = np.bincount(level), np.arange(count, dtype=float)
    ends, others = np.append(tails, heads), np.append(heads, tails)
    for _ in range(max(1, min(30, 3_000_000 // len(ends)))):
        rank = np.empty(count)
        rank[np.lexsort((height, level))] = np.arange(count)
        rank -= (np.cumsum(sizes) - (sizes + 1) / 2)[level]
        height = rank + np.bincount(ends, rank[others]) / np.bincount(ends) * 2
    # A slight wave keeps an arc that skips levels from hiding behind a straight row of nodes.
    skips = np.abs(level[heads] - level[tails]).max() > 1
    return np.column_stack(
        [level, rank / sizes[level] ** 0.35 + 0.12 * skips * np.sin(1.9 * level)]
    )
