"""The days in a table of jobs: its windows and pins, its holidays, and the base load."""

import datetime
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.calendar import Calendar
from robustfast._core.faults import show
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.io.formats._job_request import JobRequest, Periods
from robustfast.io.tables import (
    Field,
    Schema,
    Table,
    folded,
    looks_like_date,
    open_source,
    open_table,
    read_amounts,
    read_date,
    read_dates,
    read_table,
    settle_date_order,
    settle_decimal_mark,
    tidy,
    unit_name,
    word,
)
from robustfast_kernels.runtime.arrays import FloatArray

BASE_LOAD = Schema(
    "base load",
    {
        "day": Field("date, @days, @hours, @shifts", "", "day"),
        "crew": Field("crew, load", "size"),
        "trade": Field("trade, resource", "name code"),
    },
    (("day",), ("crew",)),
)
_WINDOW = ("release", "due")


class Days:
    """Reads the columns that hold days, as dates or as the numbers of periods."""

    def __init__(self, table: Table, request: JobRequest, periods: Periods) -> None:
        self._request, self._periods = request, periods
        cells = [cell for field in _WINDOW for cell in table.look(field).coded.distinct if cell]
        self.order = settle_date_order(cells, request.date_order)
        self.calendar: Calendar | None = None
        asked_for = bool(request.workdays or request.holidays)
        given = any(isinstance(day, datetime.date) for day in (request.start, request.deadline))
        if _has_dates(table, asked_for) if cells or not len(table) else given:
            self.calendar = Calendar(
                request.workdays or "Mon-Sun", _holidays(request.holidays, self.order)
            )
            if periods.name != "day" and any(re.search(r"\d:\d", cell) for cell in cells):
                table.note("times of day are not used: a window is whole days.")
        elif asked_for:
            options = f"{option('workdays')} and {option('holidays')}"
            raise table.error(f"{options} need dates, and this table has day numbers.")

    def read(
        self, table: Table, field: str, *, last: bool = False, blank: Any = None
    ) -> NDArray[Any]:
        """The first or the last period that each cell stands for."""
        if field not in table or not table.use(field).filled.any():
            return np.full(len(table), blank, object)
        if self.calendar is None:
            days: NDArray[Any] = self._numbers(table, field, last)
        else:
            days = read_dates(table, field, self.order, may_be_blank=True)
            table.check()
        missing = np.isnan(days)
        return (
            np.where(missing, np.array(blank, object), days.astype(object))
            if missing.any()
            else days
        )

    def _numbers(self, table: Table, field: str, last: bool) -> FloatArray:
        periods, stated = self._periods, table.said(field).unit
        own = f"{periods.name}s"
        if stated not in ("", "days", own):
            cure = (
                f"plan by them with {option('period', stated[:-1])}"
                if stated in ("hours", "shifts")
                else "give day numbers or dates"
            )
            raise table.error(
                f"{show(table.headers[field])} is in {stated}, but must be in {own}. Convert it, "
                f"or {cure}."
            )
        if not stated and own != "days":
            table.note(f"{show(table.headers[field])} counts {own}.")
        days, written = read_amounts(table, field)
        units = np.array([unit_name(each) or stated or own for each in written or [""]])
        for position in np.flatnonzero(~np.isin(units, ["days", own])).tolist():
            cause = f"it is in {(written or [])[position]}, but must be a day number or a date."
            table.complain(position, field, cause)
        return np.where(units == own, days, (days - 1 + last) * periods.per_day + 1 - last)

    def pins(self, table: Table) -> list[Any] | None:
        """Yes pins a job to its earliest start, and a day pins it to that day."""
        if "pinned" not in table:
            return None
        coded = table.use("pinned").coded
        is_day = "1" in coded.distinct and "start" in table.said("pinned").ideas
        if is_day or any(cell and word(cell) not in ("yes", "no") for cell in coded.distinct):
            return list(self.read(table, "pinned").tolist())
        return list(coded.spread([word(cell) == "yes" or None for cell in coded.distinct], object))


def read_base_load(
    request: JobRequest, periods: Periods, dated: bool, trades: Iterable[str]
) -> Any:
    """A file or a frame as `Jobs` takes it. Rows for one day add up."""
    given = request.base_load
    if not (
        isinstance(given, str | os.PathLike) or hasattr(given, "read") or hasattr(given, "columns")
    ):
        return given
    options = request.table._replace(columns=None, sheet=None)
    table = read_table(open_table(given), [BASE_LOAD], options)
    settle_decimal_mark(table, ["crew"])
    table.filled("crew")
    cells = table.filled("day")
    days = Days(
        table, request._replace(workdays=None, holidays=None, start=None, deadline=None), periods
    )
    days.order = settle_date_order(cells, request.date_order)
    days.calendar = (
        Calendar() if dated and any(looks_like_date(c, serials=True) for c in cells) else None
    )
    firsts, lasts = (days.read(table, "day", last=last).tolist() for last in (False, True))
    known = {folded(trade): trade for trade in trades}
    names = table.filled("trade") if "trade" in table and known else [""] * len(table)
    total: dict[str, dict[Any, float]] = {}
    for position, crew in enumerate(read_amounts(table, "crew").values.tolist()):
        if crew < 0:
            table.complain(position, "crew", "the crew cannot be negative.")
        own, first, last = (
            total.setdefault(known.get(folded(names[position]), names[position]), {}),
            firsts[position],
            lasts[position],
        )
        for day in [first] if first == last else np.arange(first, last + 1).tolist():
            if day in own:
                table.note("rows for one day are added up.")
            own[day] = own.get(day, 0) + crew
    table.check()
    table.account()
    return total if any(names) else total.get("", {})


def _has_dates(table: Table, asked_for: bool) -> bool:
    """A spreadsheet's number for a date counts as one, unless the headers speak of day numbers."""
    cells = [cell for field in _WINDOW for cell in table.look(field).first(500) if cell]
    dates = sum(map(looks_like_date, cells))
    if 2 * dates >= len(cells):
        return bool(cells) or asked_for
    if not all(looks_like_date(cell, serials=True) for cell in cells):
        return False
    numbered = all(
        table.headers[f].casefold() == f or table.said(f).unit for f in _WINDOW if f in table
    )
    if numbered and not (dates or asked_for):
        table.note("the days look like dates stored as numbers. Format them as dates to get dates.")
        return False
    table.note(
        f"numbers such as {cells[0]} are read as a spreadsheet's dates: "
        f"{read_date(cells[0], None)}."
    )
    return True


def _holidays(given: str | os.PathLike[str] | Iterable[Any] | None, order: str | None) -> list[Any]:
    place = option("holidays")
    if isinstance(given, str) and not (given.strip() and Path(given[:255]).is_file()):
        given = [given] if looks_like_date(given) else re.split("[,;]", given)
    elif isinstance(given, str | os.PathLike):
        place, lines = str(given), open_source(given).text().split("\n")
        given = [line if looks_like_date(line) else re.split("[,;\t]", line)[0] for line in lines]
        given = given if re.search(r"\d", lines[0]) else given[1:]  # a header
    entries = [tidy(entry).strip('"') if isinstance(entry, str) else entry for entry in given or ()]
    order = settle_date_order((entry for entry in entries if isinstance(entry, str)), order)
    try:
        return [read_date(e, order) if isinstance(e, str) else e for e in entries if e != ""]
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
