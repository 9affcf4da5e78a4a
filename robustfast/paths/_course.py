"""Laying out a course for the relaxed sweep, and reading its legs as arcs again."""

from collections.abc import Generator
from typing import Any

import numpy as np

from robustfast._core.budget import SLICE
from robustfast.paths._routes import Routes
from robustfast_kernels.graph.order import group_by_tail
from robustfast_kernels.graph.tree import new_tree
from robustfast_kernels.regret.relaxed.course import Outlook, list_legs, list_moves, new_legs
from robustfast_kernels.regret.relaxed.labels import Course
from robustfast_kernels.runtime.arrays import (
    NONE,
    BoolArray,
    IndexArray,
    IntArray,
    RecordArray,
    freeze,
)
from robustfast_kernels.runtime.simd import LANES


class OutOfRoom(Exception):
    """The relaxed search would pass its share of the memory limit."""


def with_room(array: Any, used: int, needed: int, memory: float) -> Any:
    """The first ``used`` items, in an array of at least ``needed`` and at most ``memory`` bytes."""
    if needed <= len(array):
        return array
    if (most := min(int(memory) // array.itemsize, NONE)) < needed:
        raise OutOfRoom
    larger = np.empty(min(2 * needed, most), array.dtype)
    larger[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return larger


class Layout:
    """``courses`` are the two directions. ``least`` has a bound for each leg."""

    def __init__(
        self,
        moves: RecordArray,
        stops: IntArray,
        legs: RecordArray,
        hops: RecordArray,
        columns: int,
    ) -> None:
        self._legs, self._hops, self.least = legs, hops, np.zeros(len(legs))
        self.stride = -(-columns // LANES) * LANES
        back_moves, back_legs = (
            moves.take(np.arange(len(moves))[::-1]),
            legs.take(np.arange(len(legs))),
        )
        for one, other in ("tail", "head"), ("head", "tail"):
            for field in "{}", "frees_{}":
                back_moves[field.format(one)] = moves[field.format(other)][::-1]
            back_legs[one] = len(stops) - 1 - legs[other]
        is_shared = legs["shared"] != NONE
        back_legs["shared"][is_shared] = len(moves) - 1 - legs["shared"][is_shared]
        self.courses = (
            self._course(moves, stops, legs),
            self._course(back_moves, len(moves) - stops[::-1], back_legs),
        )

    def _course(self, moves: RecordArray, stops: IntArray, legs: RecordArray) -> Course:
        into = group_by_tail(len(stops), legs["head"].copy(), legs["tail"].copy())
        return freeze(Course(moves, stops, into.indptr, legs.take(into.ids), into.ids, self.stride))

    def walk(self, legs: IndexArray) -> IndexArray:
        """The arcs of these legs, which go from the source to the target."""
        own, places, jumped = self._legs.take(legs), [], []
        for place in np.flatnonzero(own["hop"])[::-1].tolist():
            hop = own["hop"][place]
            while hop:
                places.append(place + 1)
                jumped.append(self._hops["via"][hop])
                hop = self._hops["parent"][hop]
        arcs = np.insert(own["arc"], places[::-1], jumped[::-1]) if places else own["arc"]
        return np.asarray(arcs[arcs != NONE])

    def open_arcs(self, count: int, to_beat: float) -> BoolArray:
        """Those that a better path may use. A jump stands for every way within its leg's slack."""
        kept = np.flatnonzero((self.least < to_beat) & (self._legs["arc"] != NONE))
        legs, hops, slack = self._legs.take(kept), self._hops[1:], to_beat - self.least[kept]
        is_open, floors, jumps = np.zeros(count, np.bool_), np.full(count, np.inf), legs["hop"] > 0
        is_open[legs["arc"]] = True
        np.minimum.at(
            floors, legs["arc"][jumps], (self._hops["length"][legs["hop"]] - slack)[jumps]
        )
        is_open[hops["via"][hops["length"] >= floors[hops["after"]]]] = True
        return is_open


def lay_out(
    routes: Routes, sequence: IndexArray, allowed: BoolArray, outlook: Outlook, memory: float
) -> Generator[int, None, Layout]:
    """It yields its steps. ``allowed`` marks the arcs that the rival may use."""
    network, tails = routes.network, routes.tails
    is_used = (allowed | (outlook.weights > -np.inf)) & (tails != network.heads)
    sequence = sequence[is_used[sequence]]
    moves, numbers, columns = list_moves(network, tails, sequence, allowed)
    made, tree = new_legs(network), new_tree(network)
    counts, spare = made.counts[0], 0 if routes.acyclic else len(sequence)
    while counts["time"] <= len(sequence):
        legs, hops = int(counts["legs"]), max(int(counts["hops"]), 1)
        # The legs are copied three times, and an array that grows is held twice.
        made = made._replace(
            legs=with_room(
                made.legs, legs, max(legs, len(sequence) // 2) + routes.node_count + 2, memory / 8
            ),
            hops=with_room(made.hops, hops, hops + spare, memory / 3),
        )
        yield list_legs(network, tails, sequence, numbers, outlook, tree, made, SLICE // 4)
    yield 60 * routes.arc_count + 100 * int(counts["legs"])
    stops, filled = made.stops[: counts["stops"]], made.legs[: counts["legs"]]
    return Layout(moves, stops, filled, made.hops[: counts["hops"]], columns)
