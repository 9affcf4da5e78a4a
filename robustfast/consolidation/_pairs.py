"""Compatible pairs that are given as a list."""

import numbers
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import finite_floats
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.runtime.arrays import IndexArray, IntArray, freeze

MOST_PAIRS = 2**28
"""Each stands twice in the arrays, whose indices have 32 bits."""


def pair_list(book: Book) -> tuple[IndexArray, IndexArray]:
    """Each pair once, by its lower order and then by its higher."""
    orders = np.repeat(np.arange(len(book.quantities), dtype=np.uint32), np.diff(book.indptr))
    ascending = orders < book.neighbours
    return orders[ascending], book.neighbours[ascending]


def part_of(book: Book, first: int, last: int) -> Book:
    """A book of the orders in this range, which no pair leaves."""
    indptr = book.indptr[first : last + 1]
    neighbours = book.neighbours[indptr[0] : indptr[-1]] - np.uint32(first)
    return freeze(Book(indptr - indptr[0], neighbours, book.quantities[first:last], book.batch))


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
