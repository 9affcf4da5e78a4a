"""The batches stacked by order, above what becomes of each order."""

from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from robustfast.consolidation import BatchPlan, CoverPlan, OrderBook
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
_MIXED, _FURTHER = "#56B4E9", "#009E73"


Plan: TypeAlias = BatchPlan | CoverPlan


def draw(figure: Figure, book: OrderBook, plan: Plan) -> None:
    above, below = figure.subplots(2, 1)
    if isinstance(plan, CoverPlan):
        above.set_title(
            f"{plan.count:,} batches make every order ({verdict(plan, plan.lower_bound)})"
        )
    else:
        above.set_title(f"{plan.count:,} full batches ({verdict(plan, plan.upper_bound)})")
    above.set_ylabel("Quantity")
    above.set_ylim(0, plan.batch_size)
    if np.count_nonzero(plan.single) + len(plan.mixed) <= MOST_LABELS:
        _each_batch(above, plan)
    else:
        _all_batches(above, plan)
    _orders(below, book, plan)


def _each_batch(axes: Axes, plan: Plan) -> None:
    """An order's single batches share one bar."""
    alone, size, used = np.flatnonzero(plan.single), plan.batch_size, plan.mixed >= 0
    bars, amounts = np.arange(len(alone)), plan.mixed_amounts
    places = np.concatenate([bars, len(alone) + np.nonzero(used)[0]])
    orders = np.concatenate([alone, plan.mixed[used]])
    heights = np.concatenate([np.full(len(alone), size), amounts[used]])
    floors = np.concatenate([np.zeros(len(bars)), (amounts.cumsum(axis=1) - amounts)[used]])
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
    axes.set_xticks(bars, [f"×{count:,}" for count in plan.single[alone]], fontsize=8)
    axes.set_xlabel("Batches, coloured by order")


def _all_batches(axes: Axes, plan: Plan) -> None:
    """Past a few hundred mixed batches, a step is the mean of a run of like ones."""
    amounts = np.sort(plan.mixed_amounts, axis=1)[:, ::-1].astype(float)
    layers = np.column_stack(
        [amounts[:, 0], amounts[:, 1:2].sum(axis=1), amounts[:, 2:].sum(axis=1)]
    )
    loads = np.round(layers.sum(axis=1) / plan.batch_size, 9)
    edges = np.unique(np.linspace(0, len(layers), _MOST_BARS + 1).astype(int))
    if len(layers):
        layers = np.add.reduceat(layers[np.lexsort((-layers[:, 0], -loads))], edges[:-1])
    layers = np.vstack([[plan.batch_size, 0, 0], layers / np.diff(edges)[:, np.newaxis]]).T
    edges = np.concatenate([[0], float(plan.single.sum()) + edges])
    kinds = {"largest share": OWN, "second": _MIXED, "further": _FURTHER}
    for top, height, (label, colour) in zip(
        layers.cumsum(axis=0), layers, kinds.items(), strict=True
    ):
        if height.any():
            axes.stairs(top, edges, baseline=top - height, fill=True, color=colour, label=label)
    axes.set_xlim(0, edges[-1])
    axes.set_xlabel(
        "Batches, from single to evenly mixed" + ", then part-filled" * bool((loads < 1).any())
    )
    legend_above(axes)


def _orders(axes: Axes, book: OrderBook, plan: Plan) -> None:
    single, mixed = plan.single * float(plan.batch_size), np.zeros(len(book))
    alone = (plan.mixed >= 0).sum(axis=1) == 1
    np.add.at(mixed, plan.mixed[~alone], plan.mixed_amounts[~alone])
    if isinstance(plan, CoverPlan):
        last, parts = (
            "in a part-filled batch",
            np.array([single, mixed, plan.made - single - mixed]),
        )
    else:
        last, parts = "left over", np.array([single, mixed, plan.leftover], float)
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
    kinds = {"in single batches": OWN, "in mixed batches": _MIXED, last: RIVAL}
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
