"""A product, with what comes out and in which order, what stays, and where the rival differs."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from robustfast.disassembly import DisassemblyPlan, Product, ties_of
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
from robustfast_kernels.runtime.arrays import FloatArray, IntArray

_MOST_NAMED, _MOST_TIES = 70, 5000


def draw(figure: Figure, product: Product, plan: DisassemblyPlan) -> None:
    figure.set_size_inches(12, 6.8)
    axes, profit = figure.subplots(1, 2, width_ratios=[3.1, 1])
    ties = np.array(ties_of(product), np.int64).reshape(-1, 3)
    count = len(product.parts)
    points = _by_distance(count, ties) if plan.states else _by_depth(count, ties)
    if plan.states:
        keys = _joints(axes, product, plan, points[ties[:, :2]])
    else:
        keys = _needs(axes, points, ties)
    keys += _parts(axes, product, plan, points)
    axes.margins(0.08)
    axes.set_axis_off()
    axes.set_title(f"Maximum regret {plan.regret:,.6g} ({verdict(plan, plan.lower_bound)})", pad=24)
    legend_above(axes, keys)
    _profit(profit, plan)


def _parts(axes: Axes, product: Product, plan: DisassemblyPlan, points: FloatArray) -> list[Line2D]:
    steps = {
        side[0]: number
        for number, step in enumerate(plan.operations, 1)
        for side in step.sides
        if len(side) == 1
    }
    rival, is_named = set(plan.rival_recovered), len(points) <= _MOST_NAMED
    is_out = np.array([part in steps for part in product.parts])
    differs = is_out != np.array([part in rival for part in product.parts])
    size = 260 if is_named else max(6000 / len(points), 4)
    faces, edges = np.where(is_out, OWN, OTHER), np.where(differs, RIVAL, "none").tolist()
    x, y = points.T
    axes.scatter(x, y, size, faces, edgecolors=edges, linewidths=min(2.6, size / 10), zorder=3)
    write = partial(axes.annotate, ha="center", textcoords="offset points")
    for part, point in zip(product.parts if is_named else (), points, strict=False):
        write(str(steps.get(part, "")), point, (0, 0), va="center", color="white", size=7.5)
        write(literal(part, 20), point, (0, -11), va="top", size=8)
    key = partial(Line2D, [], [], linestyle="", marker="o", markersize=9, mew=2)
    return [
        key(mfc=OWN, mec=OWN, label="out" + ", at this step" * is_named),
        key(mfc=OTHER, mec=OTHER, label="stays"),
        key(mfc="white", mec=RIVAL, label="rival differs"),
    ]


def _joints(axes: Axes, product: Product, plan: DisassemblyPlan, lines: FloatArray) -> list[Line2D]:
    own, rival = (
        {k for step in steps for k in step.joints} for steps in (plan.operations, plan.alternative)
    )
    colours = [RIVAL if (joint in own) != (joint in rival) else INK for joint in product.joints]
    styles = [":" if joint in own else "-" for joint in product.joints]
    axes.add_collection(
        LineCollection(list(lines), colors=colours, linestyles=styles, linewidths=1.4)
    )
    return [
        Line2D([], [], color=INK, ls=style, label=name)
        for name, style in (("joint kept", "-"), ("cut", ":"))
    ]


def _needs(axes: Axes, points: FloatArray, ties: IntArray) -> list[Line2D]:
    keys, width = [], 0.9 if len(points) <= _MOST_NAMED else 0.2
    for name, style, is_choice in (("needs", "-", 0), ("needs any of", "--", 1)):
        if 0 < len(own := ties[ties[:, 2] == is_choice, :2]) <= _MOST_TIES:
            axes.add_collection(
                LineCollection(
                    list(points[own]), colors="#888888", linestyles=style, linewidths=width
                )
            )
            keys.append(Line2D([], [], color="#888888", ls=style, label=name))
    return keys


def _by_distance(count: int, ties: IntArray) -> FloatArray:
    """Points whose distances follow the count of joints between them (stress majorisation)."""
    far = np.where(np.eye(count), 0.0, count)
    far[ties[:, 0], ties[:, 1]] = far[ties[:, 1], ties[:, 0]] = 1
    for part in range(count):
        far = np.minimum(far, far[:, [part]] + far[part])
    centring = np.eye(count) - 1 / count
    sizes, vectors = np.linalg.eigh(-centring @ far**2 @ centring / 2)
    points = vectors[:, :-3:-1] * np.sqrt(np.abs(sizes[:-3:-1]))
    points += np.random.default_rng(0).normal(0, 0.05, points.shape)  # twins must part
    weights = (far > 0) / np.maximum(far, 1) ** 2
    for _ in range(300):
        apart = points[:, np.newaxis] - points
        wanted = (
            points
            + apart * (far / np.maximum(np.linalg.norm(apart, axis=2), 1e-9))[..., np.newaxis]
        )
        points = (
            points + np.einsum("ij,ijk->ik", weights, wanted) / weights.sum(axis=1)[:, np.newaxis]
        ) / 2
    return np.asarray(points)


def _by_depth(count: int, ties: IntArray) -> FloatArray:
    """Each part stands to the right of those that it needs, and near their height."""
    needs, waits = [list[int]() for _ in range(count)], [list[int]() for _ in range(count)]
    for part, first, _ in ties.tolist():
        needs[part].append(first)
        waits[first].append(part)
    left, depth = [len(own) for own in needs], np.zeros(count, np.int64)
    ready = [part for part in range(count) if not left[part]]
    for first in ready:
        for part in waits[first]:
            left[part], depth[part] = left[part] - 1, max(depth[part], depth[first] + 1)
            ready += [part] * (not left[part])
    heights, order = np.zeros(count), np.argsort(depth, kind="stable")
    for level in np.split(order, np.flatnonzero(np.diff(depth[order])) + 1):
        near = [heights[needs[part]].mean() if needs[part] else 0 for part in level]
        heights[level[np.argsort(near, kind="stable")]] = (np.arange(len(level)) + 0.5) / len(level)
    return np.stack([depth, 1 - heights], axis=1)


def _profit(axes: Axes, plan: DisassemblyPlan) -> None:
    ranges = np.reshape([step.profit_range for step in plan.operations], (-1, 2))
    totals = np.vstack([np.cumsum(ranges, axis=0), plan.profit_range])
    steps = np.arange(1, len(totals) + 1)
    if len(totals) <= MOST_LABELS:
        axes.barh(steps, np.diff(totals)[:, 0], 0.6, totals[:, 0], color=OWN, edgecolor=OWN)
        axes.set_yticks(steps, [*map(str, steps[:-1]), "stop"], fontsize=8)
    else:
        axes.fill_betweenx(steps, totals[:, 0], totals[:, 1], color=OWN)
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.set_ylim(max(len(totals), 8) + 0.6, 0.4)
    axes.use_sticky_edges = False
    axes.set_xlabel("Range of the profit so far")
    axes.set_ylabel("Step")
