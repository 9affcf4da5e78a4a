"""The problem: jobs with work, windows and flexible durations."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

import robustfast as rf
from robustfast._core.calendar import Calendar, as_dates, day_dates, day_numbers, holds_dates
from robustfast._core.dispatch import Problem, as_kind
from robustfast._core.faults import Faults, show
from robustfast._core.frozen import lazy
from robustfast._core.inputs import (
    Frame,
    column,
    columns_of,
    demand_kind,
    finite_floats,
    is_missing,
    not_negative,
    optional_names,
    optional_text,
    same_length,
)
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.workforce.workload import Workload

MOST_DAYS = 10_000
"""The interval bound is quadratic in the days, and takes about 0.1 s for this many."""


class Trade(NamedTuple):
    positions: IntArray
    jobs: "Jobs"


class Jobs(Problem):
    """Jobs that each need some work, without a break, within a window of days.

    Parameters
    ----------
    work : array_like
        The man-days that each job needs.
    release, due : array_like
        The first and the last day of each job's window, both included. They are whole numbers that
        may start anywhere, or dates.
    min_duration, max_duration : int or array_like, optional
        Limits on the days that a job lasts. Where one is missing, a job takes from one day to its
        whole window.
    names : iterable, optional
        A name for each job.
    base_load : float, array_like or mapping, optional
        Crew that is already committed: one number, one for each day from the first release to the
        last due day, or a mapping from days to crew.
    calendar : Calendar, optional
        With dates, the days that are worked. By default all are.
    trades : iterable of str, optional
        A trade for each job. Each trade's crew is levelled on its own.
    titles : iterable of str, optional
        Longer names, to show beside `names`.

    Notes
    -----
    The parameters are kept as read-only attributes, and ``days`` lists the days from the first
    release to the last due day, of which there may be 10,000. Given dates, the attributes
    ``release``, ``due`` and ``days`` hold the numbers of working days, counted from 1 January 1970,
    and not dates. ``max_duration`` is cut to the window, and ``base_load`` has a value for each
    day.

    Examples
    --------
    >>> Jobs([6, 3, 6], release=[1, 3, 3], due=[6, 5, 4], min_duration=[2, 1, 1])
    Jobs(jobs=3, days=6)
    """

    work: FloatArray
    release: IntArray
    due: IntArray
    min_duration: IntArray
    max_duration: IntArray
    base_load: FloatArray
    days: IntArray
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    trades: tuple[str, ...] | None
    calendar: Calendar | None
    _workload: Workload

    def __init__(
        self,
        work: ArrayLike,
        release: ArrayLike,
        due: ArrayLike,
        min_duration: ArrayLike | None = None,
        max_duration: ArrayLike | None = None,
        *,
        names: Iterable[Hashable] | None = None,
        base_load: ArrayLike | Mapping[Any, float] | None = None,
        calendar: Calendar | None = None,
        trades: Iterable[str] | None = None,
        titles: Iterable[str] | None = None,
    ) -> None:
        work, release, due = column(work, "work"), column(release, "release"), column(due, "due")
        same_length(work=work, release=release, due=due)
        labels, faults = optional_names(names, "job", work)
        amounts = finite_floats(work, "work", faults)
        not_negative(amounts, "work", faults)
        if calendar is None and (holds_dates(release) or holds_dates(due)):
            calendar = Calendar()
        opens, closes = _windows(release, due, calendar, faults)
        shortest, longest = _durations(min_duration, max_duration, opens, closes, calendar, faults)
        self._set(trades=optional_text(trades, "trades", work))
        blank = np.array([not trade for trade in self.trades or ()], np.bool_)
        faults.add_where(blank, "trade", lambda _: "the trade is missing.")
        faults.check()
        if self.trades is not None and base_load is not None:
            raise InputError("A base load belongs to one crew, so it cannot go with trades.")

        first, last = opens.astype(np.int64), closes.astype(np.int64)
        days = _horizon(first, last, calendar, faults)
        base = _base_load(base_load, days, calendar)
        self._set(work=amounts, release=first, due=last, base_load=base, days=days)
        self._set(min_duration=shortest.astype(np.int64), max_duration=longest.astype(np.int64))
        self._set(names=labels, titles=optional_text(titles, "titles", work), calendar=calendar)
        window = first - days[:1], last + 1 - days[:1]
        self._set(_workload=Workload(amounts, *window, self.min_duration, self.max_duration, base))

    @classmethod
    def from_frame(
        cls,
        frame: Frame,
        *,
        min_duration: ArrayLike | None = None,
        max_duration: ArrayLike | None = None,
        names: Iterable[Hashable] | None = None,
        base_load: ArrayLike | Mapping[Any, float] | None = None,
        calendar: Calendar | None = None,
        trades: Iterable[str] | None = None,
        titles: Iterable[str] | None = None,
    ) -> Self:
        """Build it from a DataFrame, by the rules that `read_jobs` has for a file.

        Parameters
        ----------
        frame : DataFrame or mapping of columns
            A row for each job, with ``work``, ``release`` and ``due``. The columns ``job``,
            ``name``, ``duration``, ``min_duration``, ``max_duration`` and ``trade`` are optional.
        min_duration, max_duration, names, base_load, calendar, trades, titles : optional
            As for `Jobs`. Each takes the place of its column.

        Returns
        -------
        Jobs
        """
        columns = columns_of(frame)
        rows = len(next(iter(columns.values()), ()))
        given: dict[str, Any] = {"min_duration": min_duration, "max_duration": max_duration}
        given |= {"job": names, "trade": trades, "name": titles}
        chosen = {field: field for field, values in given.items() if values is not None}
        for field in chosen:
            columns[field] = (
                given[field] if isinstance(given[field], Iterable) else [given[field]] * rows
            )
        days = {} if calendar is None else vars(calendar)
        return as_kind(cls, rf.read_jobs(columns, columns=chosen, base_load=base_load, **days))

    def __len__(self) -> int:
        return len(self.work)

    def __repr__(self) -> str:
        return f"Jobs(jobs={len(self)}, days={len(self.days)})"

    @lazy
    def _by_trade(self) -> dict[str, Trade]:
        members: dict[str, list[int]] = {}
        for position, trade in enumerate(self.trades or ()):
            members.setdefault(trade, []).append(position)
        return {trade: self._subset(positions) for trade, positions in members.items()}

    def _subset(self, positions: list[int]) -> Trade:
        release, due = self.release[positions], self.due[positions]
        if self.calendar is not None:
            release, due = day_dates(self.calendar, release), day_dates(self.calendar, due)
        jobs = Jobs(
            self.work[positions],
            release,
            due,
            self.min_duration[positions],
            self.max_duration[positions],
            names=positions if self.names is None else [self.names[k] for k in positions],
            titles=None if self.titles is None else [self.titles[k] for k in positions],
            calendar=self.calendar,
        )
        return Trade(np.array(positions), jobs)


def _whole_days(values: NDArray[Any], field: str, faults: Faults) -> FloatArray:
    days = finite_floats(values, field, faults)
    bad = (days % 1 > 0) | (np.abs(days) > 2**52)
    faults.add_where(
        bad, field, lambda k: f"{field} is {show(days[k])}, but must be in whole days."
    )
    return np.where(bad, np.nan, days)


def _windows(
    release: NDArray[Any], due: NDArray[Any], calendar: Calendar | None, faults: Faults
) -> tuple[FloatArray, FloatArray]:
    """Day numbers, as floats so that NaN can mark those already found wrong."""
    if calendar is None:
        first, last = _whole_days(release, "release", faults), _whole_days(due, "due", faults)
        reversed_ = last < first
    else:
        opens, closes = as_dates(release, "release", faults), as_dates(due, "due", faults)
        faults.check()
        first = day_numbers(calendar, opens, "forward").astype(np.float64)
        last = day_numbers(calendar, closes, "backward").astype(np.float64)
        reversed_, release, due = closes < opens, opens, closes

    def cause(k: int) -> str:
        if reversed_[k]:
            return f"due is {show(due[k])}, before release, {show(release[k])}."
        return f"the window {show(release[k])}..{show(due[k])} has no working day."

    faults.add_where(last < first, "due", cause)
    return first, np.where(last < first, np.nan, last)


def _durations(
    least: Any, most: Any, first: FloatArray, last: FloatArray, calendar: Any, faults: Faults
) -> tuple[FloatArray, FloatArray]:
    def limits(given: Any, field: str, default: float) -> FloatArray:
        values = column(given, field) if isinstance(given, Iterable) else np.full(len(first), given)
        same_length(work=first, **{field: values})
        if values.dtype.kind not in "iu":
            missing = np.array([is_missing(value) for value in values.tolist()], np.bool_)
            values = np.where(missing, default, values.astype(object))
        days = _whole_days(values, field, faults)
        faults.add_where(
            days < 1, field, lambda k: f"{field} is {show(days[k])}, but must be 1 or more."
        )
        return np.where(days < 1, np.nan, days)

    window = last - first + 1
    shortest = limits(1 if least is None else least, "min_duration", 1)
    longest = limits(2**52 if most is None else most, "max_duration", 2**52)

    def cause(k: int) -> str:
        ends = "..".join(_day_name(day[k], calendar) for day in (first, last))
        room = f"the window {ends} has only {show(window[k])}"
        limit = room if shortest[k] > window[k] else f"max_duration is {show(longest[k])}"
        return f"min_duration is {show(shortest[k])} days, but {limit}."

    faults.add_where((shortest > longest) | (shortest > window), "min_duration", cause)
    return shortest, np.minimum(longest, window)


def _day_name(day: float, calendar: Calendar | None) -> str:
    return str(int(day) if calendar is None else day_dates(calendar, int(day)))


def _horizon(
    first: IntArray, last: IntArray, calendar: Calendar | None, faults: Faults
) -> IntArray:
    if len(first) == 0:
        return first
    if last.max() - first.min() >= MOST_DAYS:
        middle = np.median([first, last])
        late = last.max() - middle > middle - first.min()
        ends = "..".join(_day_name(day, calendar) for day in (first.min(), last.max()))
        cause = f"with this job the horizon is {ends}, past the limit of {MOST_DAYS:,} days."
        faults.add(
            int(last.argmax() if late else first.argmin()), "due" if late else "release", cause
        )
        faults.check()
    return np.arange(first.min(), last.max() + 1)


def _base_load(given: Any, days: IntArray, calendar: Calendar | None) -> FloatArray:
    """Crew committed on days outside the horizon, or on days off, is no part of the problem."""
    if isinstance(given, Mapping):
        keys, faults = column(list(given), "base_load"), Faults(lambda k: f"base_load entry {k}")
        read = _whole_days if calendar is None else as_dates
        crew_on: dict[Any, Any] = {}
        for k, (day, crew) in enumerate(
            zip(read(keys, "the day", faults), given.values(), strict=True)
        ):
            if day in crew_on:
                cause = f"{show(day)} is given twice. Give each day once, with its highest load."
                faults.add(k, "the day", cause)
            crew_on[day] = crew
        faults.check()
        given = [
            crew_on.get(day, 0) for day in (days if calendar is None else day_dates(calendar, days))
        ]
    elif not isinstance(given, Iterable):
        given = np.full(len(days), 0.0 if given is None else given)
    values = column(given, "base_load")
    if len(values) != len(days):
        raise InputError(
            f"base_load has {len(values)} values, but needs {len(days)}: one for each day from the "
            "first release to the last due day."
        )
    faults = Faults(lambda k: f"day {_day_name(days[k], calendar)}")
    base = finite_floats(values, "base_load", faults)
    not_negative(base, "base_load", faults)
    faults.check()
    return base


def workload_of(jobs: Jobs) -> Workload:
    return demand_kind(jobs, Jobs, "Jobs")._workload  # noqa: SLF001


def trades_of(jobs: Jobs) -> dict[str, Trade]:
    """Each trade's jobs, as a problem of their own. It is empty if the jobs have no trades."""
    return demand_kind(jobs, Jobs, "Jobs")._by_trade  # noqa: SLF001
