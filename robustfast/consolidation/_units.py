"""Quantities as exact integers, because in floats 0.7 + 0.1 falls short of 0.8."""

import math
import numbers
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, FaultsError, show
from robustfast._core.inputs import LARGEST, column, finite_floats, not_negative, same_length
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray, IntArray

_MOST = 2**63 - 1


class Units(NamedTuple):
    """``scale`` units make 1. ``given`` and ``given_batch`` are the user's own numbers."""

    quantities: IntArray
    batch: int
    scale: float
    given: NDArray[Any]
    given_batch: Any

    def measure(self, units: IntArray) -> NDArray[Any]:
        """Back in the user's terms: integers, if those were integers."""
        return units if self.given.dtype.kind == "i" else units / self.scale


def to_units(quantities: NDArray[Any], batch_size: Any, faults: Faults) -> Units:
    """Count in the largest decimal unit that is exact, or round down to the finest that fits."""
    if not _is_size(batch_size):
        raise InputError(
            f"{option('batch_size')} is {show(batch_size)}, but must be a number above zero."
        )
    values = finite_floats(_as_typed(quantities), "quantity", faults)
    batch = float(_as_typed(np.asarray(batch_size)))
    not_negative(values, "quantity", faults)
    faults.check()
    if batch % 1 == 0 and not (values % 1).any():
        return _whole(quantities, values, int(batch_size), faults)
    digits = _most_digits(values, batch, faults)
    if digits >= 0 and _round_down(np.array(batch), 10.0**digits) / 10.0**digits == batch:
        for scale in 10.0 ** np.arange(digits + 1):
            units, batch_units = _round_down(values, scale), round(batch * scale)
            if batch_units / scale == batch and (units / scale == values).all():
                break
        return Units(units, batch_units, float(scale), values, batch)
    # A batch size such as 1/3 has no decimal unit, so count in fractions of a batch.
    parts = 10 ** max(_most_digits(values / batch, 1.0, faults), 0)
    return Units(_round_down(values / batch, parts), parts, parts / batch, values, batch)


def _is_size(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal) and 1 / LARGEST <= float(value) <= LARGEST


def _as_typed(values: NDArray[Any]) -> NDArray[Any]:
    """A float32 0.7 means 0.7, not the 0.699999988 that it widens to."""
    return values.astype(str).astype(float) if values.dtype in (np.float32, np.float16) else values


def _whole(quantities: NDArray[Any], values: FloatArray, batch: int, faults: Faults) -> Units:
    if batch > _MOST:
        raise InputError(f"{option('batch_size')} is {batch}, which overflows 64-bit integers.")
    if quantities.dtype.kind not in "iu" and values.max(initial=0) >= 2**53:
        exact = (
            q if isinstance(q, int) else int(v) for q, v in zip(quantities, values, strict=True)
        )
        quantities = np.fromiter(exact, object, len(values))
    elif quantities.dtype.kind not in "iu":
        quantities = values.astype(np.int64)
    if values.sum() > _MOST / 2:
        _refuse_overflow(np.cumsum(quantities.astype(object)) > _MOST, faults)
    units = quantities.astype(np.int64)
    return Units(units, batch, 1.0, units, batch)


def _most_digits(values: FloatArray, batch: float, faults: Faults) -> int:
    """The most decimals at which each value is a whole float and the total fits an int64."""
    _refuse_overflow(np.cumsum(values) / batch > _MOST / 2, faults)
    room = min(2.0**51 / max(float(values.max(initial=0)), batch), 2.0**62 / (values.sum() + batch))
    return min(math.floor(math.log10(room)), 22)


def _refuse_overflow(over: NDArray[np.bool_], faults: Faults) -> None:
    for position in np.flatnonzero(over)[:1].tolist():
        cause = "with this order the total quantity overflows 64-bit integers; use a larger unit."
        faults.add(position, "quantity", cause)
    faults.check()


def _round_down(values: FloatArray, scale: float) -> IntArray:
    nearest = np.rint(values * scale)
    return np.asarray(nearest - (nearest / scale > values), np.int64)


def to_ranges(
    quantities: NDArray[Any], ends: dict[str, Any], batch_size: Any, faults: Faults
) -> tuple[Units, Units, Units]:
    """The quantities, and the least and the most of each, in one unit."""
    columns = {"quantity": _as_typed(quantities)}
    for field, given in ends.items():
        columns[field] = columns["quantity"] if given is None else _as_typed(column(given, field))
    same_length(**columns)
    plain, least, most = (finite_floats(own, field, faults) for field, own in columns.items())
    for field, end, wrong in (
        ("min_quantity", least, least > plain),
        ("max_quantity", most, most < plain),
    ):
        not_negative(end, field, faults)
        faults.add_where(wrong, field, partial(_out_of_order, field, end, plain))
    faults.check()
    kind = None if len({own.dtype.kind for own in columns.values()}) == 1 else object
    together = np.concatenate([*columns.values()], dtype=kind)
    try:
        whole = to_units(together, batch_size, Faults(str))
    except FaultsError as error:
        raise InputError(f"With the orders' ranges: {error.faults[0].cause}") from None
    parts = zip(np.split(whole.quantities, 3), np.split(whole.given, 3), strict=True)
    first, second, third = (whole._replace(quantities=own, given=given) for own, given in parts)
    return first, second, third


def _out_of_order(field: str, end: FloatArray, quantities: FloatArray, order: int) -> str:
    side = "above" if end[order] > quantities[order] else "below"
    return f"{field} is {show(end[order])}, {side} the quantity, {show(quantities[order])}."
