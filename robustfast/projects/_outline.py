"""Summaries: groups of activities that links can refer to as a whole.

A link into a summary's start holds for each activity in it, and so does a link out of its finish.
A link out of its start means its earliest activity, and one into its finish its last. No longest
path can express those two, so they are moved to one activity.
"""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.faults import show, some
from robustfast._core.links import Link, PlainLinks, Predecessors
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray, IntArray

TOP = -1
MOST_LEVELS = 200
"""Work on an activity's ancestors stays linear in the project only if they are few."""

_MOST_PASSED_ON = 2_000_000


class Summary(NamedTuple):
    """A group of activities. It has no duration of its own, and is never part of a chain.

    Parameters
    ----------
    members : iterable
        The names of the activities and of the other summaries that lie directly within it.
    predecessors : list, optional
        What the group as a whole waits for, spelt as for an activity.
    """

    members: Iterable[Hashable]
    predecessors: Predecessors = ()


class Relation(NamedTuple):
    """A link between two rows. The activities are the first rows, and the summaries follow."""

    earlier: int
    later: int
    link: Link


class Relations(Sequence[Relation]):
    """Links in columns. Tails and heads are events: twice the row, plus one for a finish."""

    def __init__(
        self, names: Sequence[Hashable], tails: IntArray, heads: IntArray, lags: FloatArray
    ) -> None:
        self._names, self.tails, self.heads, self.lags = names, tails, heads, lags

    @classmethod
    def of(cls, names: Sequence[Hashable], relations: Sequence[Relation]) -> "Relations":
        if isinstance(relations, Relations):
            return relations
        tails = np.array([2 * r.earlier + (r.link.kind[0] == "F") for r in relations], np.int64)
        heads = np.array([2 * r.later + (r.link.kind[1] == "F") for r in relations], np.int64)
        return cls(names, tails, heads, np.array([r.link.lag for r in relations], np.float64))

    @classmethod
    def of_plain(cls, names: Sequence[Hashable], links: PlainLinks) -> "Relations":
        """Each link once."""
        tails, heads = 2 * links.earlier.astype(np.int64) + 1, 2 * links.later.astype(np.int64)
        if (np.diff(np.sort(keys := heads << 32 | tails, kind="stable")) == 0).any():
            firsts = np.sort(np.unique(keys, return_index=True)[1])
            tails, heads = tails[firsts], heads[firsts]
        return cls(names, tails, heads, np.zeros(len(tails)))

    def __len__(self) -> int:
        return len(self.lags)

    def __getitem__(self, place: Any) -> Any:
        tail, head = self.tails.item(place), self.heads.item(place)
        kind: Any = "SF"[tail % 2] + "SF"[head % 2]
        link = Link(self._names[tail // 2], kind, self.lags.item(place))
        return Relation(tail // 2, head // 2, link)


class Outline:
    """Which summary each row lies in."""

    def __init__(
        self, names: Sequence[Hashable], activities: int, members: list[list[int]]
    ) -> None:
        self.names, self.activities, self._members = names, activities, members
        self.parents = [TOP] * len(names)
        for summary, rows in enumerate(members, activities):
            if not rows:
                raise InputError(f"The summary {show(names[summary])} has no members.")
            for row in rows:
                if self.parents[row] != TOP:
                    raise InputError(f"{show(names[row])} is a member of a summary twice.")
                self.parents[row] = summary
        level = [row for row in range(activities, len(names)) if self.parents[row] == TOP]
        self.top_down: list[int] = []
        """The summaries, each before those within it."""
        for _ in range(MOST_LEVELS):
            self.top_down += level
            level = [row for each in level for row in self.members(each) if row >= activities]
        if stray := set(range(activities, len(names))) - set(self.top_down):
            raise InputError(
                f"The summary {show(names[min(stray)])} lies within itself, or within more than "
                f"{MOST_LEVELS} others."
            )

    def members(self, summary: int) -> list[int]:
        return self._members[summary - self.activities]

    def ancestry(self, row: int) -> list[int]:
        """The row and the summaries round it."""
        rows = []
        while row != TOP:
            rows.append(row)
            row = self.parents[row]
        return rows

    def within(self, summary: int) -> list[int]:
        """Every row in the summary, at any depth, each before its own members."""
        rows = list(self.members(summary))
        for row in rows:
            rows += self.members(row) if row >= self.activities else ()
        return rows

    def demand_apart(self, relations: Iterable[Relation]) -> None:
        for relation in relations:
            for inner, outer in (
                (relation.earlier, relation.later),
                (relation.later, relation.earlier),
            ):
                if outer >= self.activities and outer in self.ancestry(inner):
                    raise InputError(
                        f"{show(self.names[inner])} is linked with {show(self.names[outer])}, the "
                        "summary that it lies in. Link it to an activity instead."
                    )

    def needs_an_activity(self, relation: Relation) -> bool:
        leaves_start = relation.earlier >= self.activities and relation.link.kind[0] == "S"
        return leaves_start or (relation.later >= self.activities and relation.link.kind[1] == "F")


def move_to_activities(
    outline: Outline,
    relations: list[Relation],
    has_floor: Sequence[bool],
    planned_times: Callable[[list[Relation]], tuple[FloatArray, FloatArray]],
) -> tuple[list[Relation], list[str]]:
    """Give the links that need one an activity, and say where the choice is an assumption.

    ``planned_times`` gives each activity's start and finish under the links that it is given.
    """
    if not any(map(outline.needs_an_activity, relations)):
        return relations, []
    ends = _Ends(outline, relations, has_floor)
    times = planned_times(
        [relation for relation in relations if not outline.needs_an_activity(relation)]
    )
    chosen: dict[tuple[int, str], int] = {}
    assumed: dict[str, list[Hashable]] = {"S": [], "F": []}

    def activity(row: int, end: str) -> int:
        if row >= outline.activities and (row, end) not in chosen:
            rows = ends.firsts(row) if end == "S" else ends.lasts(row)
            pick = min if end == "S" else max
            chosen[row, end] = pick(rows, key=times[end == "F"].item)
            assumed[end] += [outline.names[row]] * (len(rows) > 1)
        return chosen.get((row, end), row)

    moved = [
        Relation(
            activity(relation.earlier, "S") if relation.link.kind[0] == "S" else relation.earlier,
            activity(relation.later, "F") if relation.link.kind[1] == "F" else relation.later,
            relation.link,
        )
        for relation in relations
    ]
    words = {"S": ("leaves the start", "starts first"), "F": ("holds the finish", "finishes last")}
    return moved, [
        f"A link {words[end][0]} of the summary {some(names)}. It is taken to mean the activity "
        f"that {words[end][1]} at the likely durations, though at others that may be another."
        for end, names in assumed.items()
        if names
    ]


def links_of_leaves(outline: Outline, relations: Sequence[Relation]) -> Iterator[Relation]:
    """The same links among activities alone, once `move_to_activities` has been applied."""
    ends, count = _Ends(outline, relations, [True] * outline.activities), 0
    firsts, lasts = functools.cache(ends.firsts), functools.cache(ends.lasts)
    for earlier, later, link in relations:
        tails = [earlier] if earlier < outline.activities else lasts(earlier)
        heads = [later] if later < outline.activities else firsts(later)
        if (count := count + len(tails) * len(heads)) > len(relations) + _MOST_PASSED_ON:
            raise InputError(
                f"The links of summaries such as {show(outline.names[later])} stand for more than "
                f"{_MOST_PASSED_ON:,} links. Put a milestone between them."
            )
        yield from (Relation(tail, head, link) for tail in tails for head in heads)


class _Ends:
    """The activities that can be a summary's first or last, whatever the durations."""

    def __init__(
        self, outline: Outline, relations: Sequence[Relation], has_floor: Sequence[bool]
    ) -> None:
        self._outline, self._has_floor = outline, has_floor
        self._into: list[list[Relation]] = [[] for _ in outline.names]
        self._out: list[list[Relation]] = [[] for _ in outline.names]
        for relation in relations:
            self._into[relation.later].append(relation)
            self._out[relation.earlier].append(relation)

    def firsts(self, summary: int) -> list[int]:
        outline = self._outline
        inside = {*(rows := outline.within(summary))}
        held, free = {summary: False}, {summary: True}
        for row in rows:
            parent, relations = outline.parents[row], self._into[row]
            # A row that starts no sooner than another in the summary need not be the first.
            held[row] = held[parent] or any(
                relation.earlier in inside
                and relation.link.kind[1] == "S"
                and relation.link.lag >= 0
                for relation in relations
            )
            free[row] = free[parent] and not relations
        activities = [row for row in rows if row < outline.activities]
        # An activity that waits for nothing but the summary starts with it, and none is sooner.
        at_once = [row for row in activities if free[row] and not self._has_floor[row]]
        return at_once[:1] or [row for row in activities if not held[row]] or activities

    def lasts(self, summary: int) -> list[int]:
        outline = self._outline
        inside = {*(rows := outline.within(summary))}
        followed = {summary: False}
        for row in rows:
            # A row that another in the summary finishes no sooner than need not be the last.
            followed[row] = followed[outline.parents[row]] or any(
                relation.later in inside and relation.link.kind[0] == "F" and relation.link.lag >= 0
                for relation in self._out[row]
            )
        activities = [row for row in rows if row < outline.activities]
        return [row for row in activities if not followed[row]] or activities
