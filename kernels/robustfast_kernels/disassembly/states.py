"""The graph of a product's disassembly states.

Parts and joints are bits of a mask. A state is the set of joints cut, since that fixes the
subassemblies, with those joints of the last operation that can change the next one's cost.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.runtime.arrays import (
    IndexArray,
    IntArray,
    RecordArray,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel

MOST_BITS = 62
RUNNING, FINISHED, TOO_MANY = range(3)

_COUNTS = record(done=np.int64, states=np.int64, operations=np.int64)


class Liaisons(NamedTuple):
    joints_at: IntArray  # for each part
    ends: IntArray  # for each joint, its two parts
    waiting: IntArray  # for each rule, the joint that waits
    any_of: IntArray  # until one of these is cut
    remembered: int  # the joints that a sequence-dependent cost follows


class StateGraph(NamedTuple):
    counts: RecordArray
    cut: IntArray
    last: IntArray
    tails: IndexArray
    heads: IndexArray
    table: IndexArray  # open addressing; a state's number plus one


def new_state_graph(most_states: int, most_operations: int) -> StateGraph:
    return StateGraph(
        np.array([(0, 1, 0)], _COUNTS),
        np.zeros(most_states, np.int64),
        np.zeros(most_states, np.int64),
        np.empty(most_operations, np.uint32),
        np.empty(most_operations, np.uint32),
        np.zeros(2 << most_states.bit_length(), np.uint32),
    )


@kernel
def advance_states(product: Liaisons, graph: StateGraph, step_limit: int) -> int:
    """List the operations of further states, breadth first, for about ``step_limit`` steps."""
    counts, parts = graph.counts[0], len(product.joints_at)
    joined, glued = np.empty(parts, np.int64), np.empty(parts, np.int64)
    stack = np.empty((2 * parts + 2, 2), np.int64)
    while counts.done < counts.states:
        if step_limit <= 0:
            return RUNNING
        cut, blocked = graph.cut[counts.done], 0
        for rule in range(len(product.waiting)):
            if not cut & product.any_of[rule]:
                blocked |= product.waiting[rule]
        _neighbours(product, ~cut, joined)
        _neighbours(product, blocked & ~cut, glued)
        before, unseen = counts.operations, (1 << parts) - 1
        while unseen:
            subassembly = _flood(joined, unseen & -unseen, unseen)
            unseen &= ~subassembly
            if not _add_splits(product, graph, subassembly, joined, glued, stack):
                return TOO_MANY
        step_limit -= 20 * parts * (1 + counts.operations - before)
        counts.done += 1
    return FINISHED


@helper
def _add_splits(
    product: Liaisons,
    graph: StateGraph,
    whole: int,
    joined: IntArray,
    glued: IntArray,
    stack: IntArray,
) -> bool:
    """Add each way to part ``whole`` into two connected sides; false if there is no room.

    One side grows from the lowest part. Each neighbour either joins it or is barred from it, and
    a choice ends at once if the barred parts fall apart, so the time for each split is polynomial.
    """
    stack[0, 0], stack[0, 1] = _flood(glued, whole & -whole, whole), 0
    size = 1
    while size:
        size -= 1
        side, barred = stack[size, 0], stack[size, 1]
        if barred:
            other = _flood(joined, barred & -barred, whole & ~side)
            if barred & ~other:
                continue
            side = whole & ~other
        undecided = _union(joined, side) & ~side & ~barred
        if undecided:
            group = _flood(glued, undecided & -undecided, whole)
            stack[size, 0], stack[size, 1] = side, barred | group
            stack[size + 1, 0], stack[size + 1, 1] = side | group, barred
            size += 2
        elif barred:
            joints = _union(product.joints_at, side) & _union(product.joints_at, whole & ~side)
            if not _add_operation(graph, joints, joints & product.remembered):
                return False
    return True


@helper
def _add_operation(graph: StateGraph, joints: int, last: int) -> bool:
    counts, table = graph.counts[0], graph.table
    cut = graph.cut[counts.done] | joints
    mixed = unsigned(cut) * unsigned(0x9E3779B97F4A7C15) + unsigned(last)
    mixed = (mixed ^ (mixed >> unsigned(32))) * unsigned(0xBF58476D1CE4E5B9)
    slot = signed(mixed >> unsigned(32)) & (len(table) - 1)
    while table[slot] and (graph.cut[table[slot] - 1], graph.last[table[slot] - 1]) != (cut, last):
        slot = (slot + 1) & (len(table) - 1)
    if not table[slot]:
        if counts.states == len(graph.cut):
            return False
        graph.cut[counts.states], graph.last[counts.states] = cut, last
        counts.states += 1
        table[slot] = counts.states
    if counts.operations == len(graph.tails):
        return False
    graph.tails[counts.operations], graph.heads[counts.operations] = counts.done, table[slot] - 1
    counts.operations += 1
    return True


@inline
def _neighbours(product: Liaisons, joints: int, neighbours: IntArray) -> None:
    for part in range(len(neighbours)):
        neighbours[part] = _union(product.ends, product.joints_at[part] & joints)


@inline
def _union(masks: IntArray, members: int) -> int:
    union = 0
    while members:
        union |= masks[trailing_zeros(members)]
        members &= members - 1
    return union


@inline
def _flood(neighbours: IntArray, start: int, within: int) -> int:
    reached = new = start
    while new:
        new = _union(neighbours, new) & within & ~reached
        reached |= new
    return reached
