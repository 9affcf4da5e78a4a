"""Reading jobs, with day numbers or calendar dates."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from robustfast.errors import InputError
from robustfast.io._dates import looks_like_date, read_date, settle_date_order
from robustfast.io._headers import BASE_LOAD, JOBS
from robustfast.io._numbers import read_amounts, settle_decimal_mark
from robustfast.io._source import Readable, folded, open_source
from robustfast.io._table import Table, TableOptions, read_table, tidy
from robustfast.io._units import read_measures, unit_name
from robustfast.workforce._calendar import Calendar
from robustfast.workforce._jobs import Jobs


def read_jobs(
    path: Readable,
    *,
    workdays: str | None = None,
    holidays: str | Path | Iterable[Any] | None = None,
    date_order: str | None = None,
    base_load: "Readable | None" = None,
    **options: Unpack[TableOptions],
) -> Jobs:
    """Read a table of jobs.

    With dates, ``workdays`` such as ``"Mon-Fri"`` and ``holidays`` say which days are worked; by
    default all are. ``holidays`` is a list of dates, one text of them, or a file with one a line.
    ``date_order`` is ``"dmy"``, ``"mdy"`` or ``"ymd"``. ``base_load`` is a table of ``day`` and
    ``crew``. The other keywords are those of `read_project`.
    """
    table = read_table(path, [JOBS], **options)
    fields = {
        limit: limit if limit in table else "duration" for limit in ("min_duration", "max_duration")
    }
    if "min_duration" in table or "max_duration" in table:
        fields = {limit: limit for limit in fields}
    limits = list(dict.fromkeys(field for field in fields.values() if field in table))
    settle_decimal_mark(table, ["work", *limits])
    table.filled("work")
    (work,), durations = read_measures(table, ["work"], "days").columns, _durations(table, limits)

    cells = table.filled("release") + table.filled("due")
    calendar, order = None, settle_date_order(cells, date_order)
    if 2 * sum(map(looks_like_date, cells[:1000])) >= len(cells[:1000]) > 0:
        calendar = Calendar(workdays or "Mon-Sun", _holidays(holidays, order))
    elif workdays or holidays:
        raise table.error("--workdays and --holidays need dates, and this table has day numbers.")
    window = [_days(table, field, calendar, order) for field in ("release", "due")]
    if calendar is None and len(table) and all(36_526 < day < 73_050 for day in window[0]):
        table.note("the days look like dates stored as numbers. Format them as dates to get dates.")
    base = None if base_load is None else _base_load(base_load, calendar, order, options)
    with table.blamed(**fields):
        return Jobs(
            work,
            window[0],
            window[1],
            durations.get(fields["min_duration"]),
            durations.get(fields["max_duration"]),
            names=table.filled("job") if "job" in table else [f"row {row}" for row in table.rows],
            titles=table.get("name"),
            trades=_trades(table),
            base_load=base,
            calendar=calendar,
        )


def _durations(table: Table, fields: list[str]) -> dict[str, Any]:
    return dict(zip(fields, read_measures(table, fields, "days").columns, strict=True))


def _trades(table: Table) -> list[str] | None:
    """``Welder`` and ``welder.`` are one trade, and a column left wholly blank is none."""
    spelled: dict[str, str] = {}
    cells = table.get("trade") or []
    return (
        [spelled.setdefault(folded(cell) or cell, cell) for cell in cells] if any(cells) else None
    )


def _days(table: Table, field: str, calendar: Calendar | None, order: str | None) -> Any:
    if calendar is None:
        values, units = read_amounts(table, field)
        for position, unit in enumerate(units or ()):
            if unit and unit_name(unit) != "days":
                table.complain(position, field, "it must be a day number or a date.")
        return values
    dates = np.full(len(table), np.datetime64("NaT"), "M8[D]")
    read: dict[str, Any] = {}
    for position, cell in enumerate(table[field]):
        try:
            dates[position] = read[cell] = read.get(cell) or read_date(cell, order)
        except ValueError as error:
            table.complain(position, field, str(error))
    return dates


def _holidays(given: str | Path | Iterable[Any] | None, order: str | None) -> list[Any]:
    place = "--holidays"
    if isinstance(given, str) and not (given.strip() and Path(given[:255]).is_file()):
        given = [given] if looks_like_date(given) else re.split("[,;]", given)
    elif isinstance(given, str | Path):
        place, lines = str(given), open_source(given).text().split("\n")
        given = [line if looks_like_date(line) else re.split("[,;\t]", line)[0] for line in lines]
        given = given if re.search(r"\d", lines[0]) else given[1:]  # a header
    entries = [tidy(entry).strip('"') if isinstance(entry, str) else entry for entry in given or ()]
    order = settle_date_order((entry for entry in entries if isinstance(entry, str)), order)
    try:
        return [read_date(e, order) if isinstance(e, str) else e for e in entries if e != ""]
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _base_load(
    path: Readable, calendar: Calendar | None, order: str | None, options: TableOptions
) -> dict[Any, float]:
    """Rows for one day add up."""
    table = read_table(path, [BASE_LOAD], **options | {"columns": None, "sheet": None})
    settle_decimal_mark(table, ["crew"])
    table.filled("crew")
    days = _days(table, "day", calendar, settle_date_order(table.filled("day"), order))
    crews, total = read_amounts(table, "crew").values, dict[Any, float]()
    for position, (day, crew) in enumerate(zip(days.tolist(), crews.tolist(), strict=True)):
        if crew < 0:
            table.complain(position, "crew", "the crew cannot be negative.")
        total[day] = total.get(day, 0) + crew
    table.check()
    return total
