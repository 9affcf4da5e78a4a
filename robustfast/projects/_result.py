"""The results: the chain to watch, and the chains that tie with it."""

import datetime
from dataclasses import dataclass
from typing import Any

from robustfast._core.result import Result, Solution


@dataclass(frozen=True, eq=False, repr=False)
class CriticalPath(Solution):
    """The chain of activities that the project can outlast by least.

    Attributes
    ----------
    activities : list
        The chain's activities, in order.
    titles : list of str or None
        Their longer names, if the project has any.
    links : list of str
        The link that leads into each activity, such as ``"SS+2"``. It is empty for the first.
    counted : list of bool
        False where the chain only touches an activity's start or finish, so that the duration is
        no part of the chain. Without pauses, a chain that enters by the finish and leaves by the
        start counts the duration backwards.
    regret : float
        The most by which the project can outlast the chain.
    lower_bound : float
        No chain has a lower regret than this.
    duration_range : tuple of float
        The least and the most that the chain can last, from the project's start.
    project_range : tuple of float
        The least and the most that the project can last.
    alternative : list
        The activities of the chain that outlasts this one by the regret.
    notes : list of str
        What was assumed, and how the project differs from the file that it was read from.
    unit : str or None
        The unit of the lengths, if the project has one.
    start_date : datetime or None
        When work begins, if the project has a timeline.
    finish_dates : tuple of datetime or None
        The earliest and the latest finish of the project, if it has a timeline.
    """

    activities: list[Any]
    titles: list[str] | None
    links: list[str]
    counted: list[bool]
    regret: float
    lower_bound: float
    duration_range: tuple[float, float]
    project_range: tuple[float, float]
    alternative: list[Any]
    notes: list[str]
    unit: str | None = None
    start_date: datetime.datetime | None = None
    finish_dates: tuple[datetime.datetime | None, datetime.datetime | None] | None = None

    _SHOWN = ("regret", "duration_range", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        titles = {} if self.titles is None else {"name": self.titles}
        steps = range(1, len(self.activities) + 1)
        chain = {"link": self.links, "counted": self.counted}
        return {"step": list(steps), "activity": self.activities, **titles, **chain}


@dataclass(frozen=True, eq=False, repr=False)
class TiedChains(Result):
    """Other chains that are as good to watch as a given one.

    Attributes
    ----------
    chains : list of list
        The activities of each.
    links, counted : list of list
        For each chain, these fields as a `CriticalPath` has them.
    regret : float
        The given chain's regret, which none of them exceeds.
    complete : bool
        Whether these are all. If not, the search stopped at its limit.
    """

    chains: list[list[Any]]
    links: list[list[str]]
    counted: list[list[bool]]
    regret: float
    complete: bool

    _SHOWN = ("regret", "complete")

    def _columns(self) -> dict[str, Any]:
        return {
            "chain": [k for k, chain in enumerate(self.chains, 1) for _ in chain],
            "activity": [activity for chain in self.chains for activity in chain],
            "link": [link for links in self.links for link in links],
            "counted": [counts for counted in self.counted for counts in counted],
        }
