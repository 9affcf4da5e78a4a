"""What the caller has asked of the reader of jobs."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from robustfast._core.inputs import real_number
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.io.tables import DateOrder, TableOptions, Tabular, shifts_of
from robustfast.workforce import Period


class Periods(NamedTuple):
    name: Period
    hours: float
    hours_per_day: float

    @property
    def unit(self) -> str:
        return shifts_of(self.hours) if self.name == "shift" else f"{self.name}s"

    @property
    def per_day(self) -> int:
        """For dates and day numbers, which must fall between two periods."""
        count = self.hours_per_day / self.hours
        if count < 1 or abs(count - round(count)) > 1e-9:
            raise InputError(
                f"A day of {self.hours_per_day:g} hours is no whole number of {self.unit}. Set "
                f"{option('hours_per_day')}."
            )
        return round(count)


class JobRequest(NamedTuple):
    table: TableOptions
    workdays: str | None
    holidays: str | os.PathLike[str] | Iterable[Any] | None
    date_order: DateOrder | None
    base_load: Any
    links: Tabular | None
    trade_columns: Sequence[str]
    start: Any
    deadline: Any
    pinned: Mapping[Any, Any]
    period: Period | None
    hours_per_day: float | None
    hours_per_shift: float
    rules: dict[str, Any]  # the arguments that go to `Jobs` as they are

    def periods(self, name: Period, hours_per_day: float = 8) -> Periods:
        given = hours_per_day if self.hours_per_day is None else self.hours_per_day
        day = real_number(given, "hours_per_day", 0.5, 24)
        shift = real_number(self.hours_per_shift, "hours_per_shift", 0.5, 24)
        return Periods(name, {"day": day, "shift": shift, "hour": 1}[name], day)
