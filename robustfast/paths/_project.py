"""The problem: a project whose durations are intervals."""

import itertools
import numbers
import re
from collections.abc import Hashable, Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from robustfast._faults import Faults, cycle_error, show
from robustfast._frozen import Frozen
from robustfast._inputs import (
    LARGEST,
    column,
    frame_columns,
    intervals,
    is_missing,
    not_negative,
    optional_text,
    positions_by_name,
    same_length,
)
from robustfast.errors import CycleError, InputError
from robustfast.paths._graph import IntervalGraph
from robustfast.paths._links import KINDS, Link, parse_link
from robustfast_kernels.arrays import FloatArray


class Project(Frozen):
    """Activities that each last from ``lower`` to ``upper``, and the links between them.

    ``predecessors`` has a list for each activity. An entry is a name, a name with a link type and
    a lag, such as ``"B SS+2"``, or a `Link`. No activity starts before 0, and the project ends with
    the last finish. ``titles`` are longer names to show beside the activities.

    >>> Project(["A", "B", "C"], [[], ["A"], ["A", "B SS+2"]], lower=[1, 2, 3], upper=[2, 5, 4])
    Project(activities=3, links=3)
    """

    activities: tuple[Any, ...]
    predecessors: tuple[tuple[Link, ...], ...]
    lower: FloatArray
    upper: FloatArray
    titles: tuple[str, ...] | None
    _positions: dict[Hashable, int]
    _links: list[tuple[int, Link]]
    _graph: IntervalGraph
    """Activity ``k`` is arc ``k``, from node ``2k`` to ``2k + 1``. The arcs of `_links` follow."""

    def __init__(
        self,
        activities: Iterable[Hashable],
        predecessors: Iterable[Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        titles: Iterable[str] | None = None,
    ) -> None:
        names = column(activities, "activities").tolist()
        lists = column(predecessors, "predecessors").tolist()
        lower, upper = column(lower, "lower"), column(upper, "upper")
        same_length(activities=names, predecessors=lists, lower=lower, upper=upper)
        if not names:
            raise InputError("The project is empty: it needs at least one activity.")
        faults = Faults(lambda position: f"activity {show(names[position])}")
        lower, upper = intervals(lower, upper, faults)
        not_negative(lower, "lower", faults)
        positions = positions_by_name(names, "activity", faults)
        known = {str(name): name for name in positions} | {name: name for name in positions}
        links = tuple(_read_links(given, known, k, faults) for k, given in enumerate(lists))
        faults.check()
        self._set(activities=tuple(names), predecessors=links, lower=lower, upper=upper)
        self._set(titles=optional_text(titles, "titles", names), _positions=positions)
        self._set(_links=[(k, link) for k, listed in enumerate(links) for link in listed])
        self._set(_graph=self._event_graph())

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        activity: str = "activity",
        predecessors: str = "predecessors",
        lower: str = "lower",
        upper: str = "upper",
    ) -> Self:
        """From a DataFrame. Predecessors are lists, or text split at commas and semicolons."""
        return cls(*frame_columns(frame, activity, predecessors, lower, upper))

    def __repr__(self) -> str:
        return f"Project(activities={len(self.activities)}, links={len(self._links)})"

    def _events(self, position: int, link: Link) -> tuple[int, int]:
        tail = 2 * self._positions[link.activity] + (link.kind[0] == "F")
        return tail, 2 * position + (link.kind[1] == "F")

    def _event_graph(self) -> IntervalGraph:
        starts = 2 * np.arange(len(self.activities))
        source, target = 2 * len(starts), 2 * len(starts) + 1
        events = np.array([self._events(*entry) for entry in self._links], np.int64).reshape(-1, 2)
        lags = np.array([link.lag for _, link in self._links], np.float64)
        # An event that some link holds back anyway needs no arc of its own to the project's ends.
        opening = np.setdiff1d(starts, events[lags >= 0, 1])
        closing = np.setdiff1d(starts + 1, events[lags >= 0, 0])
        tails = [starts, events[:, 0], np.full(len(opening), source), closing]
        heads = [starts + 1, events[:, 1], opening, np.full(len(closing), target)]
        fixed = np.concatenate([lags, np.zeros(len(opening) + len(closing))])
        weights = np.concatenate([self.lower, fixed]), np.concatenate([self.upper, fixed])
        try:
            graph = IntervalGraph(np.concatenate(tails), np.concatenate(heads), *weights)
            graph._demand_acyclic("A project")
        except CycleError as error:
            events_on_cycle: list[Any] = error.cycle
            cycle = [
                self.activities[k] for k, _ in itertools.groupby(e // 2 for e in events_on_cycle)
            ]
            if len(cycle) > 1 and cycle[0] == cycle[-1]:
                cycle.pop()
            raise cycle_error("The activities wait for each other in a cycle: {}.", cycle) from None
        return graph

    def _pausing(self) -> list[Any]:
        """The activities where it matters that a link may delay the finish but not the start."""
        held = {k for k, link in self._links if link.kind[1] == "F"}
        leading = {self._positions[link.activity] for _, link in self._links if link.kind[0] == "S"}
        return [self.activities[k] for k in sorted(held & leading)]


def _read_links(
    given: Any, known: dict[Any, Any], position: int, faults: Faults
) -> tuple[Link, ...]:
    if isinstance(given, str) and given not in known:
        given = [text for text in re.split("[,;]", given) if text.strip()]
    elif isinstance(given, str | Link) or not isinstance(given, Iterable):
        given = [] if is_missing(given) else [given]
    links = []
    for entry in given:
        try:
            links.append(_read_link(entry, known))
        except ValueError as error:
            faults.add(position, "predecessors", str(error))
    return tuple(dict.fromkeys(links))


def _read_link(entry: Any, known: dict[Any, Any]) -> Link:
    link = entry if isinstance(entry, Link) else Link(entry)
    if isinstance(entry, str) and entry not in known:
        try:
            link = parse_link(entry, known) or link
        except ValueError:
            raise ValueError(f"the lag in {show(entry)} is no number.") from None
    if not isinstance(link.activity, Hashable) or link.activity not in known:
        raise ValueError(f"the predecessor {show(link.activity)} is no known activity.")
    if link.kind not in KINDS:
        raise ValueError(f"the link type is {show(link.kind)}, but must be FS, SS, FF or SF.")
    if not (isinstance(link.lag, numbers.Real) and abs(link.lag) <= LARGEST):
        raise ValueError(f"the lag after {show(link.activity)} must be a finite number.")
    return Link(known[link.activity], link.kind, float(link.lag) + 0.0)
