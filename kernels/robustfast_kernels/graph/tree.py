"""The tree of longest paths to the target, in any network."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.runtime.arrays import NONE, FloatArray, IndexArray, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel


class Tree(NamedTuple):
    """Each node's longest ``distance`` to the target and the arc ``via`` which it leaves."""

    distance: FloatArray
    via: IndexArray
    heap: IndexArray  # scratch for Dijkstra's algorithm
    heap_place: IndexArray


def new_tree(network: Network) -> Tree:
    count = len(network.indptr) - 1
    return Tree(np.empty(count), *(np.empty(count, np.uint32) for _ in range(3)))


@kernel
def fill_tree(network: Network, into: InArcs, weights: FloatArray, tree: Tree) -> None:
    """`grow_tree`, for Python."""
    grow_tree(network, into, weights, tree)


@kernel
def best_path(network: Network, into: InArcs, weights: FloatArray, tree: Tree) -> IndexArray:
    """The arcs of a longest simple path. One of finite length must exist."""
    grow_tree(network, into, weights, tree)
    path = np.empty(len(tree.via), np.uint32)
    return path[: follow_tree(network, tree, 0, path, 0)].copy()


@helper
def grow_tree(network: Network, into: InArcs, weights: FloatArray, tree: Tree) -> None:
    """Fill ``tree``. A weight of ``-inf`` bars its arc. O(m), or O(m log n) with cycles."""
    if len(network.levels) == 0:
        _dijkstra(into, weights, tree)
        return
    distance = tree.distance
    distance[-1] = 0.0
    for node in range(len(distance) - 2, -1, -1):
        longest, via = -np.inf, unsigned(NONE)
        for arc in range(network.indptr[node], network.indptr[node + 1]):
            length = weights[arc] + distance[network.heads[arc]]
            via = unsigned(arc) if length > longest else via
            longest = max(longest, length)
        distance[node], tree.via[node] = longest, via


@helper
def follow_tree(network: Network, tree: Tree, node: int, path: IndexArray, count: int) -> int:
    """Append the tree's path from ``node`` to ``path[:count]`` and return the new count."""
    while node != len(tree.via) - 1:
        path[count] = tree.via[node]
        node = signed(network.heads[path[count]])
        count += 1
    return count


@helper
def _dijkstra(into: InArcs, weights: FloatArray, tree: Tree) -> None:
    """No weight is above zero, so the farthest open node is final."""
    distance = tree.distance
    distance[:] = -np.inf
    size = reach(tree, 0, len(distance) - 1, 0.0, NONE)
    while size:
        head, size = farthest(tree, size), size - 1
        for place in range(into.indptr[head], into.indptr[head + 1]):
            tail, arc = into.tails[place], into.arcs[place]
            length = distance[head] + weights[arc]
            if length > distance[tail]:
                size = reach(tree, size, tail, length, arc)


@inline
def reach(tree: Tree, size: int, node: int, length: float, via: int) -> int:
    """Raise the distance of a node that is not final. Returns the heap's new size."""
    if tree.distance[node] == -np.inf:
        tree.heap_place[node] = size
        size += 1
    tree.distance[node], tree.via[node] = length, via
    _sift_up(tree, node)
    return size


@inline
def farthest(tree: Tree, size: int) -> int:
    """Take the top off a heap of this size."""
    node = tree.heap[0]
    _sift_down(tree, tree.heap[size - 1], size - 1)
    return node


@inline
def _sift_up(tree: Tree, node: int) -> None:
    place = signed(tree.heap_place[node])
    while place:
        above = tree.heap[unsigned((place - 1) >> 1)]
        if tree.distance[above] >= tree.distance[node]:
            break
        tree.heap[unsigned(place)], tree.heap_place[above] = above, place
        place = (place - 1) >> 1
    tree.heap[unsigned(place)], tree.heap_place[node] = node, place


@inline
def _sift_down(tree: Tree, node: int, size: int) -> None:
    distance, heap = tree.distance, tree.heap
    place, child = 0, 1
    while child < size:
        # heap[size] still holds `node`, so the right child is always safe to read.
        child += distance[heap[unsigned(child + 1)]] > distance[heap[unsigned(child)]]
        below = heap[unsigned(child)]
        if distance[below] <= distance[node]:
            break
        heap[unsigned(place)], tree.heap_place[below] = below, place
        place, child = child, 2 * child + 1
    heap[unsigned(place)], tree.heap_place[node] = node, place
