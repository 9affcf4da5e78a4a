"""Reading order books: a table of orders, with a table of pairs, a DIMACS graph or attributes."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, Literal

import numpy as np

from robustfast._core.faults import show
from robustfast._core.inputs import whole_number
from robustfast._core.options import option
from robustfast.consolidation import OrderBook, Positions
from robustfast.errors import InputError
from robustfast.io.formats._dimacs import read_dimacs_pairs
from robustfast.io.tables import (
    AMBIGUOUS,
    SHARED,
    DateOrder,
    Field,
    Schema,
    Source,
    Table,
    TableOptions,
    Tabular,
    by_id_or_name,
    find_header,
    first_that_fits,
    identity,
    leave_out_totals,
    looks_like_date,
    open_table,
    read_dates,
    read_measures,
    read_table,
    settle_date_order,
    settle_decimal_mark,
    switched_on,
    tidy,
    unresolved,
    without_header,
)
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IntArray

ORDERS = Schema(
    "orders",
    {
        **identity("order", "order", "item"),
        "line": Field("line > item", "order item number id", hint=True),
        "min_quantity": Field(
            "low quantity, low amount, low weight, low @mass", "order total", "quantity"
        ),
        "max_quantity": Field(
            "high quantity, high amount, high weight, high @mass", "order total", "quantity"
        ),
        "quantity": Field("quantity, amount, weight, @mass > size", "order total", "quantity"),
        **SHARED,
    },
    (("quantity", "min_quantity"), ("quantity", "max_quantity")),
    {"id": "order"},
    ("order",),
)
PAIRS = Schema(
    "pairs",
    {
        "order_a": Field("a, order 1, id 1, item 1 > first, from > order", "order item id"),
        "order_b": Field("b, order 2, id 2, item 2 > second, to > partner", "order item id"),
        "active": SHARED["active"],
    },
    (("order_a",), ("order_b",)),
    doubts={"order ...": "more orders", "partner ...": "more pairs"},
)


def read_orders(
    orders: Tabular,
    pairs: Tabular | None = None,
    batch_size: float = 1,
    *,
    equal: Sequence[str] = (),
    within: Mapping[str, float] | None = None,
    pairs_sheet: str | int | None = None,
    date_order: DateOrder | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
    max_orders: int = 2,
) -> OrderBook:
    """Read an order book from a table of orders, with its pairs or with rules for them.

    Parameters
    ----------
    orders : path, open file or DataFrame
        A table of ``order`` and ``quantity``. It may have ``min_quantity`` and ``max_quantity``
        beside that, or in its place.
    pairs : path, open file or DataFrame, optional
        A table of ``order_a`` and ``order_b``, or a DIMACS ``.col`` graph.
    batch_size : float
        In the unit of the quantities.
    equal : sequence of str
        In place of `pairs`: the headers of columns in which compatible orders match, whatever the
        case.
    within : mapping, optional
        In place of `pairs`: for a header, the most by which compatible orders differ in that
        column. For dates it is in days.
    pairs_sheet : str or int, optional
        The sheet that holds the pairs.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date such as 03/04/26.
    sheet, encoding, columns, decimal, ignore : optional
        As for `read_project`.
    max_orders : int
        The most orders in a batch.

    Returns
    -------
    OrderBook

    Notes
    -----
    Time and memory are linear in the orders and the pairs.
    """
    within = within or {}
    if (pairs is None) == (not equal and not within):
        rules = f"{option('equal')} and {option('within')}"
        raise InputError(f"Give either a file of pairs, or the rules {rules}.")
    options, of_pairs = TableOptions(sheet, encoding, columns, decimal, ignore).for_other_table(
        PAIRS
    )
    attributes = {f"attribute:{k}": header for k, header in enumerate([*equal, *within])}
    schema = ORDERS._replace(fields=ORDERS.fields | {k: Field(measure=k) for k in attributes})
    file = open_table(orders)
    table = read_table(
        file, [schema], options._replace(columns={**(options.columns or {}), **attributes})
    )
    amounts = [field for field in ("quantity", "min_quantity", "max_quantity") if field in table]
    leave_out_totals(table, amounts)
    active, measures = switched_on(table), list(attributes)[len(equal) :]
    if pairs is None:
        table.keep(active)
        active = active[active]
    settle_decimal_mark(table, [*amounts, *measures])
    given, (ids, titles) = _quantities(table, amounts, active), _names(table)
    if not active.all():
        ids, titles = list(compress(ids, active)), titles and list(compress(titles, active))
    given |= {"batch_size": batch_size, "names": ids, "titles": titles}
    max_orders = whole_number(max_orders, "max_orders", 1)
    if pairs is None:
        values = [_attribute(table, field, date_order) for field in measures]
        with table.blamed({header: field for field, header in attributes.items()}):
            book = OrderBook.from_attributes(
                equal={attributes[f]: _groups(table, f) for f in list(attributes)[: len(equal)]},
                within=dict(zip(within, zip(values, within.values(), strict=True), strict=True)),
                max_orders=max_orders,
                **given,
            )
        table.account()
        return book
    # The orders' own faults come before those of pairs that refer to them.
    with table.blamed(positions=np.flatnonzero(active).tolist()):
        OrderBook(pairs=[], **given)
    is_same = pairs is orders or (isinstance(pairs, str) and pairs == orders)
    found = _pairs(
        file if is_same else open_table(pairs), table, of_pairs._replace(sheet=pairs_sheet)
    )
    found = np.reshape(found, (-1, 2)).astype(np.int64)
    found = (np.cumsum(active) - 1)[found[active[found].all(axis=1)]]
    table.account()
    return OrderBook(pairs=Positions(found), max_orders=max_orders, **given)


def _names(table: Table) -> tuple[list[Any], list[str] | None]:
    """Each order's id and title. An order of several lines goes by both numbers, as in 5001/10."""
    if "order" not in table:
        return [f"row {row}" for row in table.rows], table.get("name")
    ids = table.demand_filled("order").cells
    by_item = "name" in table and table.said("name").ideas == {"item"}
    line = "line" if "line" in table else "name" if by_item else None
    if line is None or len(set(ids)) == len(ids):
        return table.names("order"), table.get("name")
    table.note(
        f"{show(table.headers['order'])} and {show(table.headers[line])} together are the id."
    )
    joined = [f"{order}/{own}" for order, own in zip(ids, table[line], strict=True)]
    return joined, None if line == "name" else table.get("name")


def _quantities(table: Table, fields: list[str], active: BoolArray) -> dict[str, Any]:
    """As keywords of `OrderBook`. An empty end of a range is the quantity."""
    needed = ["quantity"] if "quantity" in fields else fields
    for field in needed:
        table.demand_filled(field, active)
    values, unit = read_measures(table, fields)
    columns: dict[str, Any] = {
        field: own[active] for field, own in zip(fields, values, strict=True)
    }
    is_huge = fields == ["quantity"] and (values[0] >= 2**53).any()
    if is_huge and all(cell.isdecimal() and len(cell) < 99 for cell in table["quantity"]):
        columns["quantity"] = [int(cell) for cell in compress(table["quantity"], active)]
    given = {"quantities": columns[needed[0]], "unit": unit or None}
    for field in set(fields) - {"quantity"}:
        own = np.where(np.isnan(columns[field]), given["quantities"], columns[field])
        given[field.replace("quantity", "quantities")] = own
    return given


def _groups(table: Table, field: str) -> IntArray:
    """``S355JR`` and ``s355jr`` are one grade."""
    coded, firsts = table.demand_filled(field).coded, dict[str, int]()
    groups = [firsts.setdefault(cell.casefold(), code) for code, cell in enumerate(coded.distinct)]
    for cell, group in zip(coded.distinct, map(coded.distinct.__getitem__, groups), strict=True):
        if cell != group:
            table.note(
                f"case does not matter in {show(table.headers[field])}: {show(cell)} is "
                f"{show(group)}."
            )
            break
    return coded.spread(groups, np.int64)


def _attribute(table: Table, field: str, date_order: str | None) -> FloatArray:
    """Numbers, or dates as days. Eight digits are a date if they are one in every row."""
    cells = set(table.demand_filled(field).coded.distinct) - {""}
    dated = {cell for cell in cells if len(cell) > 4 and looks_like_date(cell)}
    if not dated or (dated != cells and all(map(str.isdecimal, dated))):
        return read_measures(table, [field]).columns[0]
    table.note(f"{show(table.headers[field])} holds dates, so its tolerance is in days.")
    dates = read_dates(table, field, settle_date_order(table.use(field).variety(), date_order))
    return np.where(np.isnat(dates), np.nan, dates.astype(np.int64))


def _pairs(file: Source, orders: Table, options: TableOptions) -> Any:
    if file.suffix == ".col":
        return read_dimacs_pairs(file, orders.peek("order"), options.encoding)
    if "order" not in orders:
        raise orders.header.lacking(["order"])
    header = find_header(file, [PAIRS], options)
    names = by_id_or_name(orders, "order")
    if file.frame is None and not options.columns:
        header = without_header(header, lambda cell: tidy(cell) in names) or header
    pairs = Table(header, options)
    pairs.keep(switched_on(pairs))
    ends = {field: pairs.filled(field) for (field,) in PAIRS.needs}
    used = {*ends["order_a"], *ends["order_b"]}
    known = first_that_fits(orders, "order", lambda way: used <= way.keys()) or names
    columns = []
    for field, cells in ends.items():
        columns.append(np.array([known.get(cell, AMBIGUOUS) for cell in cells], np.int64))
        for count, position in enumerate(np.flatnonzero(columns[-1] < 0).tolist()):
            pairs.complain(position, field, unresolved(cells[position], "order", known, count < 20))
    pairs.check()
    pairs.account()
    return np.column_stack(columns)
