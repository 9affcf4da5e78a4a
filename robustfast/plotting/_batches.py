"""The batches stacked by order, above what becomes of each order."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from robustfast.consolidation import BatchPlan, OrderBook
from robustfast.plotting._style import (
    MOST_LABELS,
    OWN,
    PALETTE,
    RIVAL,
    boxes,
    labels,
    legend_above,
    literal,
    verdict,
)

_MOST_BARS = 400
_MIXED = "#56B4E9"


def draw(figure: Figure, book: OrderBook, plan: BatchPlan) -> None:
    above, below = figure.subplots(2, 1)
    above.set_title(f"{plan.count:,} full batches ({verdict(plan, plan.upper_bound)})")
    above.set_ylabel("Quantity")
    above.set_ylim(0, plan.batch_size)
    if np.count_nonzero(plan.single) + len(plan.mixed) <= MOST_LABELS:
        _each_batch(above, plan)
    else:
        _all_batches(above, plan)
    _orders(below, book, plan)


def _each_batch(axes: Axes, plan: BatchPlan) -> None:
    """An order's single batches share one bar."""
    alone, size = np.flatnonzero(plan.single), plan.batch_size
    bars = np.arange(len(alone) + len(plan.mixed))
    places = np.concatenate([bars, bars[len(alone) :]])
    orders = np.concatenate([alone, plan.mixed[:, 0], plan.mixed[:, 1]])
    heights = np.concatenate([np.full(len(alone), size), *plan.mixed_amounts.T])
    floors = np.concatenate([np.zeros(len(bars)), plan.mixed_amounts[:, 0]])
    colours = [PALETTE[order % len(PALETTE)] for order in orders]
    axes.bar(places, heights, 0.85, floors, color=colours, edgecolor="white")
    for place, order, floor, height in zip(places, orders, floors, heights, strict=True):
        room, name = int(34 * (height / size)), (plan.names or range(len(plan.single)))[order]
        if room >= min(len(str(name)), 4):
            text = literal(name, room)
            axes.text(
                place,
                floor + height / 2,
                text,
                rotation=90 * (len(text) > 2),
                ha="center",
                va="center",
                color="white",
                fontsize=8,
            )
    axes.set_xticks(bars[: len(alone)], [f"×{count:,}" for count in plan.single[alone]], fontsize=8)
    axes.set_xlabel("Batches, coloured by order")


def _all_batches(axes: Axes, plan: BatchPlan) -> None:
    larger, singles = np.sort(plan.mixed_amounts.max(axis=1))[::-1], float(plan.single.sum())
    edges = np.concatenate([[0], singles + np.arange(len(larger) + 1)])
    tops = np.concatenate([[plan.batch_size], larger])
    axes.stairs(tops, edges, fill=True, color=OWN, label="first order")
    axes.stairs(
        np.full(len(tops), plan.batch_size),
        edges,
        baseline=tops,
        fill=True,
        color=_MIXED,
        label="second order",
    )
    axes.set_xlim(0, edges[-1])
    axes.set_xlabel("Batches, from single to evenly mixed")
    legend_above(axes)


def _orders(axes: Axes, book: OrderBook, plan: BatchPlan) -> None:
    single = plan.single * float(plan.batch_size)
    parts = np.array([single, book.quantities - single - plan.leftover, plan.leftover], float)
    few = len(book) <= MOST_LABELS
    order = np.arange(len(book)) if few else np.argsort(-book.quantities, kind="stable")
    # Past a few hundred orders, a bar is the mean of a run of like-sized ones.
    edges = np.unique(np.linspace(0, len(book), _MOST_BARS + 1).astype(int))
    means = (
        np.add.reduceat(parts[:, order], edges[:-1], axis=1) / np.diff(edges)
        if len(book)
        else parts
    )
    tops, inset = np.cumsum(means, axis=0), 0.1 if few else 0
    kinds = {"in single batches": OWN, "in mixed batches": _MIXED, "left over": RIVAL}
    for top, height, colour in zip(tops, means, kinds.values(), strict=True):
        left, right = edges[:-1] + inset, edges[1:] - inset
        boxes(axes, left, right, top - height, top, facecolors=colour, antialiased=few)
    if few:
        names = labels(plan.names, None, order)
        axes.set_xticks(
            order + 0.5, names, rotation=90 * any(name[2:] for name in names), fontsize=8
        )
    axes.set_xlabel("Orders" if few else "Orders, from largest to smallest")
    axes.set_ylabel("Quantity")
    axes.set_xlim(0, max(len(book), 1))
    axes.set_ylim(bottom=0)
    legend_above(axes, [Patch(color=colour, label=kind) for kind, colour in kinds.items()])
