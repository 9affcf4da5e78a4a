"""From the shares that a search has found to a result."""

from typing import Any

import numpy as np

from robustfast._core.machine import demand_memory
from robustfast.consolidation._problem import OrderBook, book_units
from robustfast.consolidation._result import BatchPlan, CoverPlan
from robustfast.consolidation._shares import shifted, sums, with_rests
from robustfast_kernels.consolidation.cliques.compatible import Shares


def describe_plan(book: OrderBook, shares: Shares, bound: int, method: str) -> BatchPlan:
    units, shortfall = book_units(book), None
    mixed = sums(shares.orders, shares.amounts, len(book))
    single, rest = np.divmod(units.quantities - mixed, units.batch)
    if book.min_quantities is not None:
        least, made = book_units(book, least=True).quantities, units.quantities - rest
        shares, more = shifted(shares, np.minimum(least, units.quantities) - made, units.batch)
        single = (made + more - sums(shares.orders, shares.amounts, len(book))) // units.batch
        rest, shortfall = rest - more, units.measure(np.maximum(least - made - more, 0))
        # Leftovers that came together at one order may fill further batches.
        single, rest = single + rest // units.batch, rest % units.batch
    count, most = int(single.sum() + shares.opens.sum()), int(units.quantities.sum()) // units.batch
    # What rounding down took off an order is left over too.
    dust = np.maximum(units.given - units.measure(units.quantities), 0)
    return BatchPlan(
        count=count,
        upper_bound=bound,
        grouping_ratio=count / most if most else 1.0,
        single=single,
        leftover=units.measure(rest) + dust,
        shortfall=shortfall,
        **_shared_fields(book, shares, count, bound, method),
    )


def describe_cover(book: OrderBook, shares: Shares, bound: int, method: str) -> CoverPlan:
    units = book_units(book, least=True)
    made, batch = units.quantities, units.batch
    shares = with_rests(shares, (made - sums(shares.orders, shares.amounts, len(book))) % batch)
    if book.max_quantities is not None:
        shares, more = shifted(shares, np.maximum(book_units(book).quantities - made, 0), batch)
        made = made + more
    single = (made - sums(shares.orders, shares.amounts, len(book))) // batch
    count = int(single.sum() + shares.opens.sum())
    surplus = count * batch - int(made.sum())
    return CoverPlan(
        count=count,
        lower_bound=bound,
        surplus=surplus if units.given.dtype.kind == "i" else surplus / units.scale,
        single=single,
        made=units.measure(made).copy(),
        **_shared_fields(book, shares, count, bound, method),
    )


def _shared_fields(
    book: OrderBook, shares: Shares, count: int, bound: int, method: str
) -> dict[str, Any]:
    shape = int(shares.opens.sum()), book.max_orders
    if len(shares.orders) == shape[0] * shape[1]:
        mixed, amounts = (
            shares.orders.astype(np.int64).reshape(shape),
            shares.amounts.reshape(shape),
        )
    else:
        demand_memory(24 * shape[0] * shape[1], f"A plan with {shape[1]:,} places in each batch")
        mixed, amounts, rows = (
            np.full(shape, -1),
            np.zeros(shape, np.int64),
            shares.opens.cumsum() - 1,
        )
        places = np.arange(len(rows)) - np.flatnonzero(shares.opens)[rows]
        mixed[rows, places], amounts[rows, places] = shares.orders, shares.amounts
    return {
        "mixed": mixed,
        "mixed_amounts": book_units(book).measure(amounts),
        "batch_size": book.batch_size,
        "names": book.names,
        "titles": book.titles,
        "method": method,
        "gap": abs(bound - count) / max(bound, count, 1),
        "optimal": count == bound,
    }
