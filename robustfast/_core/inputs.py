"""The gate that array-likes and options pass before a kernel sees them."""

import itertools
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from typing import Any, Protocol, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.options import option
from robustfast.errors import InputError

LARGEST = 1e100
"""No sum of numbers up to this size overflows."""

_Kind = TypeVar("_Kind")


class Frame(Protocol):
    """A pandas or Polars DataFrame, or any mapping from headers to columns."""

    def __getitem__(self, header: str, /) -> object: ...


def demand_kind(value: object, kind: type[_Kind], name: str) -> _Kind:
    if not isinstance(value, kind):
        raise InputError(f"Expected {name}, not {type(value).__name__}.")
    return value


def column(values: Any, field: str) -> NDArray[Any]:
    """``values`` as a one-dimensional array. Numbers among text stay numbers."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        values = values.tolist()
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{field} must be a list or array of values, not {type(values).__name__}.")
    if hasattr(values, "__array__"):
        array = np.asarray(values)
    else:
        items = values if isinstance(values, list | tuple | range) else list(values)
        kinds = set(map(type, items))
        plain = all(issubclass(kind, int | float | np.number) for kind in kinds)
        array = np.asarray(items) if plain else np.fromiter(items, object, len(items))
        if array.dtype.kind == "f" and int in kinds and np.abs(array).max() >= 2**53:
            array = np.fromiter(items, object, len(items))
    if array.ndim != 1:
        raise InputError(f"{field} must have one dimension, but its shape is {array.shape}.")
    return array


def same_length(**columns: Sized) -> None:
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{field} has {len(values)}" for field, values in columns.items())
        raise InputError(f"The inputs must have the same length, but {lengths}.")


def finite_floats(values: NDArray[Any], field: str, faults: Faults) -> NDArray[np.float64]:
    """A float64 copy. Each value that is no finite number is a fault, and NaN in the copy."""
    if values.dtype.kind in "biuf":
        floats = values.astype(np.float64)
    else:
        floats = np.fromiter(map(float_or_nan, values), np.float64, len(values))
    if len(floats) and not -LARGEST <= floats.min() <= floats.max() <= LARGEST:
        bad = ~(np.abs(floats) <= LARGEST)

        def cause(position: int) -> str:
            too_large = math.isfinite(floats[position])
            need = f"at most {LARGEST:g} in size" if too_large else "a finite number"
            return f"{field} is {show(values[position])}, but must be {need}."

        faults.add_where(bad, field, cause)
        floats[bad] = np.nan
    return floats


def float_or_nan(value: Any) -> float:
    try:
        return math.nan if isinstance(value, np.complexfloating) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def intervals(
    lower: NDArray[Any], upper: NDArray[Any], faults: Faults
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Float copies of both ends. Ends in the wrong order are a fault too."""
    low, high = finite_floats(lower, "lower", faults), finite_floats(upper, "upper", faults)
    faults.add_where(
        low > high, "lower", lambda k: f"lower is {show(low[k])}, above upper, {show(high[k])}."
    )
    return low, high


def not_negative(values: NDArray[Any], field: str, faults: Faults) -> None:
    faults.add_where(
        values < 0, field, lambda k: f"{field} is {show(values[k])}, but cannot be negative."
    )


def is_missing(value: Any) -> bool:
    """Whether ``value`` is None, NaN or one of pandas' missing values."""
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def positions_by_name(names: Sequence[Any], field: str, faults: Faults) -> dict[Hashable, int]:
    """Each name's position. A missing or repeated name is a fault."""
    is_plain = set(map(type, names)) <= {str, int}
    if is_plain and len(plain := dict(zip(names, itertools.count()))) == len(names):
        return plain
    positions: dict[Hashable, int] = {}
    for position, name in enumerate(names):
        if is_missing(name) or not isinstance(name, Hashable):
            faults.add(position, field, "it needs a name: a text or a number.")
        elif positions.setdefault(name, position) != position:
            faults.add(position, field, "the name is repeated; each must be used once.")
    return positions


class DistinctNames(list[str]):
    """Texts that a reader has found to differ, which spares a second look at millions."""


def as_tuple(values: Any, field: str) -> tuple[Any, ...]:
    is_plain = isinstance(values, DistinctNames) or (
        isinstance(values, list | tuple) and set(map(type, values)) == {str}
    )
    return tuple(values if is_plain else column(values, field).tolist())


def one_of(value: Any, choices: Any, keyword: str) -> None:
    """``choices`` is a `Literal` of texts."""
    if not isinstance(value, str) or value not in get_args(choices):
        raise _bad_option(keyword, value, f"one of: {', '.join(get_args(choices))}")


def whole_number(value: Any, keyword: str, least: int = 0) -> int:
    if not isinstance(value, int | np.integer) or value < least:
        raise _bad_option(keyword, value, f"a whole number, {least} or more")
    return int(value)


def real_number(value: Any, keyword: str, least: float = 0, most: float = math.inf) -> float:
    if not isinstance(value, numbers.Real) or not least <= float(value) <= most:
        span = f"from {show(least)} to {show(most)}" if most < math.inf else f"{least} or more"
        raise _bad_option(keyword, value, f"a number, {span}")
    return float(value)


def _bad_option(keyword: str, value: Any, need: str) -> InputError:
    name = option(keyword) if keyword.isidentifier() else keyword
    return InputError(f"{name} is {show(value)}, but must be {need}.")


def columns_of(frame: Any) -> dict[Any, Any]:
    """A frame's columns by header."""
    if not isinstance(frame, Mapping) and not hasattr(frame, "columns"):
        raise InputError(f"Expected a DataFrame or a mapping, not {type(frame).__name__}.")
    headers = list(getattr(frame, "column_names", getattr(frame, "columns", frame)))
    if len(set(headers)) < len(headers):
        raise InputError(f"The frame's headers must differ, but they are {headers}.")
    return {header: frame[header] for header in headers}


def renamed(**headers: str) -> dict[str, str]:
    """The fields whose columns go by another header than their own name."""
    return {field: header for field, header in headers.items() if header != field}


def optional_text(values: Any, field: str, beside: Sized) -> tuple[str, ...] | None:
    """One text for each item of ``beside``, if any are given."""
    if values is None:
        return None
    if isinstance(values, list | tuple) and set(map(type, values)) == {str}:
        texts = tuple(values)
    else:
        texts = tuple("" if is_missing(value) else str(value) for value in column(values, field))
    if len(texts) != len(beside):
        raise InputError(f"{field} has {len(texts)} entries, but {len(beside)} are needed.")
    return texts


def optional_names(values: Any, kind: str, beside: Sized) -> tuple[tuple[Any, ...] | None, Faults]:
    """Distinct names for the items, if any are given, and a list of faults that uses them."""
    if values is None:
        return None, Faults(lambda position: f"{kind} {position}")
    names = as_tuple(values, "names")
    if len(names) != len(beside):
        raise InputError(f"There are {len(names)} names for {len(beside)} {kind}s.")
    faults = Faults(lambda position: f"{kind} {show(names[position])}")
    if not isinstance(values, DistinctNames):
        positions_by_name(names, kind, faults)
    return names, faults
