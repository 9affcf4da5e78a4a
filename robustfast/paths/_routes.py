"""The part of a graph that lies between its source and its target, as the kernels take it."""

from typing import NamedTuple

import numpy as np

from robustfast._core.frozen import Frozen, lazy
from robustfast_kernels.graph.build import assemble, between_acyclic, gather, reachable
from robustfast_kernels.graph.longest import longest_path
from robustfast_kernels.graph.network import InArcs, Network, OutArcs
from robustfast_kernels.graph.order import group_by_tail, topological_levels
from robustfast_kernels.graph.tree import Tree, best_path, fill_tree, new_tree
from robustfast_kernels.regret.evaluate import margin, worst_rival
from robustfast_kernels.regret.sweep.state import Shape, measure
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray, freeze


class Ordered(NamedTuple):
    """A list of arcs, grouped and put in topological order as far as its cycles allow."""

    tails: IndexArray
    heads: IndexArray
    out: OutArcs
    order: IndexArray
    levels: IndexArray

    @property
    def acyclic(self) -> bool:
        return len(self.order) == len(self.out.indptr) - 1


def order_arcs(node_count: int, tails: IndexArray, heads: IndexArray) -> Ordered:
    out = group_by_tail(node_count, tails, heads)
    return Ordered(tails, heads, out, *topological_levels(out.indptr, out.heads))


class Routes(Frozen):
    """A `Network`, and for each of its arcs the id it had where it came from, or ``NONE``.

    A *path* here is an array of the network's own arc positions, from node 0 to the last node.
    """

    network: Network
    ids: IndexArray
    magnitude: float
    """The size of the largest weight."""

    def __init__(self, network: Network, ids: IndexArray, magnitude: float) -> None:
        self._set(network=network, ids=ids, magnitude=magnitude)

    @classmethod
    def between(
        cls,
        arcs: Ordered,
        lower: FloatArray,
        upper: FloatArray,
        source: int | None,
        target: int | None,
    ) -> "Routes | None":
        """None if no path joins the two. Without one, any node that is open on that side serves."""
        count = len(arcs.out.indptr) - 1
        has_out = arcs.out.indptr[1:] != arcs.out.indptr[:-1]
        starts, ends = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        first_level = arcs.order[: arcs.levels[1]] if len(arcs.order) else arcs.order
        has_in = np.ones(count, np.bool_)
        has_in[first_level] = False
        starts[has_out & ~has_in if source is None else source] = True
        ends[has_in & ~has_out if target is None else target] = True
        if arcs.acyclic:
            whole = source is None and target is None
            useful = (
                has_in | has_out if whole else between_acyclic(arcs.out, arcs.order, starts, ends)
            )
            nodes, levels = _keep_in_order(arcs, useful)
        else:
            backwards = group_by_tail(count, arcs.heads, arcs.tails)
            useful = reachable(arcs.out, starts) & reachable(backwards, ends)
            nodes, levels = np.flatnonzero(useful).astype(np.uint32), np.empty(0, np.uint32)
        if len(nodes) == 0:
            return None
        indptr, heads, ids = assemble(arcs.out, nodes, starts, ends)
        (lower, low_size), (upper, high_size) = gather(lower, ids), gather(upper, ids)
        return cls(Network(indptr, heads, lower, upper, levels), ids, max(low_size, high_size))

    @property
    def acyclic(self) -> bool:
        return len(self.network.levels) > 0

    @property
    def node_count(self) -> int:
        return len(self.network.indptr) - 1

    @property
    def arc_count(self) -> int:
        return len(self.ids)

    @lazy
    def tails(self) -> IndexArray:
        return np.repeat(np.arange(self.node_count, dtype=np.uint32), np.diff(self.network.indptr))

    @lazy
    def into(self) -> InArcs:
        return InArcs(*group_by_tail(self.node_count, self.network.heads, self.tails))

    @lazy
    def shape(self) -> Shape:
        return Shape(*measure(self.network))

    @lazy
    def rounding(self) -> float:
        """`rounding_at` for any weights within the ranges."""
        return self.rounding_at(np.maximum(np.abs(self.network.lower), np.abs(self.network.upper)))

    def rounding_at(self, weights: FloatArray) -> float:
        """In an acyclic network, two lengths this close may differ only by rounding."""
        return 2.0**-51 * (len(self.network.levels) + 16) * self.length(np.abs(weights))

    @lazy
    def negated(self) -> "Routes":
        """The routes whose longest paths are the shortest here."""
        network = self.network._replace(lower=-self.network.upper, upper=-self.network.lower)
        return Routes(network, self.ids, self.magnitude)

    @lazy
    def mirrored(self) -> "Routes":
        """Every arc turned round. Its ids are positions in this network."""
        network, last = self.network, np.uint32(self.node_count - 1)
        ids = self.into.arcs[::-1].copy()
        mirror = Network(
            np.uint32(self.arc_count) - self.into.indptr[::-1],
            last - self.into.tails[::-1],
            network.lower[ids],
            network.upper[ids],
            np.uint32(self.node_count) - network.levels[::-1],
        )
        return Routes(mirror, ids, self.magnitude)

    def only(self, keep: BoolArray) -> "Routes | None":
        """The routes that use only the arcs in ``keep``. Its ids are positions in this network."""
        kept, network = np.flatnonzero(keep), self.network
        arcs = order_arcs(self.node_count, self.tails[kept], network.heads[kept])
        arcs.out.ids[:] = kept[arcs.out.ids]
        return Routes.between(arcs, network.lower, network.upper, 0, self.node_count - 1)

    def ids_of(self, path: IndexArray) -> IndexArray:
        """Only a path's first and last arc have no id."""
        return self.ids.take(path[1:-1])

    def tree(self, weights: FloatArray) -> Tree:
        """Longest paths to the target. Like the other methods, it makes ``weights`` read-only."""
        tree = new_tree(self.network)
        fill_tree(self.network, self.into, freeze(weights), tree)
        return tree

    def longest(self, weights: FloatArray) -> IndexArray:
        if self.acyclic:
            return longest_path(self.network, freeze(weights))
        return best_path(self.network, self.into, freeze(weights), new_tree(self.network))

    def length(self, weights: FloatArray) -> float:
        return float(weights[self.longest(weights)].sum())

    def longest_from_source(self, weights: FloatArray) -> FloatArray:
        return self.mirrored.tree(weights[self.mirrored.ids]).distance[::-1]

    def longest_through(self, weights: FloatArray) -> FloatArray:
        """For each arc, the length of the longest walk from source to target that uses it."""
        behind = self.longest_from_source(weights)
        return behind[self.tails] + weights + self.tree(weights).distance[self.network.heads]

    def regret(self, path: IndexArray) -> tuple[IndexArray, float]:
        """The path's worst rival and its regret."""
        if self.acyclic:
            return worst_rival(self.network, path)
        scenario = self.network.upper.copy()
        scenario[path] = self.network.lower[path]
        rival = self.longest(scenario)
        return rival, margin(self.network, np.sort(path), np.sort(rival))


def _keep_in_order(arcs: Ordered, useful: BoolArray) -> tuple[IndexArray, IndexArray]:
    """The useful nodes in order, and their levels once a source and a target are added."""
    nodes, levels = arcs.order, arcs.levels
    if not useful.all():
        kept = useful[nodes]
        nodes, levels = nodes[kept], np.unique(np.concatenate([[0], np.cumsum(kept)])[levels])
    return nodes, np.concatenate([[0], levels + 1, [len(nodes) + 2]]).astype(np.uint32)
