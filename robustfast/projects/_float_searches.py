"""The searches for both ends of each activity's total float, as `Budget.rounds` takes them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from robustfast.paths import Routes
from robustfast.projects._events import Events
from robustfast_kernels.risk.leads import STEPS_AN_ARC, Side, fill_landmarks, new_side
from robustfast_kernels.risk.least_float import Jobs, new_searches, search_least_floats
from robustfast_kernels.risk.most_float import most_float_of_pair, most_floats
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray, aligned
from robustfast_kernels.runtime.simd import LANES

_TABLE_BYTES = 2**26
"""For the landmarks. Up to about 2,000 activities, every node where links meet is then one."""

_SLICE = 200_000
"""The steps of one kernel call: short beside a round, and long beside the call itself."""

_GROWTH = 16
"""A search that gave up is begun again with this many times the tries, so little is done twice."""

_LABELS = (8, 64, 512)
_MOST_LABEL_STEPS = 2e9
"""A pass over pairs of leads cannot pause, so it gets no room that could take longer than this."""


class Ends(NamedTuple):
    """For each activity, what is known of its least and its most float."""

    least: FloatArray  # no float is lower
    least_found: FloatArray
    most_found: FloatArray
    most: FloatArray  # no float is higher


def first_ends(events: Events, scenarios: list[FloatArray]) -> Ends:
    """What a few passes show: the floats in some scenarios, and bounds from the two extremes."""
    low, high = events.times(events.graph.lower), events.times(events.graph.upper)
    each = (events.times(events.weights(durations)) for durations in scenarios)
    floats = np.array([times.length - events.longest_touching(times) for times in each])
    least = np.maximum(low.length - events.longest_touching(high), 0)
    most = high.length - events.longest_touching(low)
    return Ends(least, floats.min(axis=0), floats.max(axis=0), most)


def key_nodes(events: Events) -> IndexArray:
    """For each activity, two nodes of which every chain on it passes one. Mostly they are one."""
    places, routes = events.places, events.routes
    entered = np.diff(routes.into.indptr)[places.finishes] > 1
    left = np.diff(routes.network.indptr)[places.starts] > 1
    first = np.where(entered & ~left, places.finishes, places.starts)
    return np.stack([first, np.where(entered, places.held_finishes, first)], axis=1)


def _side(routes: Routes) -> Side:
    network = routes.network
    return new_side(network.indptr, routes.tails, network.heads, network.lower, network.upper)


class Landmarks:
    """The nodes where links meet that are nearest to being critical, since rivals pass there."""

    def __init__(self, events: Events) -> None:
        self._routes = routes = events.routes
        low, meeting = events.times(events.graph.lower), np.diff(routes.into.indptr) > 1
        meeting[-1] = True
        nodes = np.flatnonzero(meeting)[::-1]
        nodes = nodes[np.argsort(-(low.earliest + low.remaining)[nodes], kind="stable")]
        vectors = min(-(-len(nodes) // LANES), _TABLE_BYTES // (8 * LANES * routes.node_count))
        self.nodes = np.resize(nodes, LANES * max(vectors, 1)).astype(np.uint32)
        self.table = aligned(routes.node_count * len(self.nodes)).reshape(routes.node_count, -1)

    def fill(self, part: int, parts: int) -> Iterator[int]:
        side = _side(self._routes)
        for first in range(LANES * part, len(self.nodes), LANES * parts):
            fill_landmarks(side, self.nodes, first, self.table)
            yield 2 * STEPS_AN_ARC * self._routes.arc_count


def search_least(
    routes: Routes, landmarks: Landmarks, keys: IndexArray, ends: Ends, activities: IntArray
) -> Iterator[int]:
    """Tighten these activities' least floats. Yields the steps taken, after each slice."""
    sides, (rows, places) = (_side(routes), _side(routes.mirrored)), _each_key(keys, activities)
    jobs = Jobs(keys[rows, places], rows.astype(np.uint32), ends.least[rows], ends.least_found)
    firsts, tries = np.flatnonzero(places == 0), 1
    while (jobs.bounds < jobs.found[rows] - routes.rounding).any():
        searches = new_searches(sides[0], tries, routes.rounding)
        own = *sides, landmarks.nodes, landmarks.table, jobs, searches
        while steps := search_least_floats(*own, _SLICE + 20 * len(rows)):
            ends.least[activities] = np.minimum.reduceat(jobs.bounds, firsts)
            yield steps
        tries = min(tries * _GROWTH, 2**62)


def _each_key(keys: IndexArray, activities: IntArray) -> tuple[IntArray, IntArray]:
    own = keys[activities]
    rows, places = np.nonzero(np.stack([own[:, 0] >= 0, own[:, 0] != own[:, 1]], axis=1))
    return activities[rows], places


def search_most(
    routes: Routes, keys: IndexArray, ends: Ends, activities: IntArray
) -> Iterator[int]:
    """Find these activities' most floats. Yields the steps taken, after each vector or pair."""
    sides, most = (_side(routes), _side(routes.mirrored)), np.empty(LANES)

    def still_open(rows: IntArray) -> IntArray:
        return rows[ends.most_found[rows] < ends.most[rows] - routes.rounding]

    is_single = keys[activities, 0] == keys[activities, 1]
    singles, pairs = still_open(activities[is_single]), activities[~is_single]
    for first in range(0, len(singles), LANES):
        rows = singles[first : first + LANES]
        steps = most_floats(*sides, np.resize(keys[rows, 0], LANES), most)
        ends.most[rows] = ends.most_found[rows] = most[: len(rows)]
        yield steps
    for room in _LABELS:
        pairs, counts = still_open(pairs), np.empty(routes.node_count, np.int64)
        if len(pairs) == 0 or routes.arc_count * room**2 > _MOST_LABEL_STEPS:
            return
        labels = np.empty((routes.node_count, room, 3))
        for first in range(0, len(pairs), LANES // 2):
            rows = pairs[first : first + LANES // 2]
            yield most_floats(*sides, np.resize(keys[rows], LANES), most)
            for lane, row in zip(range(0, LANES, 2), rows.tolist(), strict=False):
                known = ends.most_found[row], min(ends.most[row], most[lane], most[lane + 1])
                *better, steps = most_float_of_pair(*sides, lane, *known, labels, counts)
                ends.most_found[row], ends.most[row] = better
                yield steps
