"""Checking a plan against its order book, in exact units."""

import numpy as np

from robustfast._core.checks import demand, demand_close, demand_fields, demand_solution
from robustfast.consolidation._methods import BatchMethod
from robustfast.consolidation._problem import OrderBook, book_units
from robustfast.consolidation._result import BatchPlan


def verify_batches(book: OrderBook, plan: BatchPlan) -> None:
    units, orders = book_units(book), len(book)
    single, mixed, amounts = map(np.asarray, (plan.single, plan.mixed, plan.mixed_amounts))
    shapes = single.shape, np.shape(plan.leftover), mixed.shape, amounts.shape
    demand(shapes == ((orders,),) * 2 + ((len(mixed), 2),) * 2, "The plan's arrays do not fit.")
    demand(((mixed >= 0) & (mixed < orders)).all(), "A mixed batch has an unknown order.")
    compatible = np.isin(np.sort(mixed) @ [orders, 1], book.pairs @ [orders, 1])
    demand(compatible.all(), f"The mixed batches {np.flatnonzero(~compatible)} are incompatible.")

    shares = amounts if units.scale == 1 else np.rint(amounts * units.scale).astype(np.int64)
    demand_close(amounts, shares / units.scale, "mixed_amounts")
    full = (shares.sum(axis=1) == units.batch) & (shares >= 0).all(axis=1)
    demand(full.all(), f"The mixed batches {np.flatnonzero(~full)} are not exactly full.")
    rest = units.quantities.copy()
    np.subtract.at(rest, mixed, shares.astype(np.int64))
    enough = (single >= 0) & (single <= rest // units.batch)
    demand(enough.all(), f"The orders {np.flatnonzero(~enough)} give more than they have.")
    error = np.abs(plan.leftover - units.measure(rest - single * units.batch))
    wrong = error >= 1.001 * book.resolution if units.given.dtype.kind == "f" else error > 0
    demand(not wrong.any(), f"The leftovers of the orders {np.flatnonzero(wrong)} are wrong.")

    count, most = int(single.sum()) + len(mixed), int(units.quantities.sum()) // units.batch
    demand(plan.count == count, f"count is given as {plan.count}, but works out as {count}.")
    demand(count <= plan.upper_bound, "The bound is on the wrong side of the value.")
    demand_solution(plan, BatchMethod, (plan.upper_bound - count) / max(plan.upper_bound, 1))
    demand_fields(plan, batch_size=book.batch_size, names=book.names, titles=book.titles)
    demand_close(plan.grouping_ratio, count / most if most else 1.0, "grouping_ratio")
