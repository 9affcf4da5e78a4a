"""The least float: the path through a node that can come closest to being the longest.

This is NP-hard (Chanas and Zieliński), but only because the path has two halves. Once the half
before the node is fixed, one pass finds the best half after it, and the other way round. So the
search branches backwards from the node, on the first half alone.

A part of that half gives a bound, since more of it only adds places at which a rival may leave. For
the rest of it, a table says how far ahead a rival must be at some *landmarks*, whichever way the
rest goes. Each of the eight lanes runs its own depth-first search.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.risk.leads import STEPS_AN_ARC, Side, clear_marks, least_leads
from robustfast_kernels.runtime.arrays import (
    FloatArray,
    IndexArray,
    RecordArray,
    record,
    signed,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.simd import LANES

IDLE = -1
_LANE = record(job=np.int64, depth=np.int64, open=np.int64, tries=np.int64, bound=np.float64)
_BRANCH = record(depth=np.uint32, arc=np.uint32, bound=np.float64)
_QUEUE = record(next=np.int64, most_tries=np.int64, rounding=np.float64)


class Jobs(NamedTuple):
    """A job is a node to search from. An activity has one or two, and they share what is found."""

    keys: IndexArray
    activities: IndexArray
    bounds: FloatArray  # for each job
    found: FloatArray  # for each activity


class Searches(NamedTuple):
    queue: RecordArray
    lanes: RecordArray
    paths: IndexArray  # for each lane, the mirrored arcs from its node backwards
    branches: RecordArray  # for each lane, the stack of those that are still to try


def new_searches(ahead: Side, most_tries: int, rounding: float) -> Searches:
    """A job is given up once it has been bounded ``most_tries`` times."""
    lanes, arcs = np.zeros(LANES, _LANE), len(ahead.heads)
    lanes["job"] = IDLE
    return Searches(
        np.array([(0, most_tries, rounding)], _QUEUE),
        lanes,
        np.empty((LANES, len(ahead.indptr)), np.uint32),
        np.empty((LANES, arcs), _BRANCH),
    )


@kernel
def search_least_floats(
    ahead: Side,
    behind: Side,
    landmarks: IndexArray,
    table: FloatArray,
    jobs: Jobs,
    searches: Searches,
    step_limit: int,
) -> int:
    """Work for about ``step_limit`` steps, and return those taken: 0 once every job has ended."""
    steps = 0
    while steps < step_limit and _fill_lanes(jobs, searches):
        clear_marks(behind)
        clear_marks(ahead)
        for lane in range(LANES):
            if searches.lanes[lane].job != IDLE:
                _mark_first_half(behind, landmarks, table, jobs, searches, lane)
        least_leads(behind)
        for lane in range(LANES):
            if searches.lanes[lane].job != IDLE:
                _mark_second_half(ahead, behind, jobs.keys[searches.lanes[lane].job], lane)
        least_leads(ahead)
        for lane in range(LANES):
            if searches.lanes[lane].job != IDLE:
                _branch(ahead, behind, jobs, searches, lane)
                _next_branch(jobs, searches, lane)
        steps += 2 * STEPS_AN_ARC * len(ahead.heads) + LANES * (len(landmarks) + 100)
    return steps


@helper
def _fill_lanes(jobs: Jobs, searches: Searches) -> bool:
    queue, busy = searches.queue[0], False
    for lane in range(LANES):
        own = searches.lanes[lane]
        while own.job == IDLE and queue.next < len(jobs.keys):
            if jobs.bounds[queue.next] < jobs.found[jobs.activities[queue.next]] - queue.rounding:
                own.job, own.bound = queue.next, jobs.bounds[queue.next]
                own.depth = own.open = own.tries = 0
            queue.next += 1
        busy |= own.job != IDLE
    return busy


@inline
def _raise_mark(side: Side, node: int, lane: int, mark: float) -> None:
    side.marks[LANES * node + lane] = max(side.marks[LANES * node + lane], mark)


@helper
def _mark_first_half(
    behind: Side,
    landmarks: IndexArray,
    table: FloatArray,
    jobs: Jobs,
    searches: Searches,
    lane: int,
) -> None:
    """Mark when a rival can be at each node, counting from the time of the job's own node."""
    own, last = searches.lanes[lane], len(behind.indptr) - 2
    node, time, depth = last - signed(jobs.keys[own.job]), 0.0, 0
    _raise_mark(behind, node, lane, time)
    while depth < own.depth or behind.indptr[node + 1] - behind.indptr[node] == 1:
        if depth >= own.depth:  # there is no choice here
            searches.paths[lane, depth] = behind.indptr[node]
        arc = searches.paths[lane, depth]
        node, time, depth = signed(behind.heads[arc]), time - behind.upper[arc], depth + 1
        _raise_mark(behind, node, lane, time)
    own.depth = depth
    for place in range(len(landmarks)):
        _raise_mark(behind, last - landmarks[place], lane, time + table[last - node, place])


@inline
def _best_arc(side: Side, other: Side, node: int, lane: int) -> int:
    """The arc out of ``node`` by which its least lead on the other side came about."""
    last, best, least = len(side.indptr) - 2, signed(side.indptr[node]), np.inf
    for arc in range(signed(side.indptr[node]), signed(side.indptr[node + 1])):
        lead = other.leads[LANES * (last - side.heads[arc]) + lane] - side.upper[arc]
        if lead < least:
            best, least = arc, lead
    return best


@helper
def _mark_second_half(ahead: Side, behind: Side, key: int, lane: int) -> None:
    node, time = signed(key), 0.0
    _raise_mark(ahead, node, lane, time)
    while node < len(ahead.indptr) - 2:
        arc = _best_arc(ahead, behind, node, lane)
        node, time = signed(ahead.heads[arc]), time - ahead.upper[arc]
        _raise_mark(ahead, node, lane, time)


@helper
def _branch(ahead: Side, behind: Side, jobs: Jobs, searches: Searches, lane: int) -> None:
    own, last, rounding = searches.lanes[lane], len(ahead.indptr) - 2, searches.queue[0].rounding
    key, activity = signed(jobs.keys[own.job]), jobs.activities[own.job]
    jobs.found[activity] = min(jobs.found[activity], ahead.leads[LANES * key + lane])
    bound = max(own.bound, behind.leads[LANES * (last - key) + lane])
    if own.tries == 0:
        jobs.bounds[own.job] = bound
    own.tries += 1
    node, time = last - key, 0.0
    for depth in range(own.depth):
        # A rival gains on a detour here. Some best path has none, so it lies in another branch.
        if behind.marks[LANES * node + lane] > time + rounding:
            return
        arc = searches.paths[lane, depth]
        node, time = signed(behind.heads[arc]), time - behind.upper[arc]
    best = _best_arc(behind, ahead, node, lane)
    first, count = (
        signed(behind.indptr[node]),
        signed(behind.indptr[node + 1] - behind.indptr[node]),
    )
    for turn in range(1, count + 1):  # the best goes on last, so that it is tried first
        branch = searches.branches[lane, own.open]
        branch.depth, branch.arc, branch.bound = (
            own.depth,
            first + (best - first + turn) % count,
            bound,
        )
        own.open += 1


@helper
def _next_branch(jobs: Jobs, searches: Searches, lane: int) -> None:
    own, queue = searches.lanes[lane], searches.queue[0]
    bound = found = jobs.found[jobs.activities[own.job]]
    while own.open:
        own.open -= 1
        branch = searches.branches[lane, own.open]
        if branch.bound >= found - queue.rounding:
            continue
        if own.tries < queue.most_tries:
            searches.paths[lane, branch.depth] = branch.arc
            own.depth, own.bound = branch.depth + 1, branch.bound
            return
        bound = min(bound, branch.bound)
    jobs.bounds[own.job], own.job = bound, IDLE
