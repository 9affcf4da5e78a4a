"""Working days: between calendar dates and the day numbers that the solvers use."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._faults import Faults, show
from robustfast._inputs import is_missing
from robustfast.errors import InputError
from robustfast_kernels.arrays import IntArray

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EPOCH = np.datetime64("1970-01-01")


@dataclass(frozen=True, init=False)
class Calendar:
    """Which dates are worked. ``workdays`` reads like ``"Mon-Fri"`` or ``"Sun-Thu,Sat"``.

    Days off do not count towards a duration, and are no break in a job.
    """

    workdays: str
    holidays: tuple[datetime.date, ...]

    def __init__(self, workdays: str = "Mon-Sun", holidays: Iterable[Any] = ()) -> None:
        _weekmask(workdays)
        faults = Faults(lambda position: f"holiday {position + 1}")
        dates = as_dates(np.fromiter(holidays, object), "the date", faults)
        faults.check()
        vars(self).update(workdays=workdays, holidays=tuple(np.unique(dates).tolist()))

    def _days(self) -> np.busdaycalendar:
        return np.busdaycalendar(_weekmask(self.workdays), np.array(self.holidays, "M8[D]"))

    def _numbers(self, dates: NDArray[np.datetime64], roll: Any) -> IntArray:
        """The number of the working day on each date, or the next one in the direction ``roll``."""
        days = self._days()
        origin = np.busday_offset(_EPOCH, 0, "forward", busdaycal=days)
        worked = np.busday_offset(dates, 0, roll, busdaycal=days)
        return np.asarray(np.busday_count(origin, worked, busdaycal=days), np.int64)

    def _dates(self, numbers: Any) -> Any:
        return np.busday_offset(_EPOCH, numbers, "forward", busdaycal=self._days())


def _weekmask(workdays: str) -> list[bool]:
    def number(name: str) -> int:
        for day, full in enumerate(_WEEK):
            if len(name) > 1 and full.startswith(name):
                return day
        raise InputError(
            f'workdays is {show(workdays)}, but must read like "Mon-Fri" or "Mon,Thu".'
        )

    worked = [False] * 7
    for part in str(workdays).lower().replace(",", " ").split() or [""]:
        first, _, last = part.partition("-")
        for step in range((number(last or first) - number(first)) % 7 + 1):
            worked[(number(first) + step) % 7] = True
    return worked


def holds_dates(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "M" or (
        values.dtype.kind == "O"
        and any(isinstance(v, datetime.date | np.datetime64) for v in values)
    )


def as_dates(values: NDArray[Any], field: str, faults: Faults) -> NDArray[np.datetime64]:
    """Dates, or text in ISO form. A time of day is dropped."""
    if values.dtype.kind == "M":
        dates = values.astype("M8[D]")
    else:
        dates = np.array([_as_date(value) for value in values], "M8[D]")
    bad = ~((dates >= np.datetime64("0001-02-01")) & (dates <= np.datetime64("9999-12-01")))
    faults.add_where(bad, field, lambda k: f"{field} is {show(values[k])}, but must be a date.")
    return dates


def _as_date(value: Any) -> Any:
    if isinstance(value, str):
        try:
            return datetime.datetime.fromisoformat(value).date()
        except ValueError:
            return None
    if is_missing(value) or not isinstance(value, datetime.date | np.datetime64):
        return None
    return value.date() if isinstance(value, datetime.datetime) else value
