"""Compatible pairs: checking those given, and finding them from attributes."""

import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import column, finite_floats, is_missing, real_number, same_length
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.runtime.arrays import IndexArray, IntArray

MOST_PAIRS = 2**28
"""Each stands twice in the arrays, whose indices have 32 bits."""


def pair_list(book: Book) -> tuple[IndexArray, IndexArray]:
    """Each pair once, by its lower order and then by its higher."""
    orders = np.repeat(np.arange(len(book.quantities), dtype=np.uint32), np.diff(book.indptr))
    ascending = orders < book.neighbours
    return orders[ascending], book.neighbours[ascending]


class Positions:
    """Pairs that are known to be positions, whatever the names look like."""

    def __init__(self, pairs: Any) -> None:
        self._pairs = np.asarray(pairs)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return self._pairs


def positions(pairs: Any, count: int, names: Sequence[Any] | None) -> tuple[IndexArray, IndexArray]:
    table = _table(pairs)
    if names is not None and table.dtype.kind in "OU" and isinstance(table.item(0), str):
        table = by_name(list(table.T), names)
    elif names is not None and not isinstance(pairs, Positions) and _may_be_names(table, names):
        message = (
            "The pairs are read as positions, counting from 0, but they could also be the orders' "
            "names, which are integers. To pair by name, use OrderBook.from_frame or names of text."
        )
        warnings.warn(message, stacklevel=3)
    faults = Faults(lambda pair: f"pair {pair} ({show(table[pair, 0])}, {show(table[pair, 1])})")

    def end(side: int) -> NDArray[Any]:
        given = table[:, side]
        whole = given.dtype.kind in "iu"
        values = given if whole else finite_floats(given, "the order", faults)
        unknown = (values < 0) | (values >= count) | (not whole and values % 1 > 0)
        known = f"positions run from 0 to {count - 1}" if count else "the book is empty"
        faults.add_where(unknown, "pair", lambda k: f"there is no order {show(given[k])}; {known}.")
        return values

    first, second = end(0), end(1)
    faults.check()
    return first.astype(np.uint32), second.astype(np.uint32)


def _may_be_names(table: NDArray[Any], names: Sequence[Any]) -> bool:
    """Whether every entry is a name, and some entry is not the position of the order so named."""
    if table.dtype.kind not in "iuf" or not any(isinstance(name, numbers.Real) for name in names):
        return False
    position, entries = {name: k for k, name in enumerate(names)}, np.unique(table).tolist()
    return all(entry in position for entry in entries) and any(position[e] != e for e in entries)


def _table(pairs: Any) -> NDArray[Any]:
    if not isinstance(pairs, Iterable | Positions):
        raise InputError("pairs must be a list of pairs; use [] for none.")
    try:
        table = np.asarray(pairs if hasattr(pairs, "__array__") else list(cast(Any, pairs)))
    except ValueError:
        raise InputError("Each entry of pairs must be two orders.") from None
    if table.size == 0:
        return np.empty((0, 2), np.int64)
    if table.ndim != 2 or table.shape[1] != 2 or len(table) > MOST_PAIRS:
        raise InputError(f"pairs must have the shape (k, 2), k up to 2²⁸, not {table.shape}.")
    return table


def by_name(ends: Sequence[NDArray[Any]], names: Sequence[Any]) -> IntArray:
    """The positions of two columns of names."""
    position = {name: k for k, name in enumerate(names)}
    faults = Faults(lambda pair: f"pair {pair} ({show(ends[0][pair])}, {show(ends[1][pair])})")

    def look_up(end: NDArray[Any], field: str) -> IntArray:
        found = np.array([position.get(name, -1) for name in end.tolist()], np.int64)
        faults.add_where(found < 0, field, lambda k: f"there is no order {show(end[k])}.")
        return found

    table = np.column_stack([look_up(ends[0], "order_a"), look_up(ends[1], "order_b")])
    faults.check()
    return table


def alike(orders: Sized, equal: Any, within: Any, faults: Faults) -> IntArray:
    """Sort by group and by the most selective measure, and try only the pairs in its window."""
    groups = np.zeros(len(orders), np.int64)
    for field, values in _named(equal, "equal"):
        groups = _split_groups(groups, column(values, field), field, faults)
    measures = [_measure(given, field, groups, faults) for field, given in _named(within, "within")]
    faults.check()
    windows = (_windows(groups, *measure) for measure in measures or [(np.zeros(len(groups)), 0)])
    order, later = min(windows, key=lambda window: int(window[1].sum()))
    ends = np.cumsum(later)
    if len(ends) and ends[-1] > MOST_PAIRS * (8 if len(measures) > 1 else 1):
        raise InputError(f"The attributes leave {ends[-1]:,} pairs to try, which is too many.")
    found = []
    for rows in np.array_split(np.arange(len(order)), 1 + int(later.sum()) // 2**22):
        first = np.repeat(rows, later[rows])
        offsets = np.arange(len(first)) - np.searchsorted(first, first)
        pairs = order[np.column_stack([first, first + 1 + offsets])]
        for values, reach in measures:
            pairs = pairs[np.abs(values[pairs[:, 0]] - values[pairs[:, 1]]) <= reach]
        found.append(pairs)
    return np.concatenate(found)


def _named(columns: Any, field: str) -> list[tuple[str, Any]]:
    if isinstance(columns, Mapping):
        return [(str(name), values) for name, values in columns.items()]
    return [(f"{field}[{k}]", values) for k, values in enumerate(columns)]


def _split_groups(groups: IntArray, values: NDArray[Any], field: str, faults: Faults) -> IntArray:
    same_length(quantities=groups, **{field: values})
    items, numbers = values.tolist(), dict[Any, int]()
    missing = np.array([is_missing(item) for item in items], np.bool_)
    faults.add_where(missing, field, lambda _: f"{field} is missing.")
    keys = zip(groups.tolist(), items, strict=True)
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def _measure(given: Any, field: str, orders: Sized, faults: Faults) -> tuple[NDArray[Any], float]:
    if not isinstance(given, Sequence) or len(given) != 2:
        raise InputError(f"{field} must be a column and its tolerance.")
    values = finite_floats(column(given[0], field), field, faults)
    same_length(quantities=orders, **{field: values})
    tolerance = real_number(given[1], f"The tolerance of {field}")
    # In floats 1.1 - 1.0 is above 0.1.
    return values, tolerance + 2.0**-50 * np.abs(values).max(initial=0)


def _windows(groups: IntArray, values: NDArray[Any], reach: float) -> tuple[IntArray, IntArray]:
    """The orders sorted, and for each how many of those after it are in its group and reach."""
    order = np.lexsort((values, groups))
    keys = groups[order] + 1j * values[order]  # complex numbers compare as pairs
    ends = np.searchsorted(keys, keys + 1j * min(reach, 1e200), "right")
    return order, ends - np.arange(1, len(order) + 1)
