"""What all results share."""

import datetime
import warnings
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, ClassVar

import numpy as np

from robustfast._core.optional import pandas, require

TOLERANCE = 1e-9
"""A bound this close to a value, relatively, proves it optimal."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The base of all results: a frozen dataclass whose arrays are read-only."""

    _SHOWN: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, as plain lists, numbers and text."""
        names = (field.name for field in fields(self) if not field.name.startswith("_"))
        return {name: plain(getattr(self, name)) for name in names}

    def to_frame(self) -> "pandas.DataFrame":
        """The answer as a pandas DataFrame, with a row for each step, batch or job."""
        return require("pandas", "to_frame").DataFrame(self._columns())

    def _columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result) or type(other) is not type(self):
            return NotImplemented
        return self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        values = ((name, getattr(self, name)) for name in self._SHOWN)
        shown = (f"{k}={v:.6g}" if isinstance(v, float) else f"{k}={v!r}" for k, v in values)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Result):
    """A solver's answer, with a bound that says how good it is.

    Attributes
    ----------
    method : str
        The method that gave it.
    gap : float
        The distance from the value to the bound, over the larger of the two.
    optimal : bool
        Whether the bound meets the value, to a relative 10⁻⁹. That is a proof.
    interrupted : bool
        Whether Ctrl-C cut the search short.
    """

    method: str
    gap: float
    optimal: bool
    interrupted: bool = False


def table_of(result: Result) -> dict[str, Any]:
    """The answer's columns by name, as `Result.to_frame` and ``--output`` give them."""
    return result._columns()  # noqa: SLF001


def plain(value: Any) -> Any:
    """``value`` as JSON holds it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    if isinstance(value, list | tuple):
        return [item if type(item) in (str, int) else plain(item) for item in value]
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, Result):
        return value.to_dict()
    if is_dataclass(value):
        return plain(vars(value))
    return value.isoformat() if isinstance(value, datetime.date) else value


def relative_gap(value: float, bound: float) -> float:
    """0 where the two meet within `TOLERANCE`."""
    distance, size = abs(value - bound), max(abs(value), abs(bound))
    return 0.0 if distance <= TOLERANCE * size else distance / size


def is_sound(low: float, high: float, rounding: float = 0.0) -> bool:
    """Whether a value and its bound, given in the order that they must have, do have it.

    A bound beyond the value is a bug, and the caller must discard it. The warning is an error in
    the tests.
    """
    if low <= high + rounding or relative_gap(low, high) == 0:
        return True
    message = (
        f"robustfast found a bound beyond the value that it bounds ({low!r} above {high!r}), and "
        "has discarded it. This is a bug; please report it with the input."
    )
    warnings.warn(message, RuntimeWarning, stacklevel=2)
    return False
