"""An interval graph as the solvers see it."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import cycle_error, show
from robustfast._core.frozen import Frozen, lazy
from robustfast._core.inputs import one_of
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.paths._arcs import Arcs
from robustfast.paths._methods import Sense
from robustfast.paths._nodes import Nodes
from robustfast.paths._routes import Ordered, Routes, order_arcs
from robustfast_kernels.graph.order import one_cycle
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray


class GraphModel(Frozen):
    """The numbered nodes, and the routes from the source to the target."""

    arcs: Arcs
    _ends: tuple[int | None, int | None]
    _names: tuple[Any, Any]

    def __init__(
        self, arcs: Arcs, source: Any, target: Any, ordered: Ordered | None = None
    ) -> None:
        """``ordered`` comes with new arcs, for which an index would not pay."""
        index = arcs if ordered is None else arcs.nodes
        start, end = _number(index, source, "source"), _number(index, target, "target")
        if end != start and target in arcs.arrivals:
            end = index.number(arcs.arrivals[target])
        self._set(arcs=arcs, _ends=(start, end), _names=(source, target))
        if ordered is not None:
            routes = Routes.between(ordered, arcs.lower, arcs.upper, start, end)
            self._set(routes=self._found(routes))
        elif start is None or end is None or not (arcs.cycle and arcs.surely_joins(start, end)):
            self._set(_region=self._region)  # which fails now if there is no path

    @lazy
    def nodes(self) -> Nodes:
        """A target that has a dead end for its incoming arcs shows as one node."""
        nodes, target = self.arcs.nodes, self._names[1]
        if target not in self.arcs.arrivals:
            return nodes
        own = np.uint32(self.arcs.number(target) or 0)
        return nodes._replace(heads=np.where(nodes.heads == self._ends[1], own, nodes.heads))

    @property
    def cycle(self) -> list[Hashable]:
        """The nodes of one cycle, or none."""
        return self.arcs.cycle

    @lazy
    def routes(self) -> Routes:
        arcs, (source, target) = self.arcs, self._ends
        if source is None or target is None or arcs.cycle:
            return self._found(Routes.between(arcs.ordered, arcs.lower, arcs.upper, source, target))
        return self._found(arcs.region(source, target))

    @lazy
    def _region(self) -> Routes:
        source, target = self._ends
        if source is None or target is None or not self.cycle:
            return self.routes
        return self._found(self.arcs.region(source, target))

    def _found(self, routes: Routes | None) -> Routes:
        if routes is None and self.cycle and None in self._ends:
            raise cycle_error(
                "The graph has the cycle {}, and no path from an open start to an open end. "
                "Remove the cycle, or name the source and the target of a shortest path.",
                self.cycle,
            )
        if routes is None:
            source, target = map(show, self._names)
            raise InputError(f"The target {target} cannot be reached from the source {source}.")
        return routes

    def routes_for(self, sense: str) -> Routes:
        """The routes on which the longest path is the best in ``sense``."""
        return self.routes.negated if self._is_shortest(sense) else self.routes

    def region_for(self, sense: str) -> Routes:
        """As `routes_for`, but perhaps only those that a best path or a worst rival can use."""
        return self._region.negated if self._is_shortest(sense) else self._region

    def _is_shortest(self, sense: str) -> bool:
        one_of(sense, Sense, "sense")
        if sense == "max" and self.cycle:
            self.demand_acyclic(f"A longest path ({option('sense', 'max')})")
        return sense == "min"

    def demand_acyclic(self, what: str) -> None:
        if self.cycle:
            raise cycle_error(f"{what} needs a graph with no cycle, but there is {{}}.", self.cycle)

    def arcs_of(self, path: IndexArray) -> NDArray[np.int64]:
        return self.routes.ids_of(path).astype(np.int64)

    def nodes_of(self, arcs: NDArray[np.int64]) -> list[Any]:
        if len(arcs) == 0:
            return [self._names[self._names[0] is None]]
        nodes = self.nodes
        return [nodes.names[nodes.tails[arcs[0]]], *nodes.named(nodes.heads.take(arcs))]


def new_model(
    nodes: Nodes, lower: FloatArray, upper: FloatArray, source: Any, target: Any
) -> GraphModel:
    ordered = order_arcs(len(nodes.names), nodes.tails, nodes.heads)
    cycle = [] if ordered.acyclic else nodes.named(one_cycle(ordered.out, ordered.order))
    if cycle and lower.min() < 0:
        arc = lower.argmin()
        raise cycle_error(
            f"The graph has the cycle {{}}, so no weight may be negative, but arc {arc} can "
            f"be {show(lower[arc])}.",
            cycle,
        )
    return GraphModel(Arcs(nodes, lower, upper, cycle, {}), source, target, ordered)


def _number(nodes: Nodes | Arcs, name: Hashable | None, field: str) -> int | None:
    if name is None:
        return None
    number = nodes.number(name)
    if number is None:
        raise InputError(f"The {field} {show(name)} is not a node of any arc.")
    return number
