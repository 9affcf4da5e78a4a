"""The part of a large graph that can matter to one trip, found without touching the rest.

Each kernel takes trees whose distances are all -inf, and leaves them so.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import OutArcs
from robustfast_kernels.graph.tree import Tree, farthest, reach
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, signed
from robustfast_kernels.runtime.jit import helper, kernel


class Scratch(NamedTuple):
    ahead: Tree
    behind: Tree
    reached_ahead: IndexArray
    reached_behind: IndexArray
    arcs: IndexArray  # the region's, as their ids, tails and heads in three rows


def new_scratch(nodes: int, arcs: int) -> Scratch:
    def indices() -> IndexArray:
        return np.empty(nodes, np.uint32)

    ahead, behind = (
        Tree(np.full(nodes, -np.inf), indices(), indices(), indices()) for _ in range(2)
    )
    return Scratch(ahead, behind, indices(), indices(), np.empty((3, arcs), np.uint32))


@kernel
def shortest_region(
    out: OutArcs,
    into: OutArcs,
    lower: FloatArray,
    upper: FloatArray,
    ends: tuple[int, int],
    scratch: Scratch,
) -> tuple[int, int]:
    """Returns the region's nodes and arcs, as `_list_arcs` does. No weight may be negative.

    Some path takes no longer than a certain time in any scenario. A path that takes longer at its
    lower weights is never a worst rival, and has more regret than that one.
    """
    source, target, ahead, behind = ends[0], ends[1], scratch.ahead, scratch.behind
    reached = scratch.reached_behind
    count = _settle(out, upper, source, target, -np.inf, ahead, False, behind, reached)
    floor = behind.distance[target] * (1 + 1e-9)
    _clear(behind, reached[:count])
    if floor == -np.inf:
        return 0, 0
    near = _settle(into, lower, target, -1, floor, behind, False, ahead, scratch.reached_ahead)
    count = _settle(out, lower, source, -1, floor, ahead, True, behind, reached)
    _clear(ahead, scratch.reached_ahead[:near])
    return count, _list_arcs(out, behind, reached[:count], scratch.arcs)


@kernel
def acyclic_region(
    out: OutArcs, places: IndexArray, ends: tuple[int, int], scratch: Scratch
) -> tuple[int, int]:
    """The nodes that the source reaches, up to the target's place in a topological order."""
    distance, reached, count, done = scratch.behind.distance, scratch.reached_behind, 1, 0
    reached[0], distance[ends[0]] = ends[0], 0.0
    while done < count:
        for head in out.heads[out.indptr[reached[done]] : out.indptr[reached[done] + 1]]:
            if distance[head] == -np.inf and places[head] <= places[ends[1]]:
                reached[count], distance[head], count = head, 0.0, count + 1
        done += 1
    return count, _list_arcs(out, scratch.behind, reached[:count], scratch.arcs)


@helper
def _settle(
    arcs: OutArcs,
    weights: FloatArray,
    start: int,
    end: int,
    floor: float,
    other: Tree,
    adds_other: bool,
    tree: Tree,
    reached: IndexArray,
) -> int:
    """Dijkstra's method on negated lengths, up to ``end`` or ``floor``. Counts the nodes."""
    size, count, reached[0] = reach(tree, 0, start, 0.0, 0), 1, start
    while size:
        node, size = signed(farthest(tree, size)), size - 1
        if node == end:
            break
        for place in range(arcs.indptr[node], arcs.indptr[node + 1]):
            head, length = arcs.heads[place], tree.distance[node] - weights[arcs.ids[place]]
            through = length + other.distance[head] if adds_other else length
            if length > tree.distance[head] and through >= floor:
                if tree.distance[head] == -np.inf:
                    reached[count], count = head, count + 1
                size = reach(tree, size, head, length, 0)
    return count


@helper
def _list_arcs(out: OutArcs, tree: Tree, nodes: IndexArray, arcs: IndexArray) -> int:
    """The arcs among the nodes, each of which is numbered by its place in ``nodes``."""
    count = 0
    for number, node in enumerate(nodes):
        tree.via[node] = number
    for number, node in enumerate(nodes):
        for place in range(out.indptr[node], out.indptr[node + 1]):
            if tree.distance[out.heads[place]] > -np.inf:
                arcs[0, count], arcs[1, count] = out.ids[place], number
                arcs[2, count], count = tree.via[out.heads[place]], count + 1
    _clear(tree, nodes)
    return count


@helper
def _clear(tree: Tree, nodes: IndexArray) -> None:
    for node in nodes:
        tree.distance[node] = -np.inf
