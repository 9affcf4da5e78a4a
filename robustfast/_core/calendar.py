"""Working days: between calendar dates and the day numbers that the solvers use."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import is_missing
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import IntArray

DateLike: TypeAlias = datetime.date | np.datetime64 | str

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EPOCH = np.datetime64("1970-01-01")


@dataclass(frozen=True, init=False)
class Calendar:
    """Which dates are worked.

    Days off do not count towards a duration, and are no break in a job.

    Parameters
    ----------
    workdays : str
        The weekdays that are worked, such as ``"Mon-Fri"`` or ``"Sun-Thu,Sat"``.
    holidays : iterable of dates
        Further days off, as dates or as text in ISO form.
    """

    workdays: str
    holidays: tuple[datetime.date, ...]

    def __init__(self, workdays: str = "Mon-Sun", holidays: Iterable[DateLike] = ()) -> None:
        weekmask(workdays)
        faults = Faults(lambda position: f"holiday {position + 1}")
        dates = as_dates(np.fromiter(holidays, object), "the date", faults)
        faults.check()
        vars(self).update(workdays=workdays, holidays=tuple(np.unique(dates).tolist()))


def day_numbers(
    calendar: Calendar, dates: NDArray[np.datetime64], roll: Literal["forward", "backward"]
) -> IntArray:
    """The number of the working day on each date, or of the next one in the direction ``roll``."""
    days = _working_days(calendar)
    origin = np.busday_offset(_EPOCH, 0, "forward", busdaycal=days)
    worked = np.busday_offset(dates, 0, roll, busdaycal=days)
    return np.asarray(np.busday_count(origin, worked, busdaycal=days), np.int64)


def day_dates(calendar: Calendar, numbers: Any) -> Any:
    """The dates of the working days with these numbers."""
    return np.busday_offset(_EPOCH, numbers, "forward", busdaycal=_working_days(calendar))


def _working_days(calendar: Calendar) -> np.busdaycalendar:
    return np.busdaycalendar(weekmask(calendar.workdays), np.array(calendar.holidays, "M8[D]"))


def weekmask(workdays: str) -> list[bool]:
    """Whether each weekday is worked, from Monday on."""

    def number(name: str) -> int:
        for day, full in enumerate(_WEEK):
            if len(name) > 1 and full.startswith(name):
                return day
        raise InputError(
            f'{option("workdays")} is {show(workdays)}, but must read like "Mon-Fri" or "Mon,Thu".'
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
