"""The days that jobs are planned in: their numbers, their dates, and the loads given for them.

A *day* here is one period of the plan, which may also be a shift or an hour.
"""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.calendar import Calendar, as_dates, day_dates, day_numbers, holds_dates
from robustfast._core.faults import Faults, show
from robustfast._core.inputs import column, finite_floats, not_negative
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray, IntArray

MOST_DAYS = 10_000
"""The interval bound is quadratic in the days, and takes about 0.1 s for this many."""


class Clock(NamedTuple):
    """With a calendar, the numbers count from 1970. With a timeline, 1 is its first period."""

    period: str
    per_day: float
    calendar: Calendar | None
    timeline: Timeline | None

    @property
    def dated(self) -> bool:
        return self.calendar is not None or self.timeline is not None

    def dates(self, numbers: Any, *, ending: bool = False) -> Any:
        """When these periods begin or end, or None. A timeline gives hours to the minute."""
        if self.calendar is not None:
            return day_dates(self.calendar, np.asarray(numbers, np.int64) // int(self.per_day))
        if self.timeline is None:
            return None
        distinct, places = np.unique(numbers, return_inverse=True)
        moments = [
            self.timeline.moment_after((number - (not ending)) / self.per_day, starting=not ending)
            for number in distinct.tolist()
        ]
        return np.array(moments, "M8[m]").astype("M8[D]" if self.per_day == 1 else "M8[m]")[places]

    def name(self, number: float, *, ending: bool = False) -> str:
        if not self.dated:
            return str(int(number))
        date = str(self.dates(int(number), ending=ending)).replace("T", " ")
        is_part = self.calendar is not None and self.per_day > 1
        return date + f" ({self.period} {int(number % self.per_day) + 1})" * is_part

    def numbers(
        self, values: NDArray[Any], field: str, faults: Faults, *, last: bool
    ) -> FloatArray:
        """The first or the last period of each. NaN stands for None, and for a fault."""
        given = (
            np.array([value is not None for value in values.tolist()], np.bool_)
            if values.dtype == object
            else np.ones(len(values), np.bool_)
        )
        if not given.any():
            return np.full(len(values), np.nan)
        values = values if given.all() else np.where(given, values, values[given][0])
        if self.calendar is None and not (self.timeline and holds_dates(values)):
            if holds_dates(values):
                raise InputError(f"{field} is a date, but the jobs have day numbers.")
            return np.where(given, whole_days(values, field, faults, self.period), np.nan)
        dates = as_dates(values, field, faults)
        faults.check()
        if self.calendar is not None:
            days = day_numbers(self.calendar, dates, "backward" if last else "forward")
            numbers = (days + last) * self.per_day - last
        else:
            numbers = np.array(
                [
                    self._on_timeline(*each, last)
                    for each in zip(values, dates.tolist(), strict=True)
                ]
            )
        return np.where(given, numbers, np.nan)

    def _on_timeline(self, given: Any, date: datetime.date, last: bool) -> float:
        assert self.timeline is not None
        whole_day = date + datetime.timedelta(last)
        moment = given if isinstance(given, datetime.datetime) else whole_day
        periods = self.timeline.days_until(moment) * self.per_day
        return float(np.floor(periods + 1e-9) if last else np.ceil(periods - 1e-9) + 1)


def each_job(given: Any, count: int, field: str) -> NDArray[Any]:
    """One value stands for the same for every job."""
    if isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0:
        return column(given, field)
    return np.full(count, given, None if isinstance(given, int | float) else object)


def whole_days(values: NDArray[Any], field: str, faults: Faults, period: str) -> FloatArray:
    days = finite_floats(values, field, faults)
    bad = (days > np.floor(days)) | (np.abs(days) > 2**52)
    faults.add_where(
        bad, field, lambda k: f"{field} is {show(days[k])}, but must be in whole {period}s."
    )
    return np.where(bad, np.nan, days)


def horizon(first: IntArray, last: IntArray, clock: Clock, faults: Faults) -> IntArray:
    if len(first) == 0:
        return first
    if last.max() - first.min() >= MOST_DAYS:
        middle = np.median([first, last])
        late = last.max() - middle > middle - first.min()
        ends = f"{clock.name(first.min())}..{clock.name(last.max(), ending=True)}"
        faults.add(
            int(last.argmax() if late else first.argmin()),
            "due" if late else "release",
            f"with this job the horizon is {ends}, past the limit of {MOST_DAYS:,} "
            f"{clock.period}s.",
        )
        faults.check()
    return np.arange(first.min(), max(last.max(), first.min()) + 1)


def base_loads(
    given: Any, trades: tuple[str, ...] | None, days: IntArray, clock: Clock
) -> FloatArray:
    """A row for each trade, or one row if there are none."""
    if trades is None or given is None:
        return np.tile(_base_load(given, days, clock), (len(trades or [""]), 1))
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise InputError(
            "A base load belongs to one crew. With trades, give one for each trade by its name."
        )
    for trade in given.keys() - {*trades}:
        raise InputError(f"base_load names the trade {show(trade)}, which no job has.")
    return np.array([_base_load(given.get(trade), days, clock) for trade in trades])


def _base_load(given: Any, days: IntArray, clock: Clock) -> FloatArray:
    """Crew committed on days outside the horizon, or on days off, is no part of the problem."""
    if isinstance(given, Mapping):
        keys, faults = column(list(given), "base_load"), Faults(lambda k: f"base_load entry {k}")
        by_date = clock.calendar is not None or (clock.dated and holds_dates(keys))
        read = (
            as_dates(keys, "the day", faults)
            if by_date
            else whole_days(keys, "the day", faults, clock.period)
        )
        crew_on: dict[Any, Any] = {}
        for k, (day, crew) in enumerate(zip(read, given.values(), strict=True)):
            if day in crew_on:
                cause = f"{show(day)} is given twice. Give each day once, with its highest load."
                faults.add(k, "the day", cause)
            crew_on[day] = crew
        faults.check()
        given = [
            crew_on.get(day, 0) for day in (clock.dates(days).astype("M8[D]") if by_date else days)
        ]
    elif not isinstance(given, Iterable):
        given = np.full(len(days), 0.0 if given is None else given)
    values = column(given, "base_load")
    if len(values) != len(days):
        raise InputError(
            f"base_load has {len(values)} values, but needs {len(days)}: one for each "
            f"{clock.period} "
            "from the first release to the last due day."
        )
    faults = Faults(lambda k: f"{clock.period} {clock.name(days[k])}")
    base = finite_floats(values, "base_load", faults)
    not_negative(base, "base_load", faults)
    faults.check()
    return base
