"""The problem: jobs with work, windows and flexible durations, and the rules among them."""

from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

import robustfast as rf
from robustfast._core.calendar import Calendar, DateLike, holds_dates
from robustfast._core.dispatch import Problem, as_kind
from robustfast._core.faults import Faults
from robustfast._core.frozen import lazy
from robustfast._core.inputs import (
    Frame,
    columns_of,
    demand_kind,
    one_of,
    optional_names,
    optional_text,
    real_number,
    whole_number,
)
from robustfast._core.links import Link, Predecessors
from robustfast._core.options import option
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast.workforce import _needs, _windows
from robustfast.workforce._days import Clock, base_loads, each_job, horizon
from robustfast.workforce._methods import Period
from robustfast.workforce._needs import ByTrade
from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.workforce.linked import LinkedJobs
from robustfast_kernels.workforce.workload import Workload


class Trade(NamedTuple):
    positions: IntArray
    jobs: "Jobs"


class Jobs(Problem):
    """Jobs that each need some work, without a break, within a window of days.

    Parameters
    ----------
    work : array_like or mapping
        The man-days that each job needs. A mapping has such an array for each trade, and a job's
        trades then share its start and its duration. With `crew`, it may be left out.
    release, due : array_like, optional
        The first and the last day of each job's window, both included. They are whole numbers that
        may start anywhere, or dates. One value holds for all jobs. Where one is None, a job may
        start on day 1, or on the first date, and must end by the deadline.
    min_duration, max_duration : int or array_like, optional
        Limits on the days that a job lasts. Where one is missing, a job takes from one day to its
        whole window. A job with no work may have both at 0, and is then a milestone.
    names : iterable, optional
        A name for each job.
    base_load : float, array_like or mapping, optional
        Crew that is already committed: one number, one for each day from the first release to the
        last due day, or a mapping from days to crew. With trades, it maps each trade to such a
        load.
    calendar : Calendar, optional
        With dates, the days that are worked. By default all are.
    trades : iterable of str, optional
        A trade for each job, where each has only one.
    titles : iterable of str, optional
        Longer names, to show beside `names`.
    predecessors : iterable, optional
        For each job, what it waits for, spelt as for `Project`. Without names, jobs go by position.
    whole_people : bool
        Whether a job of ``d`` days takes ``ceil(work / d)`` people of each trade.
    min_crew, max_crew : float, array_like or mapping, optional
        Limits on a job's people of each trade, which it keeps to by its duration. If it has too
        little work for `min_crew` people at any duration, that many still come.
    trade_costs : mapping, optional
        What one person of a trade costs. The default is 1.
    crew, duration : array_like or mapping, optional
        A fixed crew, in place of its two limits, and a fixed duration likewise. Together they stand
        for the work.
    deadline : int or date, optional
        The last day for all jobs. For those with no `due`, the default is the earliest day by which
        all can finish, or the last due day if that is later.
    pinned : iterable or mapping, optional
        For each job, or by name: the day on which it must start, True for its earliest, or None.
    period : {"day", "shift", "hour"}
        What a "day" is here. Work, durations, lags and day numbers all count these.
    periods_per_day : float
        With dates, how many of them a working day has.
    timeline : Timeline, optional
        It gives dates to day numbers, in place of a calendar. Day 1 begins at its start.
    notes : iterable of str
        Remarks on the jobs, which each result repeats.

    Notes
    -----
    Most parameters are kept as read-only attributes, and ``days`` lists the days from the first
    release to the last due day, of which there may be 10,000. Given dates, the attributes
    ``release``, ``due`` and ``days`` hold the numbers of working days, counted from 1 January 1970,
    and not dates. The durations are narrowed to those that the window and the crews allow. ``work``
    and ``base_load`` are summed over the trades, which ``trade_costs`` lists.

    Examples
    --------
    >>> Jobs([6, 3, 6], release=[1, 3, 3], due=[6, 5, 4], min_duration=[2, 1, 1])
    Jobs(jobs=3, days=6)
    >>> Jobs(crew={"Fitters": [3, 1], "Welders": [0, 2]}, duration=[2, 4], predecessors=[[], [0]])
    Jobs(jobs=2, days=6)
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
    predecessors: tuple[tuple[Link, ...], ...] | None
    whole_people: bool
    pinned: NDArray[np.bool_]
    period: Period
    notes: tuple[str, ...]
    _trade_names: tuple[str, ...] | None
    _clock: Clock
    _linked: LinkedJobs

    def __init__(
        self,
        work: ByTrade | None = None,
        release: ArrayLike | DateLike | None = None,
        due: ArrayLike | DateLike | None = None,
        min_duration: ArrayLike | None = None,
        max_duration: ArrayLike | None = None,
        *,
        names: Iterable[Hashable] | None = None,
        base_load: ArrayLike | Mapping[Any, Any] | None = None,
        calendar: Calendar | None = None,
        trades: Iterable[str] | None = None,
        titles: Iterable[str] | None = None,
        predecessors: Iterable[Predecessors] | None = None,
        whole_people: bool = False,
        min_crew: ByTrade | None = None,
        max_crew: ByTrade | None = None,
        trade_costs: Mapping[str, float] | None = None,
        crew: ByTrade | None = None,
        duration: ArrayLike | None = None,
        deadline: int | DateLike | None = None,
        pinned: Iterable[Any] | Mapping[Any, Any] | None = None,
        period: Period = "day",
        periods_per_day: float = 1,
        timeline: Timeline | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        rows = _needs.count_jobs(work, crew)
        count, (labels, faults) = len(rows), optional_names(names, "job", rows)
        release, due = each_job(release, count, "release"), each_job(due, count, "due")
        if calendar is None and timeline is None and (holds_dates(release) or holds_dates(due)):
            calendar = Calendar()
        clock = _clock(period, periods_per_day, calendar, timeline)
        self._set(trades=optional_text(trades, "trades", rows), whole_people=bool(whole_people))
        blank = np.array([not trade for trade in self.trades or ()], np.bool_)
        faults.add_where(blank, "trade", lambda _: "the trade is missing.")
        given = _needs.Given(work, crew, min_crew, max_crew, self.trades, self.whole_people)
        trade_names = _needs.trade_names(given)
        limited = _needs.gather_needs(given, trade_names, count, faults)
        first, last = _windows.own_windows(release, due, count, clock, faults)
        if duration is not None and not (min_duration is max_duration is None):
            raise InputError("Give duration, or min_duration and max_duration, but not both.")
        limits = (min_duration, max_duration) if duration is None else (duration, duration)
        is_idle = np.bincount(limited.needs.jobs, limited.needs.work > 0, count) == 0
        shortest, longest = _needs.duration_limits(*limits, is_idle, period, faults)
        needs = _needs.fit_crews(limited, shortest, longest, self.whole_people, period, faults)

        called = range(count) if labels is None else labels
        pins = _windows.pins(pinned, called, clock, faults)
        timing = _windows.Timing(first, last, pins, _deadline(deadline, clock), shortest, longest)
        if labels is not None and predecessors is not None:
            faults.check()  # links cannot be looked up among faulty names
        network = _windows.link_jobs(predecessors, called, faults)
        windows = _windows.settle_windows(timing, network, called, clock, faults)
        days = horizon(windows.release, windows.due, clock, faults)
        base = base_loads(base_load, trade_names, days, clock)
        longest = np.minimum(longest, windows.due - windows.release + 1)
        soonest, latest = windows.soonest - days[:1], windows.latest - days[:1]

        self._set(work=np.bincount(needs.jobs, needs.work, count), base_load=base.sum(axis=0))
        self._set(release=windows.release, due=windows.due, pinned=windows.pinned, days=days)
        self._set(min_duration=shortest.astype(np.int64), max_duration=longest.astype(np.int64))
        self._set(names=labels, titles=optional_text(titles, "titles", rows), calendar=calendar)
        self._set(predecessors=network.predecessors, period=period, notes=tuple(map(str, notes)))
        self._set(_trade_names=trade_names, _clock=clock)
        linked = LinkedJobs(
            soonest,
            latest,
            self.min_duration,
            np.minimum(self.max_duration, latest[1::2] - soonest[::2]),
            network.forwards,
            network.backwards,
            network.order,
            needs,
            self.whole_people,
            base,
            _needs.checked_costs(trade_costs, trade_names),
        )
        self._set(_linked=linked)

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
        whole_people: bool = False,
        deadline: int | DateLike | None = None,
        trade_costs: Mapping[str, float] | None = None,
    ) -> Self:
        """Build it from a DataFrame, by the rules that `read_jobs` has for a file.

        Parameters
        ----------
        frame : DataFrame or mapping of columns
            A row for each job, with columns such as ``work``, ``release`` and ``due``.
        min_duration, max_duration, names, base_load, calendar, trades, titles : optional
            As for `Jobs`. Each takes the place of its column.
        whole_people, deadline, trade_costs : optional
            As for `Jobs`.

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
        options: dict[str, Any] = {"whole_people": whole_people, "deadline": deadline}
        options |= {"trade_costs": trade_costs} | ({} if calendar is None else vars(calendar))
        return as_kind(cls, rf.read_jobs(columns, columns=chosen, base_load=base_load, **options))

    def __len__(self) -> int:
        return len(self.work)

    def __repr__(self) -> str:
        return f"Jobs(jobs={len(self)}, days={len(self.days)})"

    @property
    def trade_costs(self) -> Mapping[str, float]:
        """Each trade, with what one person of it costs."""
        costs = zip(self._trade_names or (), self._linked.costs.tolist(), strict=False)
        return MappingProxyType(dict(costs))

    @lazy
    def _rules(self) -> list[str]:
        linked, has_trades = self._linked, self._trade_names is not None
        used = {
            "links": len(linked.forwards.own),
            "whole people": self.whole_people,
            "work by trade": has_trades and self.trades is None,
            "pinned jobs": self.pinned.any(),
            "milestones": (self.min_duration == 0).any(),
            "costs of trades": (linked.costs != 1).any(),
            "base loads by trade": has_trades and linked.base.any(),
        }
        return [rule for rule, is_used in used.items() if is_used]

    @lazy
    def _workload(self) -> Workload:
        window = self.release - self.days[:1], self.due + 1 - self.days[:1]
        return Workload(self.work, *window, self.min_duration, self.max_duration, self.base_load)

    @lazy
    def _by_trade(self) -> dict[str, Trade]:
        members: dict[str, list[int]] = {}
        for position, trade in enumerate(self.trades or ()):
            members.setdefault(trade, []).append(position)
        return {trade: self._subset(positions) for trade, positions in members.items()}

    def _subset(self, positions: list[int]) -> Trade:
        jobs = Jobs(
            self.work[positions],
            self.release[positions],
            self.due[positions],
            self.min_duration[positions],
            self.max_duration[positions],
            names=positions if self.names is None else [self.names[k] for k in positions],
            titles=None if self.titles is None else [self.titles[k] for k in positions],
        )
        jobs._set(calendar=self.calendar, period=self.period, _clock=self._clock)
        return Trade(np.array(positions), jobs)


def _clock(
    period: Any, per_day: Any, calendar: Calendar | None, timeline: Timeline | None
) -> Clock:
    one_of(period, Period, "period")
    if calendar is not None and timeline is not None:
        raise InputError("Give a calendar or a timeline, but not both.")
    if timeline is not None:
        demand_kind(timeline, Timeline, "a Timeline")
    if calendar is not None:
        whole_number(per_day, "periods_per_day", 1)
    return Clock(period, real_number(per_day, "periods_per_day", 0.1, 1440), calendar, timeline)


def _deadline(given: Any, clock: Clock) -> float:
    faults = Faults(lambda _: option("deadline"))
    number = clock.numbers(np.array([given], object), "the deadline", faults, last=True)
    faults.check()
    return float(number[0])


def workload_of(jobs: Jobs) -> Workload:
    """The jobs as Chang et al. have them, which is all there is to them if they have no rules."""
    return demand_kind(jobs, Jobs, "Jobs")._workload  # noqa: SLF001


def linked_jobs(jobs: Jobs) -> LinkedJobs:
    return jobs._linked  # noqa: SLF001


def rules_of(jobs: Jobs) -> list[str]:
    """The names of the rules that these jobs have beyond the model of Chang et al."""
    return demand_kind(jobs, Jobs, "Jobs")._rules  # noqa: SLF001


def clock_of(jobs: Jobs) -> Clock:
    return jobs._clock  # noqa: SLF001


def trades_of(jobs: Jobs) -> dict[str, Trade]:
    """Each trade's jobs, as a problem of their own, where the jobs have trades and no rules."""
    return {} if rules_of(jobs) else jobs._by_trade  # noqa: SLF001
