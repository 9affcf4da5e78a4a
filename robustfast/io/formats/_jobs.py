"""Reading jobs, with day numbers or calendar dates."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from robustfast._core.calendar import Calendar, DateLike
from robustfast._core.faults import show, some
from robustfast._core.options import option
from robustfast._core.summary import counted
from robustfast.errors import InputError
from robustfast.io.tables import (
    OUTLINE_FIELDS,
    SHARED,
    TOP,
    DateOrder,
    Field,
    Schema,
    Table,
    TableOptions,
    Tabular,
    folded,
    identity,
    leave_out_totals,
    looks_like_date,
    open_source,
    open_table,
    read_amounts,
    read_date,
    read_dates,
    read_measures,
    read_outline,
    read_table,
    rough_sizes,
    settle_date_order,
    settle_decimal_mark,
    switched_on,
    tidy,
    unit_name,
)
from robustfast.workforce import Jobs
from robustfast_kernels.runtime.arrays import FloatArray

_LIMIT = "duration length"
JOBS = Schema(
    "jobs",
    {
        **identity("job", "job", "task", "activity", "workorder"),
        "work": Field(
            "work, man > estimate @hours, planned @hours, trade @hours > @hours",
            "work man estimate planned total time",
            "work",
        ),
        "release": Field(
            "release, early start, earliest start, earliest, window start > first, from, start > "
            "planned start",
            "date",
            "day",
        ),
        "due": Field(
            "due, late finish, latest finish, latest, window finish > last, to, finish > planned "
            "finish",
            "date",
            "day",
        ),
        "min_duration": Field("low", _LIMIT, "duration"),
        "max_duration": Field("high", _LIMIT, "duration"),
        "duration": Field(
            "duration > remaining duration", "planned estimate job task activity", "duration"
        ),
        "crew": Field("crew", "size number planned"),
        "min_crew": Field("low crew", "size"),
        "max_crew": Field("high crew", "size"),
        "trade": Field("trade", "name code"),
        "predecessors": Field("predecessor ..., successor ...", many=True, hint=True),
        **SHARED,
        **OUTLINE_FIELDS,
    },
    (("work", "crew"), ("release",), ("due",)),
    {"id": "job"},
)
BASE_LOAD = Schema(
    "base load",
    {"day": Field("date, @days", "", "day"), "crew": Field("crew, load", "size")},
    (("day",), ("crew",)),
)
_WINDOW = ("release", "due")
_SEVERAL_TRADES = re.compile(r"[,;]|:\s*\d")


def read_jobs(
    path: Tabular,
    *,
    workdays: str | None = None,
    holidays: str | os.PathLike[str] | Iterable[DateLike] | None = None,
    date_order: DateOrder | None = None,
    base_load: Tabular | ArrayLike | Mapping[Any, float] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
) -> Jobs:
    """Read a table of jobs.

    Parameters
    ----------
    path : path, open file or DataFrame
        A table of ``work``, ``release`` and ``due``, and perhaps more.
    workdays : str, optional
        With dates, the weekdays that are worked, such as ``"Mon-Fri"``. By default all are.
    holidays : iterable of dates, str or path, optional
        With dates, further days off: a list, one text of them, or a file with one on each line.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date such as 03/04/26.
    base_load : path, open file, DataFrame or as for `Jobs`, optional
        Crew that is already committed, as a table of ``day`` and ``crew``.
    sheet, encoding, columns, decimal, ignore : optional
        As for `read_project`.

    Returns
    -------
    Jobs

    Notes
    -----
    Time and memory are linear in the file.
    """
    options = TableOptions(sheet, encoding, columns, decimal, ignore)
    table = read_table(open_table(path), [JOBS], options)
    settle_decimal_mark(table, ["work", "duration", "min_duration", "max_duration"])
    _keep_only_jobs(table)
    work, shortest, longest = _work_and_durations(table)

    cells = table.filled("release") + table.filled("due")
    calendar, order = None, settle_date_order(cells, date_order)
    if _has_dates(table, bool(workdays or holidays)):
        calendar = Calendar(workdays or "Mon-Sun", _holidays(holidays, order))
    elif workdays or holidays:
        given = f"{option('workdays')} and {option('holidays')}"
        raise table.error(f"{given} need dates, and this table has day numbers.")
    release, due = (_days(table, field, calendar, order) for field in _WINDOW)
    if (
        isinstance(base_load, str | os.PathLike)
        or hasattr(base_load, "read")
        or hasattr(base_load, "columns")
    ):
        base_load = _base_load(base_load, calendar, order, options)
    names, titles, trades = _names(table), table.get("name"), _trades(table)
    links = [table.headers[f] for f in table.all_of("predecessors") if any(table.peek(f))]
    table.account(f" The schedule does not keep to the links in {some(links)}." if links else "")
    blamed = {limit: "duration" for limit in ("min_duration", "max_duration") if limit not in table}
    with table.blamed(blamed):
        return Jobs(
            work,
            release,
            due,
            shortest,
            longest,
            names=names,
            titles=titles,
            trades=trades,
            base_load=base_load,  # type: ignore[arg-type]
            calendar=calendar,
        )


def _names(table: Table) -> list[Any] | None:
    """A frame's rows go by their positions, as arrays do."""
    if "job" in table:
        table.filled("job")
        return table.names("job")
    return None if table.from_frame else [f"row {row}" for row in table.rows]


def _keep_only_jobs(table: Table) -> None:
    """Leave out totals, summaries, rows that are switched off, and milestones."""
    leave_out_totals(table, ["work"])
    sizes = cache(partial(rough_sizes, table, ["work"]))

    def rolls_up(summary: int, members: list[int]) -> bool:
        return not sizes()[summary] > 0 or bool(
            np.isclose(sizes()[summary], np.nansum(sizes()[members]), 0.005)
        )

    outline, keep = read_outline(table, rolls_up), switched_on(table)
    if outline.summaries:
        within = np.bincount(np.add(outline.parents, 1), np.nan_to_num(sizes()), len(table) + 1)[1:]
        for summary in {*outline.parents} - {TOP}:
            if sizes()[summary] > 1.005 * within[summary] > 0:
                cause = (
                    "it is a summary, but has more work than the rows in it. "
                    "Give the rest a row of its own."
                )
                table.complain(summary, "work", cause)
        for position, parent in enumerate(outline.parents):
            keep[position] &= parent == TOP or keep[parent]
        labels = [table.label(position) for position in sorted(outline.summaries)]
        table.note(
            f"{counted(len(labels), 'summary row is', 'summary rows are')} no job: {some(labels)}."
        )
        keep[list(outline.summaries)] = False
    if "duration" in table and any(cell.startswith("0") for cell in table.peek("duration")):
        milestones = keep & (rough_sizes(table, ["duration"]) == 0) & (np.nan_to_num(sizes()) == 0)
        if milestones.any():
            labels = [table.label(position) for position in np.flatnonzero(milestones).tolist()]
            table.note(f"milestones need no one, and are left out: {some(labels)}.")
        keep &= ~milestones
    table.keep(keep)


def _work_and_durations(table: Table) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Man-days, and limits in days. A crew is the work over the duration, so it sets those too."""

    def days(*fields: str) -> list[FloatArray]:
        present = [field for field in fields if field in table]
        read = dict(zip(present, read_measures(table, present, "days").columns, strict=True))
        return [read.get(field, np.full(len(table), np.nan)) for field in fields]

    (work,), (shortest, longest, fixed) = (
        days("work"),
        days("min_duration", "max_duration", "duration"),
    )
    open_ended = np.isnan(shortest) & np.isnan(longest)
    shortest, longest = np.where(open_ended, fixed, shortest), np.where(open_ended, fixed, longest)
    crew, least, most = (_crews(table, field) for field in ("crew", "min_crew", "max_crew"))
    given = np.where(shortest == longest, crew * shortest, np.nan)
    work = np.where(np.isnan(work), given, work)
    for position in np.flatnonzero(np.isnan(work)).tolist():
        if "work" in table and not table["work"][position]:
            table.complain(position, "work", "the cell is empty.")
        elif "work" not in table:
            table.complain(
                position,
                "crew",
                "without a column for work, a job needs its crew and its duration.",
            )
    with np.errstate(all="ignore"):
        slowest = np.floor(work / np.fmax(crew, least) * (1 + 1e-12))
        quickest = np.ceil(work / np.fmin(crew, most) * (1 - 1e-12))
    limited = (work > 0) & ~(np.isnan(slowest) & np.isnan(quickest))
    low, high = (
        np.fmax(shortest, quickest),
        np.fmin(longest, np.where(slowest < np.inf, slowest, np.nan)),
    )
    for position in np.flatnonzero(limited & (np.fmax(low, 1) > high)).tolist():
        field = next(f for f in ("crew", "max_crew", "min_crew") if table.peek(f)[position])
        table.complain(
            position,
            field,
            f"this crew cannot do {show(work[position])} man-days in a whole number of days that "
            f"the job may last. Change it, or set the column aside with "
            f"{option('ignore', [table.headers[field]])}.",
        )
    return work, np.where(limited, low, shortest), np.where(limited, high, longest)


def _crews(table: Table, field: str) -> FloatArray:
    """A column called Crew may also hold the names of teams."""
    if not any(cell[:1].isdigit() for cell in table.peek(field)):
        return np.full(len(table), np.nan)
    table.note(f"{show(table.headers[field])} is kept to, by the days that each job lasts.")
    crews = read_amounts(table, field).values
    for position in np.flatnonzero(crews < 0).tolist():
        table.complain(position, field, "the crew cannot be negative.")
    return np.where(crews > 0, crews, np.nan)


def _trades(table: Table) -> list[str] | None:
    """``Welder`` and ``welder.`` are one trade, and a column left wholly blank is none."""
    spelled: dict[str, str] = {}
    cells = table.get("trade") or []
    trades = [spelled.setdefault(folded(cell) or cell, cell) for cell in cells]
    several = {
        trade
        for trade in spelled.values()
        if _SEVERAL_TRADES.search(trade)
        or any(
            folded(part) in spelled for part in re.split(r"[/+&|\n]| and ", trade) if part != trade
        )
    }
    for position in (k for k, trade in enumerate(trades) if trade in several):
        cause = "names several trades, or a count, and not their shares of the work."
        table.complain(
            position, "trade", f"{show(cells[position])} {cause} Give each trade a row of its own."
        )
    return trades if any(cells) else None


def _has_dates(table: Table, asked_for: bool) -> bool:
    """A spreadsheet's number for a date counts as one, unless the headers speak of day numbers."""
    cells = table["release"][:500] + table["due"][:500]
    dates = sum(map(looks_like_date, cells))
    if 2 * dates >= len(cells):
        return bool(cells) or asked_for
    if not all(looks_like_date(cell, serials=True) for cell in cells):
        return False
    numbered = all(table.headers[f].casefold() == f or table.said(f).unit for f in _WINDOW)
    if numbered and not (dates or asked_for):
        table.note("the days look like dates stored as numbers. Format them as dates to get dates.")
        return False
    table.note(
        f"numbers such as {cells[0]} are read as a spreadsheet's dates: "
        f"{read_date(cells[0], None)}."
    )
    return True


def _days(table: Table, field: str, calendar: Calendar | None, order: str | None) -> Any:
    if calendar is not None:
        return read_dates(table, field, order)
    if (unit := table.said(field).unit) not in ("", "days"):
        raise table.error(
            f"{show(table.headers[field])} is in {unit}, but must be in days. Give day numbers or "
            "dates."
        )
    amounts = read_amounts(table, field)
    for position, unit in enumerate(amounts.units or ()):
        if unit and unit_name(unit) != "days":
            table.complain(position, field, f"it is in {unit}, but must be a day number or a date.")
    return amounts.values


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


def _base_load(
    path: Any, calendar: Calendar | None, order: str | None, options: TableOptions
) -> dict[Any, float]:
    """Rows for one day add up."""
    table = read_table(open_table(path), [BASE_LOAD], options._replace(columns=None, sheet=None))
    settle_decimal_mark(table, ["crew"])
    table.filled("crew")
    days = _days(table, "day", calendar, settle_date_order(table.filled("day"), order))
    crews, total = read_amounts(table, "crew").values, dict[Any, float]()
    for position, (day, crew) in enumerate(zip(days.tolist(), crews.tolist(), strict=True)):
        if crew < 0:
            table.complain(position, "crew", "the crew cannot be negative.")
        if day in total:
            table.note("rows for one day are added up.")
        total[day] = total.get(day, 0) + crew
    table.check()
    table.account()
    return total
