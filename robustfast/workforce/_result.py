"""The result: when each job runs."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.result import Solution
from robustfast.workforce._bounds import WorkforceBound

_NOT_SAVED: Any = None


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Solution):
    """When each job runs, and the crew that this takes.

    Attributes
    ----------
    peak : float
        The highest daily crew. With trades, it is the sum of their peaks.
    people : int
        The whole people that the peak takes, trade by trade.
    lower_bound : float
        No schedule has a lower `cost` than this.
    start, duration, crew : ndarray
        For each job: its first day, its number of days, and its crew on each of them, of all
        trades.
    days, load : ndarray
        Each day of the horizon, and the crew on it, base load included.
    bottleneck : WorkforceBound
        The days and the jobs that force most or all of the bound.
    names, titles, trade : tuple or None
        Those of the jobs.
    start_date, end_date, dates : ndarray of datetime64, or None
        Each job's first and last date, and the date of each day, if the jobs had dates.
    trades : dict of Schedule, or None
        Each trade's own jobs and load. Its bound is on its own peak, whatever the others' are.
    cost : float
        The sum of the trades' peaks, each times its cost. Without costs, it is the peak.
    people_bound : int
        No schedule takes fewer whole people. It may meet `people` although the peak is not proved.
    peak_before, start_before : float, ndarray
        The peak and the starts without levelling. Each job then starts as soon as it can, and lasts
        as long as it can without holding up another.
    period : str
        What the days are: ``"day"``, ``"shift"`` or ``"hour"``.
    notes : list of str
        What was assumed in reading the jobs.
    """

    peak: float
    people: int
    lower_bound: float
    start: NDArray[np.int64]
    duration: NDArray[np.int64]
    crew: NDArray[np.float64]
    days: NDArray[np.int64]
    load: NDArray[np.float64]
    bottleneck: WorkforceBound
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    start_date: NDArray[np.datetime64] | None
    end_date: NDArray[np.datetime64] | None
    dates: NDArray[np.datetime64] | None
    trade: tuple[str, ...] | None
    trades: dict[str, "Schedule"] | None
    # A result that was saved without these has them as None.
    cost: float = _NOT_SAVED
    people_bound: int = _NOT_SAVED
    peak_before: float = _NOT_SAVED
    start_before: NDArray[np.int64] = _NOT_SAVED
    period: str = "day"
    notes: list[str] = field(default_factory=list)
    _extra_columns: dict[str, Any] | None = None

    _SHOWN = ("peak", "lower_bound", "optimal", "method")

    @property
    def moved(self) -> NDArray[np.int64]:
        """By how many days levelling has put off each job's start."""
        return np.asarray(self.start) - self.start_before

    def _columns(self) -> dict[str, Any]:
        columns = {
            "job": np.arange(len(self.start)) if self.names is None else self.names,
            "name": self.titles,
            "trade": self.trade,
            "start": self.start if self.start_date is None else self.start_date,
            "end": self.start + self.duration - 1 if self.end_date is None else self.end_date,
            "duration": self.duration,
            "crew": self.crew,
        } | (self._extra_columns or {})
        return {name: values for name, values in columns.items() if values is not None}
