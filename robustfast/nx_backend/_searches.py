"""Running the search kernels on a converted graph, and giving their finds NetworkX's types."""

import itertools
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from robustfast.nx_backend._converted import Converted
from robustfast_kernels.search.fringe import Adjacency
from robustfast_kernels.search.meeting import Meeting, meet
from robustfast_kernels.search.trees import Trees, grow_trees, new_trees

BY_BREADTH = object()
"""In place of a weight's name, which may be None."""

_NODES_A_BLOCK = 2**16
"""A second thread searches from so many sources ahead that it settles about this many nodes."""


class LeftToNetworkX(Exception):
    """For input on which NetworkX raises an error of its own, or may."""


def number_of(G: Converted, node: Any) -> int:
    if node not in G.original:
        raise LeftToNetworkX
    return G.numbers[node]


def weighted(G: Converted, weight: Any, backwards: bool = False) -> Adjacency:
    if weight is BY_BREADTH:
        return G.arcs(backwards)
    if (weights := G.weights(weight, backwards)).is_negative:
        raise LeftToNetworkX
    return G.arcs(backwards)._replace(weights=weights.values)


def weights_along(G: Converted, weight: Any, path: list[Any]) -> list[Any]:
    edges = (G.original._adj[tail][head] for tail, head in itertools.pairwise(path))
    if G.is_multigraph():
        return [min(data.get(weight, 1) for data in own.values()) for own in edges]
    return [data.get(weight, 1) for data in edges]


def _typed(G: Converted, weight: Any, length: float, path: list[Any]) -> Any:
    if weight is BY_BREADTH:
        return len(path) - 1
    return (G.weights(weight).kind or type(sum(weights_along(G, weight, path))))(length)


class Tree(NamedTuple):
    """The shortest paths from one node."""

    search: "Search"
    trees: Trees
    row: int

    def nodes(self) -> list[Any]:
        return self.search.G.named(self._own(self.trees.nodes))

    def lengths(self) -> dict[Any, Any]:
        G, weight, backwards = self.search.G, self.search.weight, self.search.backwards
        nodes, weights = (
            self.nodes(),
            None if weight is BY_BREADTH else G.weights(weight, backwards),
        )
        if weights is None or weights.kind:
            distances = self._own(self.trees.distances).astype(weights.kind if weights else int)
            return dict(zip(nodes, [0, *distances[1:].tolist()], strict=True))
        lengths, arcs = {nodes[0]: 0}, self._own(self.trees.arcs)[1:].tolist()
        for node, parent, arc in zip(nodes[1:], self._parents(), arcs, strict=True):
            lengths[node] = lengths[parent] + weights.originals[arc]
        return lengths

    def paths(self) -> dict[Any, list[Any]]:
        nodes = self.nodes()
        paths = {nodes[0]: nodes[:1]}
        for node, parent in zip(nodes[1:], self._parents(), strict=True):
            paths[node] = [*paths[parent], node]
        return paths

    def _parents(self) -> list[Any]:
        return self.search.G.named(self._own(self.trees.parents)[1:])

    def _own(self, rows: Any) -> Any:
        return rows[self.row, : self.trees.counts[self.row]]


class Search:
    def __init__(
        self, G: Converted, weight: Any, cutoff: Any = None, backwards: bool = False
    ) -> None:
        if cutoff is not None and not (isinstance(cutoff, int | float) and abs(cutoff) < 1e300):
            if cutoff != math.inf:
                raise LeftToNetworkX
            cutoff = None
        self.G, self.weight, self.backwards = G, weight, backwards
        self._arcs = weighted(G, weight, backwards)
        self._cutoff = math.inf if cutoff is None else float(cutoff)

    def tree(self, source: Any) -> Tree:
        return Tree(self, self._grow(number_of(self.G, source), 1), 0)

    def all_trees(self) -> Iterator[tuple[Any, Tree]]:
        names = self.G.nodes.tolist()
        size = max(_NODES_A_BLOCK // max(len(names), 1), 1)
        with ThreadPoolExecutor(1, "robustfast") as pool:
            trees = self._grow(0, min(size, len(names)))
            for first in range(0, len(names), size):
                sources = min(size, len(names) - first - size)
                coming = pool.submit(self._grow, first + size, sources) if sources > 0 else None
                for row, name in enumerate(names[first : first + size]):
                    yield name, Tree(self, trees, row)
                trees = coming.result() if coming else trees

    def path(self, source: Any, target: Any) -> tuple[Any, list[Any]] | None:
        """The length and the path, by Dijkstra's method from the source alone."""
        (first, node), trees = ends_of(self.G, source, target), new_trees(1, len(self.G.nodes))
        with self.G.fringe() as fringe:
            grow_trees(self._arcs, first, node, self._cutoff, fringe, trees)
            if trees.nodes[0, trees.counts[0] - 1] != node:
                return None
            numbers, parents, length = (
                [node],
                fringe.nodes["parent"],
                fringe.nodes["distance"][node],
            )
            while node != first:
                numbers.append(node := parents.item(node))
        path = self.G.named(numbers[::-1])
        return _typed(self.G, self.weight, length, path), path

    def _grow(self, first: int, sources: int) -> Trees:
        with self.G.fringe() as fringe:
            trees = new_trees(sources, len(self.G.nodes))
            grow_trees(self._arcs, first, -1, self._cutoff, fringe, trees)
        return trees


def ends_of(G: Converted, source: Any, target: Any) -> tuple[int, int]:
    if (first := number_of(G, source)) == (last := number_of(G, target)):
        raise LeftToNetworkX
    return first, last


def from_both_ends(
    G: Converted, weight: Any, source: Any, target: Any
) -> tuple[Any, list[Any]] | None:
    ends, graphs = ends_of(G, source, target), (weighted(G, weight), weighted(G, weight, True))
    with G.fringe() as one, G.fringe() as other:
        search = Meeting(graphs, (one, other), np.zeros(len(G.nodes), np.uint8))
        length, numbers = meet(search, *ends, False)
    path = G.named(numbers)
    return (_typed(G, weight, length, path), path) if path else None
