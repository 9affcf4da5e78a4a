"""Between moments and working days from a project's start, to the minute."""

import bisect
import datetime
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from robustfast._core.calendar import Calendar, weekmask
from robustfast._core.faults import show
from robustfast._core.frozen import Frozen
from robustfast._core.inputs import demand_kind, real_number
from robustfast.errors import InputError

Shifts: TypeAlias = tuple[tuple[int, int], ...]
"""The minutes after midnight at which each spell of work begins and ends."""

OFFICE_HOURS: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
_DAY = 24 * 60


class Timeline(Frozen):
    """When a project starts and which hours are worked, so that lengths can be given as dates.

    Parameters
    ----------
    start : date or datetime
        Where lengths are counted from.
    calendar : Calendar, optional
        The days that are worked, from 8:00 to 12:00 and from 13:00 to 17:00. The default is Monday
        to Friday.
    shifts : mapping, optional
        Other hours for some days. A key is a weekday, with 0 for Monday, or a date. Its value lists
        pairs of minutes after midnight, at which work begins and ends. An empty list is a day off.
    hours_per_day : float
        The hours of work in a length of 1.

    Examples
    --------
    >>> import datetime
    >>> Timeline(datetime.date(2027, 3, 1)).moment_after(5.5)
    datetime.datetime(2027, 3, 8, 12, 0)
    """

    start: datetime.datetime
    hours_per_day: float
    _week: list[Shifts]
    _exceptions: dict[int, Shifts]  # by the date's ordinal
    _exception_days: list[int]
    _extra: list[int]  # the minutes that the first k exceptions add to the usual weeks
    _week_before: list[int]  # the minutes in a week's first k days
    _origin: int

    def __init__(
        self,
        start: datetime.date,
        calendar: Calendar | None = None,
        *,
        shifts: Mapping[int | datetime.date, Iterable[tuple[int, int]]] | None = None,
        hours_per_day: float = 8,
    ) -> None:
        calendar = calendar or Calendar("Mon-Fri")
        week = [OFFICE_HOURS if worked else () for worked in weekmask(calendar.workdays)]
        exceptions: dict[int, Shifts] = {day.toordinal(): () for day in calendar.holidays}
        for day, spells in (shifts or {}).items():
            if isinstance(day, datetime.date):
                exceptions[day.toordinal()] = _merged(spells, day)
            elif day in range(7):
                week[day] = _merged(spells, day)
            else:
                raise InputError(f"shifts has the key {show(day)}, but needs 0 to 6 or a date.")
        if not any(week):
            raise InputError("The calendar has no working time in its week.")
        days, extra = sorted(exceptions), [0]
        for day in days:
            extra.append(extra[-1] + _minutes(exceptions[day]) - _minutes(week[(day - 1) % 7]))
        self._set(start=_as_moment(demand_kind(start, datetime.date, "a date as the start")))
        self._set(hours_per_day=real_number(hours_per_day, "hours_per_day", 1 / 60, 24))
        self._set(_week=week, _exceptions=exceptions, _exception_days=days, _extra=extra)
        before = [sum(map(_minutes, week[:weekday])) for weekday in range(8)]
        self._set(_week_before=before)
        self._set(_origin=self._worked_until(self.start))

    def __repr__(self) -> str:
        return f"Timeline(start={self.start.isoformat()})"

    def days_until(self, moment: datetime.date) -> float:
        """The working days from the start to ``moment``. A date stands for its midnight."""
        return (self._worked_until(_as_moment(moment)) - self._origin) / (60 * self.hours_per_day)

    def moment_after(self, days: float, *, starting: bool = False) -> datetime.datetime | None:
        """When this many working days are over, or None if that is outside the years 1 to 9999.

        With ``starting``, it is the moment at which work goes on after that.
        """
        starting |= days == 0
        due = self._origin + round(days * 60 * self.hours_per_day)
        ordinals = range(1, datetime.date.max.toordinal())
        day = bisect.bisect_left(ordinals, due + starting, key=self._worked_before)
        if not 0 < day < len(ordinals):
            return None
        left = due - self._worked_before(day)
        for begin, end in self._shifts(day):
            if left + starting <= end - begin:
                break
            left -= end - begin
        return datetime.datetime.fromordinal(day) + datetime.timedelta(minutes=begin + left)

    def _shifts(self, day: int) -> Shifts:
        return self._exceptions.get(day, self._week[(day - 1) % 7])

    def _worked_before(self, day: int) -> int:
        """The minutes worked from the year 1 to this day's beginning."""
        weeks, weekday = divmod(day - 1, 7)
        extra = self._extra[bisect.bisect_left(self._exception_days, day)]
        return weeks * self._week_before[7] + self._week_before[weekday] + extra

    def _worked_until(self, moment: datetime.datetime) -> int:
        day, minute = moment.toordinal(), 60 * moment.hour + moment.minute
        minute += moment.time() == datetime.time.max  # the end of the day
        today = (min(end, minute) - begin for begin, end in self._shifts(day) if begin < minute)
        return self._worked_before(day) + sum(today)


def _as_moment(day: datetime.date) -> datetime.datetime:
    if isinstance(day, datetime.datetime):
        return day
    return datetime.datetime.fromordinal(day.toordinal())


def _minutes(shifts: Shifts) -> int:
    return sum(end - begin for begin, end in shifts)


def _merged(spells: Iterable[tuple[int, int]], day: object) -> Shifts:
    merged: list[tuple[int, int]] = []
    for begin, end in sorted(spells):
        if not 0 <= begin < end <= _DAY:
            raise InputError(f"shifts, day {day}: {begin} to {end} is no span within 0 to {_DAY}.")
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((begin, end))
    return tuple(merged)
