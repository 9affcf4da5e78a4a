"""The calendars of MS Project XML."""

import datetime
from calendar import monthrange
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

from robustfast._core.timeline import OFFICE_HOURS
from robustfast.io.formats._native import moment, number, shift
from robustfast.io.formats._xml import fields

_MOST_EXCEPTION_DAYS = 100_000


def has_days(calendar: Element) -> bool:
    return any(calendar.find(f".//{{*}}{tag}") is not None for tag in ("WeekDay", "Exception"))


def working_times(calendars: Mapping[str, Element], uid: str) -> dict[Any, Any]:
    """The shifts of a calendar, laid over those that it is based on."""
    chain = list[Element]()
    while uid in calendars and calendars[uid] not in chain:
        chain.append(calendars[uid])
        uid = fields(chain[-1]).get("BaseCalendarUID", "")
    shifts: dict[Any, Any] = {}
    for calendar in reversed(chain):
        for day in calendar.findall("{*}WeekDays/{*}WeekDay") + calendar.findall(
            "{*}Exceptions/{*}Exception"
        ):
            own = fields(day)
            times = map(fields, day.iterfind("{*}WorkingTimes/{*}WorkingTime"))
            hours = [
                s for t in times if t.get("FromTime") for s in shift(t["FromTime"], t.get("ToTime"))
            ]
            hours = (hours or list(OFFICE_HOURS)) if own.get("DayWorking") in ("1", "true") else []
            weekday = int(number(own.get("DayType"), "DayType", 0))  # 1 is Sunday
            shifts |= dict.fromkeys(
                [(weekday - 2) % 7] if weekday else _exception_dates(day), hours
            )
            if len(shifts) > _MOST_EXCEPTION_DAYS:
                raise ValueError(
                    f"the calendar has more than {_MOST_EXCEPTION_DAYS:,} special days."
                )
    return shifts


def _exception_dates(exception: Element) -> Iterator[datetime.date]:
    """Every day of its period, or those on which it recurs."""
    own, period = fields(exception), exception.find("{*}TimePeriod")
    ends = fields(period) if period is not None else {}
    first, last = (
        moment(ends.get(end), f"a calendar's {end}").date() for end in ("FromDate", "ToDate")
    )
    rule = {
        name: int(number(own.get(name), name, 0))
        for name in (
            "Type",
            "Period",
            "DaysOfWeek",
            "MonthItem",
            "MonthPosition",
            "Month",
            "MonthDay",
        )
    }
    for ordinal in range(
        first.toordinal(), min(last.toordinal(), first.toordinal() + _MOST_EXCEPTION_DAYS) + 1
    ):
        if _recurs(rule, first, day := datetime.date.fromordinal(ordinal)):
            yield day


def _recurs(rule: dict[str, int], first: datetime.date, day: datetime.date) -> bool:
    kind, period, weekday = rule["Type"], max(rule["Period"], 1), day.isoweekday() % 7
    if kind == 6:  # weekly
        weeks = ((day - first).days + first.isoweekday() % 7) // 7
        return bool(rule["DaysOfWeek"] >> weekday & 1) and weeks % period == 0
    if kind not in (2, 3, 4, 5):  # daily
        return (day - first).days % period == 0
    months = 12 * (day.year - first.year) + day.month - first.month
    in_month = day.month == rule["Month"] + 1 if kind in (2, 3) else months % period == 0
    if kind in (2, 4):  # yearly or monthly, by the day of the month
        return in_month and day.day == rule["MonthDay"]
    is_last = day.day + 7 > monthrange(day.year, day.month)[1]
    nth = is_last if rule["MonthPosition"] == 4 else (day.day - 1) // 7 == rule["MonthPosition"]
    return in_month and nth and weekday == rule["MonthItem"] - 3
