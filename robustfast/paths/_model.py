"""An interval graph as the solvers see it."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import cycle_error, show
from robustfast._core.frozen import Frozen
from robustfast._core.inputs import one_of
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.paths._methods import Sense
from robustfast.paths._nodes import Nodes
from robustfast.paths._routes import Routes, order_arcs
from robustfast_kernels.graph.order import one_cycle
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray


class GraphModel(Frozen):
    """The numbered nodes, and the routes from the source to the target."""

    nodes: Nodes
    routes: Routes
    cycle: list[Hashable]
    """The nodes of one cycle, or none."""
    _lone_node: Hashable
    """Where a path of no arcs is."""

    def __init__(
        self, nodes: Nodes, lower: FloatArray, upper: FloatArray, source: Any, target: Any
    ) -> None:
        ends = _number(nodes, source, "source"), _number(nodes, target, "target")
        arcs = order_arcs(len(nodes.names), nodes.tails, nodes.heads)
        cycle = [] if arcs.acyclic else nodes.named(one_cycle(arcs.out, arcs.order))
        if cycle and lower.min() < 0:
            arc = lower.argmin()
            raise cycle_error(
                f"The graph has the cycle {{}}, so no weight may be negative, but arc {arc} can "
                f"be {show(lower[arc])}.",
                cycle,
            )
        routes = Routes.between(arcs, lower, upper, *ends)
        if routes is None and cycle and None in ends:
            raise cycle_error(
                "The graph has the cycle {}, and no path from an open start to an open end. "
                "Remove the cycle, or name the source and the target of a shortest path.",
                cycle,
            )
        if routes is None:
            raise InputError(
                f"The target {show(target)} cannot be reached from the source {show(source)}."
            )
        lone_node = target if source is None else source
        self._set(nodes=nodes, routes=routes, cycle=cycle, _lone_node=lone_node)

    def routes_for(self, sense: str) -> Routes:
        """The routes on which the longest path is the best in ``sense``."""
        one_of(sense, Sense, "sense")
        if sense == "min":
            return self.routes.negated
        if self.cycle:
            self.demand_acyclic(f"A longest path ({option('sense', 'max')})")
        return self.routes

    def demand_acyclic(self, what: str) -> None:
        if self.cycle:
            raise cycle_error(f"{what} needs a graph with no cycle, but there is {{}}.", self.cycle)

    def arcs_of(self, path: IndexArray) -> NDArray[np.int64]:
        return self.routes.ids_of(path).astype(np.int64)

    def nodes_of(self, arcs: NDArray[np.int64]) -> list[Any]:
        if len(arcs) == 0:
            return [self._lone_node]
        nodes = self.nodes
        return [nodes.names[nodes.tails[arcs[0]]], *nodes.named(nodes.heads.take(arcs))]


def _number(nodes: Nodes, name: Hashable | None, field: str) -> int | None:
    if name is None:
        return None
    number = nodes.number(name)
    if number is None:
        raise InputError(f"The {field} {show(name)} is not a node of any arc.")
    return number
