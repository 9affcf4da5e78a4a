"""Branch and bound for a partition of a small component into groups that waste little enough.

It is a search for an exact cover. Each node takes the order that is in the fewest candidates, and
keeps for each child only the candidates that still fit.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.consolidation.book import Mixed, new_mixed
from robustfast_kernels.consolidation.candidates import SmallBook
from robustfast_kernels.consolidation.group_tree import (
    LARGEST_GROUP,
    Trees,
    find_trees,
    new_trees,
    write_tree,
)
from robustfast_kernels.runtime.arrays import (
    ByteArray,
    IndexArray,
    IntArray,
    RecordArray,
    record,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel

_UNTRIED, _HAS_TREE, _HAS_NONE = 0, 1, 2

_JUDGED_AT_ONCE = 8
"""A larger group is taken on trust until a partition is complete. That is mostly never, and finding
its tree costs more than the search below it."""

_STATE = record(
    depth=np.int64,  # below 0 once the search is over
    made=np.int64,  # the mixed batches of the partition found, or -1
    doubtful=np.bool_,  # whether a partition may have been passed over
)
_NODE = record(
    left=np.int64,  # the orders that are in no group yet
    slack=np.int64,
    first=np.int64,  # its candidates lie in the pool from here
    end=np.int64,
    cursor=np.int64,
    order=np.int64,  # to branch on; -1 until it is chosen
    group=np.int64,  # of the child that is being searched
)
_FAILURE = record(left=np.int64, slack=np.int64)

_FAILURE_BITS = 17
"""The table of failures has 2 to this power slots. A search of seconds has about as many nodes."""

_MOST_POOL = 2**23
"""The candidates of all open nodes together, in 32 MB. That is eight of the longest lists."""


class Partition(NamedTuple):
    state: RecordArray
    nodes: RecordArray
    groups: RecordArray  # the candidates, by rising waste
    verdicts: ByteArray
    pool: IndexArray
    failures: RecordArray
    tally: IntArray  # for each order, its candidates and the least share of waste among them
    trees: Trees
    mixed: Mixed


def new_partition(orders: int, groups: RecordArray, slack: int) -> Partition:
    room = min((orders + 1) * len(groups), _MOST_POOL)
    pool, nodes = np.empty(room, np.uint32), np.empty(orders + 1, _NODE)
    pool[: len(groups)] = np.arange(len(groups))
    nodes[0] = 2**orders - 1, slack, 0, len(groups), 0, -1, 0
    return Partition(
        np.array([(0, -1, False)], _STATE),
        nodes,
        groups[np.argsort(groups["waste"], kind="stable")],
        np.zeros(len(groups), np.uint8),
        pool,
        np.zeros(2**_FAILURE_BITS, _FAILURE),
        np.empty((orders, 2), np.int64),
        new_trees(),
        new_mixed(orders),
    )


@kernel
def advance_partition(book: SmallBook, search: Partition, step_limit: int) -> int:
    """Search until a partition is found or none is left. Returns the steps taken."""
    state, done = search.state[0], 0
    while state.depth >= 0 and done < step_limit:
        node = search.nodes[state.depth]
        done += 10
        if node.left == 0:
            done += _conclude(book, search)
        elif node.order < 0:
            done += _choose_order(search)
        elif node.cursor == node.end:
            failure = search.failures[_slot(node.left)]
            failure.left, failure.slack = node.left, node.slack
            state.depth -= 1
        else:
            node.group = search.pool[node.cursor]
            node.cursor += 1
            if search.groups[node.group].members >> node.order & 1:
                done += _try_group(book, search)
    return done


@inline
def _slot(left: int) -> int:
    """Fibonacci hashing."""
    return unsigned(left) * unsigned(0x9E3779B97F4A7C15) >> unsigned(64 - _FAILURE_BITS)


@inline
def _size(members: int) -> int:
    size = 0
    while members:
        members, size = members & (members - 1), size + 1
    return size


@helper
def _choose_order(search: Partition) -> int:
    node, tally, done = search.nodes[search.state[0].depth], search.tally, 100
    for order in range(len(tally)):
        tally[order, 0], tally[order, 1] = 0, 2**62
    for place in range(node.first, node.end):
        group = search.groups[search.pool[place]]
        members, size = group.members, _size(group.members)
        share = (group.waste << 6) // size if group.waste < 2**50 else 0  # in 64ths, rounded down
        done += 10 + 3 * size
        while members:
            order = trailing_zeros(members)
            members &= members - 1
            tally[order, 0], tally[order, 1] = tally[order, 0] + 1, min(tally[order, 1], share)
    least_waste = 0
    for order in range(len(tally)):
        if node.left >> order & 1:
            least_waste += tally[order, 1] if tally[order, 0] else 0
            if node.order < 0 or tally[order, 0] < tally[node.order, 0]:
                node.order = order
    # A group's waste is the sum of its orders' shares, and none can have less than its least.
    node.cursor = node.end if (least_waste + 63) >> 6 > node.slack else node.first
    return done


@helper
def _try_group(book: SmallBook, search: Partition) -> int:
    state, pool, done = search.state[0], search.pool, 0
    node, child = search.nodes[state.depth], search.nodes[state.depth + 1]
    members = search.groups[node.group].members
    child.left, child.slack = node.left ^ members, node.slack - search.groups[node.group].waste
    # The same orders were left before, with as much slack, and could not be parted into groups.
    failure = search.failures[_slot(child.left)]
    if child.left and failure.left == child.left and failure.slack >= child.slack:
        return done
    done += _judge(book, search, node.group, _JUDGED_AT_ONCE)
    if search.verdicts[node.group] == _HAS_NONE:
        return done
    if 2 * node.end - node.first > len(pool):
        state.doubtful = True
        return done
    child.first, child.end, child.order = node.end, node.end, -1
    for place in range(node.first, node.end):
        other = search.groups[pool[place]]
        if other.waste > child.slack:
            break
        pool[child.end] = pool[place]
        child.end += (other.members & members == 0) & (search.verdicts[pool[place]] != _HAS_NONE)
        done += 2
    state.depth += 1
    return done


@helper
def _judge(book: SmallBook, search: Partition, group: int, largest: int) -> int:
    """Find out whether the group has a tree, if that is unknown and it is no larger than this."""
    members, size = search.groups[group].members, _size(search.groups[group].members)
    if search.verdicts[group] != _UNTRIED or size > largest:
        return 0
    done = find_trees(book, members, size, search.trees)
    has_tree = search.trees.subsets[(1 << size) - 1].roots != 0
    search.verdicts[group] = _HAS_TREE if has_tree else _HAS_NONE
    return done


@helper
def _conclude(book: SmallBook, search: Partition) -> int:
    """Write the partition's batches, or go back to its first group that has no known tree."""
    state, made, done = search.state[0], 0, 0
    for depth in range(state.depth):
        group = search.nodes[depth].group
        done += _judge(book, search, group, LARGEST_GROUP)
        if search.verdicts[group] != _HAS_TREE:
            state.doubtful |= search.verdicts[group] == _UNTRIED
            state.depth = depth
            return done
    for depth in range(state.depth):
        members = search.groups[search.nodes[depth].group].members
        done += find_trees(book, members, _size(members), search.trees)
        made = write_tree(book, _size(members), search.trees, search.mixed, made)
    state.made, state.depth = made, -1
    return done
