"""Checking a plan against its order book, in exact units."""

import itertools
from typing import Any

import numpy as np

from robustfast._core.checks import demand, demand_close, demand_fields, demand_solution
from robustfast.consolidation._methods import BatchMethod, CoverMethod
from robustfast.consolidation._problem import OrderBook, book_rules, book_units
from robustfast.consolidation._result import BatchPlan, CoverPlan
from robustfast_kernels.runtime.arrays import BoolArray, IntArray


def verify_batches(book: OrderBook, plan: BatchPlan) -> None:
    units, (made, loads) = book_units(book), _made_and_loads(book, plan)
    full = loads == units.batch
    demand(full.all(), f"The mixed batches {np.flatnonzero(~full)} are not exactly full.")
    _demand_amounts(book, plan.leftover, units.quantities - made, "leftovers")
    if book.min_quantities is None:
        demand_fields(plan, shortfall=None)
    else:
        short = np.maximum(book_units(book, least=True).quantities - made, 0)
        _demand_amounts(book, plan.shortfall, short, "shortfalls")
    most = int(units.quantities.sum()) // units.batch
    demand(plan.count <= plan.upper_bound, "The bound is on the wrong side of the value.")
    demand_solution(plan, BatchMethod, (plan.upper_bound - plan.count) / max(plan.upper_bound, 1))
    demand_close(plan.grouping_ratio, plan.count / most if most else 1.0, "grouping_ratio")


def verify_cover(book: OrderBook, plan: CoverPlan) -> None:
    units, (made, loads) = book_units(book, least=True), _made_and_loads(book, plan)
    over, short = loads > units.batch, made < units.quantities
    demand(not over.any(), f"The mixed batches {np.flatnonzero(over)} hold more than a batch.")
    demand(not short.any(), f"The orders {np.flatnonzero(short)} are not made in full.")
    _demand_amounts(book, plan.made, made, "amounts made")
    demand_close(
        plan.surplus, (plan.count * units.batch - int(made.sum())) / units.scale, "surplus"
    )
    demand(plan.lower_bound <= plan.count, "The bound is on the wrong side of the value.")
    demand_solution(plan, CoverMethod, (plan.count - plan.lower_bound) / max(plan.count, 1))


def _made_and_loads(book: OrderBook, plan: BatchPlan | CoverPlan) -> tuple[IntArray, IntArray]:
    """Check what both aims share. Returns what each order gives, and each mixed batch holds."""
    units, orders = book_units(book), len(book)
    single, mixed, amounts = map(np.asarray, (plan.single, plan.mixed, plan.mixed_amounts))
    shape = len(mixed), book.max_orders
    fits = (single.shape, mixed.shape, amounts.shape) == ((orders,), shape, shape)
    demand(fits, "The plan's arrays do not fit.")
    known = (mixed >= -1) & (mixed < orders)
    demand(known.all() and (mixed[:, 0] >= 0).all(), "A mixed batch has an unknown order.")
    compatible = _are_compatible(book, mixed)
    demand(compatible.all(), f"The mixed batches {np.flatnonzero(~compatible)} are incompatible.")
    shares = amounts if units.scale == 1 else np.rint(amounts * units.scale)
    demand_close(amounts, (shares := shares.astype(np.int64)) / units.scale, "mixed_amounts")
    wrong = ((shares < (mixed >= 0)) | (shares > units.batch * (mixed >= 0))).any(axis=1)
    demand(not wrong.any(), f"The mixed batches {np.flatnonzero(wrong)} have a wrong amount.")
    most = np.maximum(units.quantities, book_units(book, least=True).quantities)
    rest = most.copy()
    np.subtract.at(rest, mixed, shares)
    enough = (single >= 0) & (single <= rest // units.batch)
    demand(enough.all(), f"The orders {np.flatnonzero(~enough)} give more than they have.")
    count = int(single.sum()) + len(mixed)
    demand(plan.count == count, f"count is given as {plan.count}, but works out as {count}.")
    demand_fields(plan, batch_size=book.batch_size, names=book.names, titles=book.titles)
    return most - rest + single * units.batch, shares.sum(axis=1)


def _are_compatible(book: OrderBook, mixed: IntArray) -> BoolArray:
    used = np.sort(mixed[:, (mixed >= 0).any(axis=0)], axis=1)
    allowed = ((used[:, 1:] != used[:, :-1]) | (used[:, 1:] < 0)).all(axis=1)
    if (rules := book_rules(book)) is not None:
        return np.asarray(allowed & rules.allow(mixed))
    pairs = np.append(book.pairs @ [len(book), 1], len(book) ** 2)
    for one, other in itertools.combinations(used.T, 2):
        keys = one * len(book) + other
        allowed &= (one < 0) | (pairs[np.searchsorted(pairs, keys)] == keys)
    return np.asarray(allowed)


def _demand_amounts(book: OrderBook, claimed: Any, units: IntArray, what: str) -> None:
    demand(np.shape(claimed) == units.shape, "The plan's arrays do not fit.")
    error = np.abs(np.asarray(claimed) - book_units(book).measure(units))
    wrong = error >= 1.001 * book.resolution if book.quantities.dtype.kind == "f" else error > 0
    demand(not wrong.any(), f"The {what} of the orders {np.flatnonzero(wrong)} are wrong.")
