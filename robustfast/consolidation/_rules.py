"""Compatibility by rules on the orders' attributes, kept as sorted orders instead of pairs."""

import datetime
import itertools
from collections.abc import Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults
from robustfast._core.inputs import column, finite_floats, is_missing, real_number, same_length
from robustfast._core.machine import demand_memory
from robustfast.consolidation._pairs import MOST_PAIRS
from robustfast.errors import InputError
from robustfast_kernels.consolidation.cliques.compatible import Compatible, list_pairs, window_ends
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray, IntArray

_BYTES_A_PAIR = 80
"""At the peak of building the arrays of pairs."""

_MOST_TRIED, _AT_ONCE = 2**31, 2**22
"""The pairs that may be tried against further measures, which takes seconds; and in one call."""

_DAY = np.timedelta64(1, "D")


class Rules(NamedTuple):
    """The orders, sorted by group and by the measure that leaves them the fewest candidates."""

    orders: IntArray
    groups: IntArray  # of the sorted orders
    values: FloatArray  # for each sorted order, its measures: that one first
    reaches: FloatArray
    ends: IndexArray  # of each sorted order's candidates

    def compatible(self) -> Compatible:
        """For the sorted orders."""
        first = np.searchsorted(self.ends, np.arange(len(self.ends), dtype=np.uint32), "right")
        nothing = np.empty(0, np.uint32), np.empty((0, 0), np.uint8)
        others = self.values[:, 1:].copy(), self.reaches[1:].copy()
        return Compatible(first.astype(np.uint32), self.ends.copy(), *nothing, *others)

    @property
    def tried(self) -> int:
        """The pairs that the sorting leaves. With one measure, all of them are compatible."""
        return int(self.ends.sum(dtype=np.int64)) - len(self.ends) * (len(self.ends) + 1) // 2

    def pairs(self, most: int, most_tried: int = _MOST_TRIED) -> IndexArray | None:
        """Two rows of positions, or None if they would be more than ``most``."""
        if self.tried > (most_tried if len(self.reaches) > 1 else most):
            return None
        tried = np.cumsum(self.ends - np.arange(1, len(self.ends) + 1))
        cuts = [0, *np.searchsorted(tried, np.arange(_AT_ONCE, self.tried, _AT_ONCE)), len(tried)]
        room = np.empty((2, min(self.tried, _AT_ONCE) + len(tried) + 1), np.uint32)
        found, rules, orders = [], self.compatible(), self.orders.astype(np.uint32)
        for first, last in itertools.pairwise(cuts):
            found.append(orders[room[:, : list_pairs(rules, first, last, room)]])
            if (most := most - found[-1].shape[1]) < 0:
                return None
        return np.hstack(found)

    def all_pairs(self) -> IndexArray:
        if (pairs := self.pairs(MOST_PAIRS)) is None:
            raise InputError(
                f"The rules leave {'up to ' * (len(self.reaches) > 1)}{self.tried:,} pairs, which "
                'is too many to list. The method "auto" needs no list.'
            )
        demand_memory(_BYTES_A_PAIR * pairs.shape[1], f"A list of {pairs.shape[1]:,} pairs")
        return pairs

    def allow(self, rows: IntArray) -> BoolArray:
        """Whether all the orders in each row are compatible. The first is never -1, for none."""
        places = np.argsort(self.orders)[np.where(rows < 0, rows[:, :1], rows)]
        allowed = np.ptp(self.groups[places], axis=1) == 0
        for values, reach in zip(self.values.T, self.reaches, strict=True):
            allowed &= np.ptp(values[places], axis=1) <= reach
        return np.asarray(allowed)


def checked_rules(orders: Sized, equal: Any, within: Any, faults: Faults) -> Rules:
    groups = np.zeros(len(orders), np.int64)
    for field, values in _named(equal, "equal"):
        groups = _split_groups(groups, column(values, field), field, faults)
    measures = [_measure(given, field, groups, faults) for field, given in _named(within, "within")]
    faults.check()
    measures = measures or [(np.zeros(len(groups)), 0.0)]

    def sorted_by(first: int) -> Rules:
        values, reaches = zip(*measures[first:], *measures[:first], strict=True)
        order = _sorted_by(groups, values[0])
        ends = window_ends(groups[order], values[0][order], reaches[0])
        return Rules(order, groups[order], np.column_stack(values)[order], np.array(reaches), ends)

    return min(map(sorted_by, range(len(measures))), key=lambda rules: rules.tried)


def _sorted_by(groups: IntArray, values: FloatArray) -> IntArray:
    """Whole numbers of 16 bits are sorted in linear time."""
    keys = values - values.min(initial=np.inf), groups
    if (
        all((key == key.clip(0, 2**16 - 1).astype(np.uint16)).all() for key in keys)
        and not (values > np.floor(values)).any()
    ):
        return np.lexsort([key.astype(np.uint16) for key in keys])
    return np.lexsort((values, groups))


def _named(columns: Any, field: str) -> list[tuple[str, Any]]:
    if isinstance(columns, Mapping):
        return [(str(name), values) for name, values in columns.items()]
    return [(f"{field}[{k}]", values) for k, values in enumerate(columns)]


def _split_groups(groups: IntArray, values: NDArray[Any], field: str, faults: Faults) -> IntArray:
    same_length(quantities=groups, **{field: values})
    if (
        values.dtype.kind == "i"
        and not groups.any()
        and ((values >= 0) & (values < len(values))).all()
    ):
        return values.astype(np.int64)  # they are numbered already
    items = values.tolist()
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    own = np.fromiter(map(numbers.__getitem__, items), np.int64, len(items))
    missing = np.array([is_missing(item) for item in numbers], np.bool_)[own]
    faults.add_where(missing, field, lambda _: f"{field} is missing.")
    return np.unique(groups * len(numbers) + own, return_inverse=True)[1] if groups.any() else own


def _measure(given: Any, field: str, orders: Sized, faults: Faults) -> tuple[FloatArray, float]:
    if not isinstance(given, Sequence) or len(given) != 2:
        raise InputError(f"{field} must be a column and its tolerance.")
    values, tolerance = column(given[0], field), given[1]
    is_date = values.dtype.kind == "O" and any(_as_date(own) is not None for own in values[:100])
    if is_date or values.dtype.kind == "M":
        values = _days(values, field, faults)
        if isinstance(tolerance, datetime.timedelta | np.timedelta64):
            tolerance = float(np.timedelta64(tolerance, "us") / _DAY)
    values = finite_floats(values, field, faults)
    same_length(quantities=orders, **{field: values})
    tolerance = real_number(tolerance, f"The tolerance of {field}")
    # In floats 1.1 - 1.0 is above 0.1.
    return values, float(tolerance + 2.0**-50 * np.abs(values).max(initial=0))


def _days(dates: NDArray[Any], field: str, faults: Faults) -> FloatArray:
    """Times of day count as fractions."""
    if dates.dtype.kind != "M":
        dates = np.array([_as_date(own) for own in dates], "datetime64[us]")
    faults.add_where(np.isnat(dates), field, lambda _: f"{field} is missing, or is no date.")
    return np.asarray(np.nan_to_num((dates - np.datetime64(0, "D")) / _DAY))


def _as_date(value: Any) -> Any:
    if is_missing(value) or not isinstance(value, datetime.date | np.datetime64):
        return None
    if isinstance(value, datetime.datetime) and value.tzinfo:
        return value.astimezone(datetime.UTC).replace(tzinfo=None)
    return value
