"""Reading jobs, from a table or from a scheduler's own file."""

import contextlib
import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from robustfast._core.calendar import DateLike
from robustfast._core.inputs import one_of
from robustfast._core.machine import collector_paused
from robustfast.io.formats._job_plan import jobs_from_plan
from robustfast.io.formats._job_request import JobRequest
from robustfast.io.formats._job_table import jobs_from_table
from robustfast.io.formats._networks import read_schedule
from robustfast.io.formats._request import Request
from robustfast.io.tables import DateOrder, TableOptions, Tabular, open_table
from robustfast.workforce import Jobs, Period


def read_jobs(
    path: Tabular,
    *,
    workdays: str | None = None,
    holidays: str | os.PathLike[str] | Iterable[DateLike] | None = None,
    date_order: DateOrder | None = None,
    base_load: Tabular | ArrayLike | Mapping[Any, float] | None = None,
    links: Tabular | None = None,
    trade_columns: Iterable[str] = (),
    whole_people: bool = False,
    trade_costs: Mapping[str, float] | None = None,
    start: int | DateLike | None = None,
    deadline: int | DateLike | None = None,
    pinned: Mapping[Any, bool | int | DateLike] | None = None,
    period: Period | None = None,
    hours_per_day: float | None = None,
    hours_per_shift: float = 8,
    project: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
) -> Jobs:
    """Read jobs from a table, or from a scheduler's own file with its assignments.

    Parameters
    ----------
    path : path, open file or DataFrame
        A table with each job's work, or its crew and duration, or a file that `read_project` takes.
    workdays : str, optional
        With dates, the weekdays that are worked, such as ``"Mon-Fri"``. By default all are.
    holidays : iterable of dates, str or path, optional
        With dates, further days off: a list, one text of them, or a file with one on each line.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date such as 03/04/26.
    base_load : path, open file, DataFrame or as for `Jobs`, optional
        Crew that is already committed, as a table of ``day``, ``crew`` and perhaps ``trade``.
    trade_columns : iterable of str
        The headers of the columns that each hold one trade, where they are not recognised.
    whole_people, trade_costs, deadline, pinned : optional
        As for `Jobs`.
    start : int or date, optional
        The first day, for the jobs of a table that have no release.
    period : {"day", "shift", "hour"}, optional
        What to plan by. The default is the day, unless there are no due days and the durations
        need hours. Durations are rounded up to it.
    hours_per_day, hours_per_shift : float
        The working hours of a day and of a shift, in a table. Both are 8 by default.
    links, project, sheet, encoding, columns, decimal, ignore : optional
        As for `read_project`.

    Returns
    -------
    Jobs

    Notes
    -----
    Time and memory are linear in the file.
    """
    options = TableOptions(sheet, encoding, columns, decimal, ignore)
    if period is not None:
        one_of(period, Period, "period")
    request = JobRequest(
        options,
        workdays,
        holidays,
        date_order,
        base_load,
        links,
        [trade_columns] if isinstance(trade_columns, str) else list(trade_columns),
        _as_day(start),
        _as_day(deadline),
        {name: _as_day(day) for name, day in (pinned or {}).items()},
        period,
        hours_per_day,
        hours_per_shift,
        {"whole_people": whole_people, "trade_costs": trade_costs},
    )
    with collector_paused():
        file = open_table(path)
        plan = read_schedule(file, Request(options, links=links, project=project, crews=True))
        if plan is None:
            return jobs_from_table(file, request)
        with file.blamed():
            return jobs_from_plan(plan, request)


def _as_day(given: Any) -> Any:
    """Text in ISO form is a date. Other text is left for `Jobs` to refuse."""
    for read in (datetime.date.fromisoformat, datetime.datetime.fromisoformat):
        with contextlib.suppress(TypeError, ValueError):
            return read(str(given) if isinstance(given, np.datetime64) else given)
    return given
