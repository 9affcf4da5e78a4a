"""What all results share."""

import datetime
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from robustfast._optional import require
from robustfast.errors import VerificationError

TOLERANCE = 1e-9
"""A bound this close to a value, relatively, proves it optimal."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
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
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def to_frame(self) -> Any:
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
    """A solver's answer. ``gap`` is the distance from value to bound, over the larger of them."""

    method: str
    gap: float
    optimal: bool
    interrupted: bool = False

    def _with(self, **changes: Any) -> Self:
        return type(self)(**{**vars(self), **changes})


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    if isinstance(value, list | tuple):
        return [item if type(item) in (str, int) else _plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Result):
        return value.to_dict()
    return value.isoformat() if isinstance(value, datetime.date) else value


def relative_gap(value: float, bound: float) -> float:
    """0 where the two meet within `TOLERANCE`."""
    distance, size = abs(value - bound), max(abs(value), abs(bound))
    return 0.0 if distance <= TOLERANCE * size else distance / size


def demand(holds: Any, complaint: str) -> None:
    if not holds:
        raise VerificationError(complaint)


def demand_close(claimed: Any, actual: Any, field: str, scale: float = 0.0) -> None:
    """``scale`` is the size of the terms that were summed, where they may cancel."""
    same = np.shape(claimed) == np.shape(actual)
    close = same and np.allclose(claimed, actual, rtol=TOLERANCE, atol=1e-13 * scale)
    demand(close, f"{field} is given as {claimed}, but works out as {actual}.")


def demand_bound(solution: Solution, low: float, high: float) -> None:
    """Check the claims about a value and its bound, given in the order they must have."""
    gap = relative_gap(low, high)
    demand(low <= high or gap == 0, "The bound is on the wrong side of the value.")
    demand(solution.optimal == (gap == 0), "optimal does not match the value and the bound.")
    demand_close(solution.gap, gap, "gap")
