"""Each activity's least and most total float, over all durations within the ranges."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from robustfast._core.budget import Budget, Progress, Stepped, interruptible
from robustfast._core.result import Solution, is_sound
from robustfast.paths import name_columns
from robustfast.projects._float_searches import (
    Ends,
    Landmarks,
    first_ends,
    key_nodes,
    search_least,
    search_most,
)
from robustfast.projects._problem import Project, project_events, project_labels
from robustfast_kernels.runtime.arrays import FloatArray

FloatMethod: TypeAlias = Literal["auto"]

_EFFORT = 4e9
"""A few seconds, which settles networks of some ten thousand activities."""

_HALVES = 2
"""Each search is split in two by activities, so that either can keep two cores busy."""


@dataclass(frozen=True, eq=False, repr=False)
class FloatRanges(Solution):
    """How little and how much total float each activity can have.

    With ``optimal``, every ``least`` and ``most`` is reached at some durations. The ``gap`` is the
    widest distance between a bound and what was found, over the project's greatest length.

    Attributes
    ----------
    least, most : ndarray
        At all durations within the ranges, the float lies between these two.
    least_found, most_found : ndarray
        Floats that the activity is known to reach. They differ from the two bounds only where the
        search was cut short.
    status : ndarray of str
        Whether the activity is critical ``"always"``, ``"sometimes"`` or ``"never"``. It is
        ``"undecided"`` if the search was cut short before that was known.
    activities, titles : list, list of str or None
        The project's names and longer names, in the order of the arrays.
    unit : str or None
        The unit of the floats, if the project has one.
    notes : list of str
        What was assumed, and how the project differs from the file that it was read from.
    """

    least: FloatArray
    most: FloatArray
    least_found: FloatArray
    most_found: FloatArray
    status: NDArray[np.str_]
    activities: list[Any]
    titles: list[str] | None
    unit: str | None
    notes: list[str]

    _SHOWN = ("counts", "optimal")

    @property
    def counts(self) -> dict[str, int]:
        """The number of activities of each status that some have."""
        counts = {name: int(np.sum(np.equal(self.status, name))) for name in _STATUSES}
        return {name: count for name, count in counts.items() if count}

    def _columns(self) -> dict[str, Any]:
        own = {"least_float": self.least, "most_float": self.most, "critical": self.status}
        found = {"least_float_found": self.least_found, "most_float_found": self.most_found}
        return name_columns(self.activities, self.titles) | own | ({} if self.optimal else found)


_STATUSES = ("always", "sometimes", "never", "undecided")


def float_ranges(
    project: Project,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> FloatRanges:
    """Find each activity's least and most total float, and so whether it can become critical.

    Parameters
    ----------
    project : Project
        The project to search.
    time_limit : float, optional
        Search until all is known or for this many seconds. By default it makes a fixed effort.
    seed : int
        It is taken as by every search, but this one makes no random choice.
    progress : callable, optional
        Called now and then with the number of activities that are settled, and that of all.

    Returns
    -------
    FloatRanges

    Notes
    -----
    The most float takes O(m) for each activity, with m links. The least is NP-hard, and is found by
    branch and bound, which for most activities takes a few such passes.

    Examples
    --------
    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 3], [2, 5, 4])
    >>> floats = float_ranges(project)
    >>> floats.most, floats.status.tolist()
    (array([0., 2., 2.]), ['always', 'sometimes', 'sometimes'])
    """
    events, budget = project_events(project), Budget(time_limit, seed, progress, _EFFORT)
    routes, keys = events.routes, key_nodes(events)
    ends = first_ends(events, [project.lower, project.likely, project.upper])
    # If the budget runs out, it is the activities far from critical that are left open.
    order = np.argsort(ends.least_found, kind="stable")
    halves = [order[half::_HALVES] for half in range(_HALVES)]

    def solve() -> None:
        landmarks = Landmarks(events)
        for _ in budget.rounds([Stepped(landmarks.fill(k, _HALVES)) for k in range(_HALVES)]):
            pass
        searches = [search_most(routes, keys, ends, half) for half in halves]
        searches += [search_least(routes, landmarks, keys, ends, half) for half in halves]
        for _ in budget.rounds(list(map(Stepped, searches))):
            if budget.watched:
                budget.report(int(np.sum(_distances(ends) <= routes.rounding)), len(order))

    return interruptible(solve, lambda: _conclude(project, ends))


def _distances(ends: Ends) -> FloatArray:
    return np.maximum(ends.least_found - ends.least, ends.most - ends.most_found)


def _conclude(project: Project, ends: Ends) -> FloatRanges:
    events = project_events(project)
    rounding = events.routes.rounding
    least, least_found, most_found, most = (np.where(end > rounding, end, 0.0) for end in ends)
    beyond = np.maximum(least - least_found, most_found - most).max()
    if not is_sound(float(beyond), 0.0, 4 * rounding):
        least, _, _, most = first_ends(events, [project.likely])
    least = np.where(least < least_found - rounding, least, least_found)
    most = np.where(most > most_found + rounding, most, most_found)
    settled = Ends(least, least_found, most_found, most)
    return FloatRanges(**settled._asdict(), **verdicts(project, settled), **project_labels(project))


def verdicts(project: Project, ends: Ends) -> dict[str, Any]:
    """The fields that follow from the four ends."""
    routes, distance = project_events(project).routes, float(_distances(ends).max())
    known = [ends.most == 0, (ends.least_found == 0) & (ends.most_found > 0), ends.least > 0]
    return {
        "status": np.select(known, _STATUSES[:3], _STATUSES[3]),
        "method": "auto",
        "gap": distance and distance / routes.length(routes.network.upper),
        "optimal": distance == 0,
    }
