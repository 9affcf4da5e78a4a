"""Searches from one node."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.search.fringe import Adjacency, Fringe, pop, push, start


class Trees(NamedTuple):
    """A row for each source, with the nodes in the order in which they were settled."""

    counts: IntArray
    nodes: IndexArray
    distances: FloatArray
    parents: IndexArray
    arcs: IndexArray


def new_trees(sources: int, nodes: int) -> Trees:
    kinds = np.uint32, np.float64, np.uint32, np.uint32
    return Trees(np.empty(sources, np.int64), *(np.empty((sources, nodes), own) for own in kinds))


@kernel
def grow_trees(
    graph: Adjacency, first: int, target: int, cutoff: float, fringe: Fringe, trees: Trees
) -> None:
    """From ``first`` and the next nodes. Each stops at ``target``, and goes as far as ``cutoff``.

    Where there is a target, only ``fringe`` has the parents and the distances.
    """
    for row in range(len(trees.counts)):
        if len(graph.weights):
            count = _by_distance(graph, first + row, target, cutoff, fringe, trees.nodes[row])
        else:
            count = _by_breadth(graph, first + row, fringe, trees.nodes[row])
        trees.counts[row] = count
        for place in range(count if target < 0 else 0):
            node = fringe.nodes[trees.nodes[row, place]]
            trees.distances[row, place] = node.distance
            trees.parents[row, place], trees.arcs[row, place] = node.parent, node.arc


@helper
def _by_distance(
    graph: Adjacency, source: int, target: int, cutoff: float, fringe: Fringe, order: IndexArray
) -> int:
    stamp, count, nodes = start(fringe, source), 0, fringe.nodes
    while fringe.state[0].size:
        tail = pop(fringe)
        if nodes[tail].stamp > stamp:
            continue
        nodes[tail].stamp, order[count], count = stamp + 1, tail, count + 1
        if tail == target:
            break
        distance = nodes[tail].distance
        for arc in range(graph.indptr[tail], graph.indptr[tail + 1]):
            node, length = nodes[graph.heads[arc]], distance + graph.weights[arc]
            if ((node.stamp < stamp) | (length < node.distance)) & (length <= cutoff):
                node.distance, node.stamp, node.parent, node.arc = length, stamp, tail, arc
                push(fringe, length, signed(graph.heads[arc]))
    return count


@helper
def _by_breadth(graph: Adjacency, source: int, fringe: Fringe, order: IndexArray) -> int:
    stamp, done, count, order[0] = start(fringe, source), 0, 1, source
    while done < count:
        tail, done = order[done], done + 1
        for head in graph.heads[graph.indptr[tail] : graph.indptr[tail + 1]]:
            node = fringe.nodes[head]
            if node.stamp < stamp:
                node.distance, node.stamp = fringe.nodes[tail].distance + 1, stamp
                node.parent, order[count], count = tail, head, count + 1
    return count


@kernel
def least_first_order(graph: Adjacency, ranks: IntArray, fringe: Fringe) -> IndexArray:
    """Kahn's order, always by the least rank. Nodes on or behind a cycle are left out."""
    waiting, order, count = np.zeros(len(ranks), np.int64), np.empty(len(ranks), np.uint32), 0
    fringe.state[0].size = fringe.state[0].pushed = 0
    for head in graph.heads:
        waiting[head] += 1
    for node, rank in enumerate(ranks):
        if waiting[node] == 0:
            push(fringe, float(rank), node)
    while fringe.state[0].size:
        tail = pop(fringe)
        order[count], count = tail, count + 1
        for head in graph.heads[graph.indptr[tail] : graph.indptr[tail + 1]]:
            waiting[head] -= 1
            if waiting[head] == 0:
                push(fringe, float(ranks[head]), signed(head))
    return order[:count]
