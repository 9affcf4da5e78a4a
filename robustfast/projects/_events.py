"""A project as an interval graph, whose nodes are the starts and finishes of its activities.

Activity ``k`` is arc ``k``, from node ``2k`` to node ``2k + 1``. A link is an arc of fixed weight.
A summary that links use gets a node for its start, with an arc to each member's, and likewise for
its finish, so that the graph stays linear in the project.

Without pauses, a link into an activity's finish also pushes its start. Where other links leave that
start, the activity gets two more nodes: the links into its finish arrive at one, and the links out
of its start leave from the other. The arc between those two weighs minus the duration. No path can
use an activity twice, so its two arcs may be taken as independent.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.faults import cycle_error
from robustfast._core.frozen import Frozen, lazy
from robustfast._core.links import spell
from robustfast.errors import CycleError
from robustfast.paths import IntervalGraph, Items, Routes, graph_model
from robustfast.projects._outline import TOP, Outline, Relation, Relations
from robustfast_kernels.graph.build import gather
from robustfast_kernels.runtime.arrays import NONE, BoolArray, FloatArray, IndexArray, IntArray


class Durations(NamedTuple):
    """For each activity: its range, and the times before which it cannot start or finish."""

    lower: FloatArray
    upper: FloatArray
    start_floor: FloatArray
    finish_floor: FloatArray


class Step(NamedTuple):
    """One activity of a chain."""

    activity: int
    link: str  # the one that leads into it, or "" for the first
    counted: bool


class Places(NamedTuple):
    """Where the activities lie in the graph's routes, which number the nodes and arcs anew."""

    arcs: IntArray
    turns: IntArray
    starts: IndexArray
    finishes: IndexArray
    held_finishes: IndexArray  # the node that links into a finish arrive at
    rows: IntArray  # for each node, its activity or summary, or TOP


class Times(NamedTuple):
    """A scenario on the graph's routes."""

    weights: FloatArray
    earliest: FloatArray  # for each node, the longest path to it
    remaining: FloatArray  # and the longest from it

    @property
    def length(self) -> float:
        return float(self.earliest[-1])


class Events(Frozen):
    graph: IntervalGraph
    pauses: bool
    outline: Outline
    relations: Relations  # relation k is the arc after the activities' and k others
    turning: IntArray  # the activities that have an arc from finish to start
    turns: IntArray  # those arcs
    owners: IntArray  # each node's row, or TOP for the source and the target

    def __init__(
        self, outline: Outline, relations: Sequence[Relation], durations: Durations, pauses: bool
    ) -> None:
        count, rows = outline.activities, len(outline.names)
        source, target = 2 * rows, 2 * rows + 1
        relations = Relations.of(outline.names, relations)
        tails, heads, lags = relations.tails, relations.heads, relations.lags
        gate_tails, gate_heads, held, passed_on = _gates(outline, tails, heads, lags)

        starts, finishes = 2 * np.arange(count), 2 * np.arange(count) + 1
        floored = np.flatnonzero(durations.finish_floor > 0)
        pushed = np.isin(finishes, heads) | (durations.finish_floor > 0)
        turning = np.flatnonzero(pushed & np.isin(starts, tails) & (not pauses))
        # Links leave a start at one node and reach a finish at another: its own, or an added one.
        port = np.arange(target + 1)
        added = target + 1 + np.arange(2 * len(turning)).reshape(-1, 2).T
        port[starts[turning]], port[finishes[turning]] = added
        tails = np.where(tails % 2, tails, port[tails])
        heads = np.where(heads % 2, port[heads], heads)

        # An event that some link holds back anyway needs no arc of its own to the project's ends.
        opening = np.flatnonzero(~held[starts] | (durations.start_floor > 0))
        closing = finishes[~passed_on[finishes]]
        groups: list[tuple[Any, ...]] = [
            (starts, finishes, durations.lower, durations.upper),
            (tails, heads, lags, lags),
            (added[1], added[0], -durations.upper[turning], -durations.lower[turning]),
            (source, starts[opening], *[durations.start_floor[opening]] * 2),
            (closing, target, 0.0, 0.0),
            (source, port[finishes[floored]], *[durations.finish_floor[floored]] * 2),
            (starts[turning], added[0], 0.0, 0.0),
            (added[1], finishes[turning], 0.0, 0.0),
            (gate_tails, gate_heads, 0.0, 0.0),
        ]
        columns = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
        owners = np.concatenate([np.arange(2 * rows) // 2, [TOP, TOP], np.repeat(turning, 2)])
        turns = count + len(relations) + np.arange(len(turning))
        self._set(outline=outline, relations=relations, turning=turning, pauses=pauses)
        self._set(turns=turns, owners=owners)
        self._set(graph=self._acyclic_graph(*map(np.concatenate, columns)))

    def _acyclic_graph(self, *arcs: Any) -> IntervalGraph:
        try:
            graph = IntervalGraph(*arcs)
            graph_model(graph).demand_acyclic("A project")
        except CycleError as error:
            events: list[Any] = error.cycle
            rows = [row for row, _ in itertools.groupby(self.owners[events].tolist())]
            cycle = [self.outline.names[row] for row in rows]
            if len(cycle) > 1 and rows[0] == rows[-1]:
                cycle.pop()
            raise cycle_error("The activities wait for each other in a cycle: {}.", cycle) from None
        return graph

    def weights(self, durations: FloatArray) -> FloatArray:
        """The weight of each arc, at one duration for each activity."""
        weights = self.graph.lower.copy()
        weights[: len(durations)], weights[self.turns] = durations, -durations[self.turning]
        return weights

    @lazy
    def routes(self) -> Routes:
        return graph_model(self.graph).routes

    @lazy
    def places(self) -> Places:
        routes, count = self.routes, self.outline.activities
        heads, real = routes.network.heads, np.flatnonzero(routes.ids != NONE)
        positions, rows = np.empty(len(real), np.int64), np.full(routes.node_count, TOP)
        positions[routes.ids[real]] = real
        rows[heads[real]] = self.owners[self.graph.heads[routes.ids[real]]]
        own, turns = positions[:count], positions[self.turns]
        held = heads[own]
        held[self.turning] = routes.tails[turns]
        return Places(own, turns, routes.tails[own], heads[own], held, rows)

    def items(self, peaks: FloatArray) -> Items:
        """How the arcs of the routes depend on the activities, for a simulation."""
        places, count = self.places, self.outline.activities
        follows, backwards = (
            np.full(self.routes.arc_count, count),
            np.zeros(self.routes.arc_count, np.bool_),
        )
        follows[places.arcs], follows[places.turns] = np.arange(count), self.turning
        backwards[places.turns] = True
        rows = places.rows[self.routes.tails]
        return Items(
            count, follows, backwards, np.where((rows == TOP) | (rows > count), count, rows), peaks
        )

    def times(self, weights: FloatArray) -> Times:
        """``weights`` are by the graph's arcs, and the times are by the nodes of its routes."""
        own = gather(weights, self.routes.ids)[0]
        return Times(own, self.routes.longest_from_source(own), self.routes.tree(own).distance)

    def longest_touching(self, times: Times) -> FloatArray:
        """For each activity, the length of the longest chain that it is on."""
        through = times.earliest + times.remaining
        return np.maximum(through[self.places.starts], through[self.places.held_finishes])

    def earliest_times(self, durations: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each activity's earliest start and finish."""
        earliest = self.times(self.weights(durations)).earliest
        start, finish = earliest[self.places.starts], earliest[self.places.finishes]
        is_pushed = (finish > start + durations) & (not self.pauses)
        return np.where(is_pushed, finish - durations, start), finish

    @lazy
    def pausing(self) -> list[int]:
        """The activities where it matters that a link may delay the finish but not the start."""
        held = {relation.later for relation in self.relations if relation.link.kind[1] == "F"}
        leading = {relation.earlier for relation in self.relations if relation.link.kind[0] == "S"}
        return sorted(held & leading) if self.pauses else []

    def steps(self, arcs: Sequence[int]) -> list[Step]:
        """The chain along a path of the graph."""
        steps: list[Step] = []
        link = ""
        for arc in arcs:
            row, spelled, counts = self._meaning(arc)
            link = spelled or link
            if row != TOP:
                steps.append(Step(row, link, False))
            elif counts:
                steps[-1] = steps[-1]._replace(counted=True)
        return steps

    def best_path_through(
        self, activities: Sequence[int], weights: FloatArray, steps: Sequence[Step] | None = None
    ) -> list[int] | None:
        """The longest path whose chain has these activities and, if given, just these ``steps``."""
        # A state is a node, the activities passed, the link being followed, and whether the last
        # activity has counted. The nodes are taken in topological order.
        (order, leaving), tails, heads = self._adjacency, self.graph.tails, self.graph.heads
        source, found = tails[order[0]], None
        best: dict[int, dict[tuple[int, str, bool], tuple[float, Any]]] = defaultdict(dict)
        best[source][0, "", False] = 0.0, None
        for arc in order:
            for (passed, link, counted), (length, trail) in best.get(tails[arc], {}).items():
                row, spelled, counts = self._meaning(arc)
                state = passed, spelled or link, counted or counts
                ends = not leaving[heads[arc]]
                if (
                    steps
                    and passed
                    and (row != TOP or ends)
                    and steps[passed - 1].counted != counted
                ):
                    continue
                if row != TOP:
                    if [row] != list(activities[passed : passed + 1]):
                        continue
                    if steps and steps[passed].link != state[1]:
                        continue
                    state = passed + 1, "", False
                reached, offer = best[heads[arc]], (length + weights[arc], (arc, trail))
                if state not in reached or offer[0] > reached[state][0]:
                    reached[state] = offer
                if ends and passed == len(activities) and (found is None or offer[0] > found[0]):
                    found = offer
        path, trail = [], found and found[1]
        while trail:
            arc, trail = trail
            path.append(arc)
        return path[::-1] or None

    @lazy
    def _adjacency(self) -> tuple[list[int], list[int]]:
        """The arcs in topological order, and how many leave each node."""
        ids = self.routes.ids
        order = ids[ids != NONE]
        return order.tolist(), np.bincount(self.graph.tails, minlength=len(self.owners)).tolist()

    def _meaning(self, arc: int) -> tuple[int, str, bool]:
        """The activity that the arc enters or TOP, the link that it is, and whether it counts."""
        count, tails, heads = self.outline.activities, self.graph.tails, self.graph.heads
        before, row = self.owners[tails[arc]], int(self.owners[heads[arc]])
        number = arc - count
        is_link = 0 <= number < len(self.relations)
        counts = number < 0 or 0 <= number - len(self.relations) < len(self.turning)
        enters = row < count and (is_link or before != row)
        return row if enters else TOP, spell(self.relations[number].link) if is_link else "", counts


def _gates(
    outline: Outline, tails: IntArray, heads: IntArray, lags: FloatArray
) -> tuple[IntArray, IntArray, BoolArray, BoolArray]:
    """The arcs that pass links on between summaries and their members, as tails and heads.

    Also returns which events some link keeps from being before 0, and which it keeps from being
    after the project's end.
    """
    entered, left, held, passed_on = np.zeros((4, 2 * len(outline.names)), np.bool_)
    entered[heads] = left[tails] = held[heads[lags >= 0]] = passed_on[tails[lags >= 0]] = True
    none = np.empty(0, np.int64)
    gate_tails, gate_heads = [none], [none]
    for summary in outline.top_down:
        start, starts = 2 * summary, 2 * np.array(outline.members(summary))
        if entered[start]:
            entered[starts], held[starts] = True, held[starts] | held[start]
            gate_tails.append(np.full(len(starts), start))
            gate_heads.append(starts)
        if left[start + 1]:
            left[starts + 1] = True
            passed_on[starts + 1] |= passed_on[start + 1]
            gate_tails.append(starts + 1)
            gate_heads.append(np.full(len(starts), start + 1))
    return np.concatenate(gate_tails), np.concatenate(gate_heads), held, passed_on
