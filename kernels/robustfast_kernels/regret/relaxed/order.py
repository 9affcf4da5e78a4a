"""A sequence of the arcs in which known paths run forwards, as far as they agree."""

import numpy as np

from robustfast_kernels.graph.network import OutArcs
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import helper, inline, kernel


@kernel
def respect_turns(
    after: OutArcs, before: OutArcs, last_used: IntArray, times: FloatArray
) -> IndexArray:
    """Shift the arcs' ``times`` until no turn goes back. Returns an order that settles ties.

    A *turn* is two arcs in a row, and here an arc of ``after`` and ``before``. Of each cycle of
    turns, the one that was used longest ago is given up.
    """
    count = len(times)
    waiting, order = np.empty(count, np.int64), np.empty(count + 1, np.uint32)
    given_up, seen = np.zeros(len(last_used), np.bool_), np.zeros(count, np.int64)
    late, queued, stuck, cycles = np.empty(count), 0, 0, 0
    for arc in range(count):
        waiting[arc], late[arc] = before.indptr[arc + 1] - before.indptr[arc], times[arc]
        order[queued] = arc
        queued += waiting[arc] == 0
    for done in range(count):
        while done == queued:
            while waiting[stuck] == 0:
                stuck += 1
            cycles += 1
            turn, freed = _oldest_on_a_cycle(
                before, last_used, given_up, waiting, seen, stuck, cycles
            )
            given_up[turn], waiting[freed], order[queued] = True, waiting[freed] - 1, freed
            queued += waiting[freed] == 0
        for place in range(after.indptr[order[done]], after.indptr[order[done] + 1]):
            if not given_up[after.ids[place]]:
                later = after.heads[place]
                late[later] = max(late[later], late[order[done]])
                waiting[later], order[queued] = waiting[later] - 1, later
                queued += waiting[later] == 0
    for arc in order[count - 1 :: -1]:
        for place in range(after.indptr[arc], after.indptr[arc + 1]):
            if not given_up[after.ids[place]]:
                times[arc] = min(times[arc], times[after.heads[place]])
    for arc in range(count):
        times[arc] = (times[arc] + late[arc]) / 2
    return order[:count]


@helper
def _oldest_on_a_cycle(
    before: OutArcs,
    last_used: IntArray,
    given_up: BoolArray,
    waiting: IntArray,
    seen: IntArray,
    arc: int,
    stamp: int,
) -> tuple[int, int]:
    """The turn, and the arc that it holds up. Walking back from an arc that waits must loop."""
    while seen[arc] != stamp:
        seen[arc] = stamp
        arc = signed(before.heads[_awaited(before, given_up, waiting, arc)])
    first, oldest, freed = arc, -1, -1
    while oldest < 0 or arc != first:
        place = _awaited(before, given_up, waiting, arc)
        if oldest < 0 or last_used[before.ids[place]] < last_used[oldest]:
            oldest, freed = signed(before.ids[place]), arc
        arc = signed(before.heads[place])
    return oldest, freed


@inline
def _awaited(before: OutArcs, given_up: BoolArray, waiting: IntArray, arc: int) -> int:
    place = signed(before.indptr[arc])
    while given_up[before.ids[place]] or waiting[before.heads[place]] == 0:
        place += 1
    return place
