"""The problem: a directed graph whose weights are intervals."""

from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._faults import Faults, cycle_error, show
from robustfast._frozen import Frozen, lazy
from robustfast._inputs import column, frame_columns, intervals, one_of, same_length
from robustfast.errors import InputError
from robustfast.paths import _interop
from robustfast.paths._nodes import Nodes, number_nodes
from robustfast.paths._routes import Routes, order_arcs
from robustfast_kernels.arrays import FloatArray, IndexArray
from robustfast_kernels.graph.order import one_cycle

MOST_ARCS = 2**29


class IntervalGraph(Frozen):
    """A directed graph in which arc ``k`` weighs anything from ``lower[k]`` to ``upper[k]``.

    Nodes are integers or strings, and an arc's id is its position in the input. Without ``source``
    a path starts at any node with no incoming arc, and without ``target`` it ends at any node with
    no outgoing arc. A graph with a cycle needs non-negative weights and has only shortest paths.
    Building takes O(n + m).

    >>> IntervalGraph(["s", "s", "a"], ["a", "t", "t"], lower=[1, 2, 1], upper=[4, 6, 2])
    IntervalGraph(nodes=3, arcs=3)
    """

    lower: FloatArray
    upper: FloatArray
    source: Hashable | None
    target: Hashable | None
    _nodes: Nodes
    _routes: Routes
    _cycle: list[Hashable]

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        source: Hashable | None = None,
        target: Hashable | None = None,
    ) -> None:
        tails, heads = column(tails, "tails"), column(heads, "heads")
        lower, upper = column(lower, "lower"), column(upper, "upper")
        same_length(tails=tails, heads=heads, lower=lower, upper=upper)
        if len(tails) == 0:
            raise InputError("The graph is empty: it needs at least one arc.")
        if len(tails) > MOST_ARCS:
            raise InputError(f"The graph has {len(tails):,} arcs, past the limit of {MOST_ARCS:,}.")
        faults = Faults(lambda arc: f"arc {arc} ({show(tails[arc])} -> {show(heads[arc])})")
        lower, upper = intervals(lower, upper, faults)
        nodes = number_nodes(tails, heads, faults)
        faults.check()
        self._set(lower=lower, upper=upper, source=source, target=target, _nodes=nodes)
        self._connect()

    @classmethod
    def _numbered(
        cls, nodes: Nodes, lower: FloatArray, upper: FloatArray, source: Any, target: Any
    ) -> Self:
        """For a reader that has numbered the nodes itself."""
        graph, faults = cls.__new__(cls), Faults("arc {}".format)
        lower, upper = intervals(lower, upper, faults)
        faults.check()
        graph._set(lower=lower, upper=upper, source=source, target=target, _nodes=nodes)
        graph._connect()
        return graph

    def _connect(self) -> None:
        nodes = self._nodes
        source, target = self._number(self.source, "source"), self._number(self.target, "target")
        arcs = order_arcs(len(nodes.names), nodes.tails, nodes.heads)
        cycle = [] if arcs.acyclic else nodes.named(one_cycle(arcs.out, arcs.order))
        if cycle and self.lower.min() < 0:
            arc = self.lower.argmin()
            raise cycle_error(
                f"The graph has the cycle {{}}, so no weight may be negative, but arc {arc} can "
                f"be {show(self.lower[arc])}.",
                cycle,
            )
        routes = Routes.between(arcs, self.lower, self.upper, source, target)
        if routes is None and cycle and (source is None or target is None):
            raise cycle_error(
                "The graph has the cycle {}, and no path from an open start to an open end. "
                "Remove the cycle, or name the source and the target of a shortest path.",
                cycle,
            )
        if routes is None:
            raise InputError(
                f"The target {show(self.target)} cannot be reached from the source "
                f"{show(self.source)}."
            )
        self._set(_routes=routes, _cycle=cycle)

    def _number(self, name: Hashable | None, field: str) -> int | None:
        if name is None:
            return None
        number = self._nodes.number(name)
        if number is None:
            raise InputError(f"The {field} {show(name)} is not a node of any arc.")
        return number

    @classmethod
    def from_networkx(
        cls,
        G: Any,
        lower: str = "lower",
        upper: str = "upper",
        source: Hashable | None = None,
        target: Hashable | None = None,
    ) -> Self:
        """Arc ids follow ``G.edges``. Edge ``k`` of an undirected graph is arcs ``k`` and
        ``k + m``, one each way."""
        return cls(*_interop.arcs_of_networkx(G, lower, upper), source, target)

    @classmethod
    def from_scipy(
        cls, lower: Any, upper: Any, source: int | None = None, target: int | None = None
    ) -> Self:
        """Every stored entry is an arc, zeros included. Arc ids go by row, then by column."""
        return cls(*_interop.arcs_of_scipy(lower, upper), source, target)

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        tail: str = "tail",
        head: str = "head",
        lower: str = "lower",
        upper: str = "upper",
        source: Hashable | None = None,
        target: Hashable | None = None,
    ) -> Self:
        """From a DataFrame with a row for each arc."""
        tails, heads, lows, highs = frame_columns(frame, tail, head, lower, upper)
        return cls(tails, heads, lows, highs, source, target)

    def to_networkx(self) -> Any:
        """A DiGraph, or a MultiDiGraph if arcs are parallel, with ``lower``, ``upper``, ``arc``."""
        return _interop.networkx_of(self._nodes, self.lower, self.upper)

    def to_scipy(self) -> tuple[Any, Any]:
        """The lower and the upper weights as COO arrays, whose entries are the arcs in order.

        Nodes that are non-negative integers are their own indices. Others are indexed as in
        `nodes`.
        """
        return _interop.scipy_of(self._nodes, self.lower, self.upper)

    @lazy
    def nodes(self) -> list[Any]:
        """The names of the nodes."""
        return self._nodes.named(np.union1d(self._nodes.tails, self._nodes.heads))

    @lazy
    def tails(self) -> NDArray[Any]:
        """The name of each arc's tail."""
        return column(self._nodes.names, "nodes")[self._nodes.tails]

    @lazy
    def heads(self) -> NDArray[Any]:
        """The name of each arc's head."""
        return column(self._nodes.names, "nodes")[self._nodes.heads]

    @property
    def arc_count(self) -> int:
        return len(self.lower)

    @property
    def acyclic(self) -> bool:
        return not self._cycle

    def __repr__(self) -> str:
        return f"IntervalGraph(nodes={len(self.nodes)}, arcs={self.arc_count})"

    def _routes_for(self, sense: str) -> Routes:
        """The routes on which the longest path is the best in ``sense``."""
        one_of(sense, ("max", "min"), "sense")
        if sense == "min":
            return self._routes.negated
        self._demand_acyclic('A longest path (sense "max")')
        return self._routes

    def _demand_acyclic(self, what: str) -> None:
        if self._cycle:
            raise cycle_error(
                f"{what} needs a graph with no cycle, but there is {{}}.", self._cycle
            )

    def _arcs_of(self, path: IndexArray) -> NDArray[np.int64]:
        return self._routes.ids_of(path).astype(np.int64)

    def _nodes_of(self, arcs: NDArray[np.int64]) -> list[Any]:
        if len(arcs) == 0:
            return [self.target if self.source is None else self.source]
        nodes = self._nodes
        return [nodes.names[nodes.tails[arcs[0]]], *nodes.named(nodes.heads.take(arcs))]


def demand_graph(graph: Any) -> None:
    if not isinstance(graph, IntervalGraph):
        raise InputError(f"Expected an IntervalGraph, not {type(graph).__name__}.")
