"""Grouping arcs, and topological order."""

import numpy as np

from robustfast_kernels.graph.network import OutArcs
from robustfast_kernels.runtime.arrays import NONE, IndexArray, freeze, signed, unsigned
from robustfast_kernels.runtime.jit import kernel


def group_by_tail(node_count: int, tails: IndexArray, heads: IndexArray) -> OutArcs:
    """Counting sort of the arcs. O(n + m)."""
    cursor = np.zeros(node_count + 2, np.uint32)
    grouped, ids = np.empty(len(tails), np.uint32), np.empty(len(tails), np.uint32)
    _group(freeze(tails), freeze(heads), cursor, grouped, ids)
    return OutArcs(cursor[:-1], grouped, ids)


@kernel
def _group(
    tails: IndexArray, heads: IndexArray, cursor: IndexArray, grouped: IndexArray, ids: IndexArray
) -> None:
    # Counts sit two places up, so that filling leaves the group starts behind.
    for arc in range(len(tails)):
        cursor[unsigned(tails[arc] + 2)] += 1
    for node in range(2, len(cursor)):
        cursor[node] += cursor[node - 1]
    for arc in range(len(tails)):
        group = unsigned(tails[arc] + 1)
        place = cursor[group]
        cursor[group] = place + 1
        ids[place] = arc
    for place in range(len(ids)):  # scattered reads cost less than a second scattered write
        grouped[place] = heads[ids[place]]


@kernel
def topological_levels(indptr: IndexArray, heads: IndexArray) -> tuple[IndexArray, IndexArray]:
    """Kahn's order and the start of each level in it. O(n + m).

    Nodes on or behind a cycle are left out. The order is NetworkX's.
    """
    node_count = len(indptr) - 1
    waiting = np.zeros(node_count, np.uint32)
    for arc in range(len(heads)):
        waiting[heads[arc]] += 1
    order = np.empty(node_count + 1, np.uint32)
    count = 0
    for node in range(node_count):
        order[count] = node
        count += waiting[node] == 0
    levels = np.zeros(node_count + 1, np.uint32)
    level = done = 0
    while done < count:
        level += 1
        levels[level] = count
        for tail in order[done:count]:
            for arc in range(indptr[tail], indptr[tail + 1]):
                head = heads[arc]
                waiting[head] -= 1
                order[unsigned(count)] = head
                count += waiting[head] == 0
        done = signed(levels[level])
    return order[:count], levels[: level + 1]


@kernel
def one_cycle(out: OutArcs, order: IndexArray) -> IndexArray:
    """The nodes of one cycle, given the incomplete order from `topological_levels`. O(n + m)."""
    node_count = len(out.indptr) - 1
    ordered = np.zeros(node_count, np.bool_)
    for node in order:
        ordered[node] = True
    # Every node left out has a predecessor that was left out, so walking back must loop.
    before = np.full(node_count, NONE, np.uint32)
    start = 0
    for tail in range(node_count):
        if not ordered[tail]:
            start = tail
            for arc in range(out.indptr[tail], out.indptr[tail + 1]):
                before[out.heads[arc]] = tail
    for _ in range(node_count):
        start = before[start]
    cycle = np.empty(node_count, np.uint32)
    first = node_count - 1
    cycle[first] = start
    while before[cycle[first]] != start:
        cycle[first - 1] = before[cycle[first]]
        first -= 1
    return cycle[first:]
