"""Reading order books: a table of orders, with a table of pairs, a DIMACS graph or attributes."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from robustfast._faults import MOST_SHOWN, listing
from robustfast.consolidation._book import OrderBook
from robustfast.errors import InputError
from robustfast.io._headers import ORDERS, PAIRS
from robustfast.io._names import AMBIGUOUS, first_that_fits, lookups, unresolved
from robustfast.io._numbers import settle_decimal_mark
from robustfast.io._source import Readable, Source, open_source
from robustfast.io._table import Table, TableOptions, read_table
from robustfast.io._units import read_measures


def read_orders(
    orders: Readable,
    pairs: "Readable | None" = None,
    batch_size: float = 1,
    *,
    equal: Sequence[str] = (),
    within: Mapping[str, float] | None = None,
    pairs_sheet: str | int | None = None,
    **options: Unpack[TableOptions],
) -> OrderBook:
    """Read a table of orders, and a table of pairs or a DIMACS ``.col`` graph.

    Instead of ``pairs``, ``equal`` can name columns in which compatible orders match, and
    ``within`` columns in which they differ by at most a tolerance. The other keywords are those of
    `read_project`.
    """
    within, mapped = within or {}, dict(options.get("columns") or {})
    if (pairs is None) == (not equal and not within):
        raise InputError("Give either a file of pairs, or the rules --equal and --within.")
    of_pairs = {field: mapped.pop(field) for field in PAIRS.fields if field in mapped}
    attributes = {f"attribute {header}": header for header in [*equal, *within]}
    schema = ORDERS._replace(fields=ORDERS.fields | {field: [] for field in attributes})
    file = open_source(orders)
    table = read_table(file, [schema], **options | {"columns": mapped | attributes})
    measures = [f"attribute {header}" for header in within]
    settle_decimal_mark(table, ["quantity", *measures])
    ids, quantities = table.filled("order"), _quantities(table)
    found: Any = []
    if pairs is None:
        values = [read_measures(table, [field]).columns[0] for field in measures]
        with table.blamed():
            found = OrderBook.from_attributes(
                np.zeros(len(table)),
                equal={f"attribute {h}": table.filled(f"attribute {h}") for h in equal},
                within=dict(zip(measures, zip(values, within.values(), strict=True), strict=True)),
            ).pairs
    with table.blamed():  # the orders' own faults come before those of pairs that refer to them
        OrderBook(quantities, [], batch_size, ids)
    if pairs is not None:
        other = file if pairs == orders else open_source(pairs)
        if other.suffix == ".col":
            found = _dimacs_pairs(other, table, options.get("encoding"))
        else:
            listed = read_table(
                other, [PAIRS], **options | {"columns": of_pairs, "sheet": pairs_sheet}
            )
            found = _listed_pairs(listed, table)
    return OrderBook(quantities, found, batch_size, ids, titles=table.get("name"))


def _quantities(table: Table) -> Any:
    cells, (values,) = table.filled("quantity"), read_measures(table, ["quantity"]).columns
    if (values >= 2**53).any() and all(cell.isdecimal() and len(cell) < 99 for cell in cells):
        return [int(cell) for cell in cells]
    return values


def _listed_pairs(pairs: Table, orders: Table) -> Any:
    ends = {field: pairs.filled(field) for field in PAIRS.fields}
    used = {*ends["order_a"], *ends["order_b"]}
    known = first_that_fits(lookups(orders, "order"), lambda way: used <= way.keys())
    columns = []
    for field, cells in ends.items():
        columns.append(np.array([known.get(cell, AMBIGUOUS) for cell in cells], np.int64))
        for count, position in enumerate(np.flatnonzero(columns[-1] < 0).tolist()):
            pairs.complain(position, field, unresolved(cells[position], "order", known, count < 20))
    pairs.check()
    return np.column_stack(columns)


def _dimacs_pairs(file: Source, orders: Table, encoding: str | None) -> list[tuple[int, int]]:
    """Vertex ``k`` is the order with the id ``k`` if the ids are 1 to n, or else the k-th order."""
    numbers = [str(k) for k in range(1, len(orders) + 1)]
    ids = orders["order"] if {*orders["order"]} == {*numbers} else numbers
    position, pairs, bad, sized = {name: k for k, name in enumerate(ids)}, [], [], False
    for number, line in enumerate(file.text(encoding).split("\n"), 1):
        kind, *cells = line.split() or ["c"]
        if kind == "p" and len(cells) >= 2:
            if cells[1] != str(len(orders)):
                raise file.error(f"it has {cells[1]} vertices, but there are {len(orders)} orders.")
            sized = True
        elif kind == "e" and len(cells) >= 2 and cells[0] in position and cells[1] in position:
            pairs.append((position[cells[0]], position[cells[1]]))
        elif kind not in ("c", "n"):
            bad.append(f'{file.name}, line {number}: expected "e" and two of 1 to {len(orders)}.')
    if bad:
        raise InputError(listing(bad[:MOST_SHOWN], len(bad)))
    if not sized:
        raise file.error('a DIMACS graph needs a line such as "p edge 80 508".')
    return pairs
