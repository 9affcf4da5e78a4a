"""The problem: a directed graph whose weights are intervals."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

import robustfast as rf
from robustfast._core.dispatch import Problem, as_kind
from robustfast._core.faults import Faults, show
from robustfast._core.frozen import lazy
from robustfast._core.inputs import Frame, column, demand_kind, intervals, renamed, same_length
from robustfast._core.optional import networkx, sparse
from robustfast.errors import InputError
from robustfast.paths import _interop
from robustfast.paths._arcs import Arcs
from robustfast.paths._model import GraphModel, new_model
from robustfast.paths._nodes import Nodes, number_nodes
from robustfast_kernels.runtime.arrays import FloatArray

MOST_ARCS = 2**29
"""With the nodes and the arcs that are added, every index still fits 32 bits."""

_Graph = TypeVar("_Graph", bound="IntervalGraph")


class IntervalGraph(Problem):
    """A directed graph in which each arc weighs anything from a lower to an upper value.

    Parameters
    ----------
    tails, heads : array_like
        The nodes at which each arc starts and ends, as integers or strings. An arc's id is its
        position here.
    lower, upper : array_like
        The least and the most that each arc can weigh.
    source : node, optional
        Where a path starts. By default it starts at any node with no incoming arc.
    target : node, optional
        Where a path ends. By default it ends at any node with no outgoing arc.
    unit : str, optional
        The unit of the weights, for summaries.

    Notes
    -----
    A graph with a cycle needs non-negative weights, and has only shortest paths. Building takes
    O(n + m) for n nodes and m arcs. The parameters are kept as read-only attributes.

    Examples
    --------
    >>> IntervalGraph(["s", "s", "a"], ["a", "t", "t"], lower=[1, 2, 1], upper=[4, 6, 2])
    IntervalGraph(nodes=3, arcs=3)
    """

    lower: FloatArray
    upper: FloatArray
    source: Hashable | None
    target: Hashable | None
    unit: str | None
    _model: GraphModel

    def __init__(
        self,
        tails: ArrayLike | Iterable[Hashable],
        heads: ArrayLike | Iterable[Hashable],
        lower: ArrayLike,
        upper: ArrayLike,
        source: Hashable | None = None,
        target: Hashable | None = None,
        *,
        unit: str | None = None,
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
        self._connect(new_model(nodes, lower, upper, source, target), source, target, unit)

    def _connect(
        self, model: GraphModel, source: Hashable | None, target: Hashable | None, unit: str | None
    ) -> None:
        self._set(lower=model.arcs.lower, upper=model.arcs.upper, _model=model)
        self._set(source=source, target=target, unit=unit)

    def between(self, source: Hashable | None, target: Hashable | None) -> Self:
        """Make the graph with the same arcs and other ends. Nothing is copied or checked again.

        Parameters
        ----------
        source, target : node or None
            The ends of the path.

        Returns
        -------
        IntervalGraph

        Notes
        -----
        The first call indexes the arcs, in O(n + m). After that, making a trip and solving it take
        time for the part of the graph that is near it.

        Examples
        --------
        >>> ring = IntervalGraph(["a", "b", "c"], ["b", "c", "a"], [1, 1, 1], [2, 2, 2], "a", "b")
        >>> rf.minmax_regret_path(ring.between("b", "a"), "min").nodes
        ['b', 'c', 'a']
        """
        return _on(type(self), self._model.arcs, source, target, self.unit)

    @classmethod
    def from_networkx(
        cls,
        G: "networkx.Graph",
        lower: str = "lower",
        upper: str = "upper",
        source: Hashable | None = None,
        target: Hashable | None = None,
    ) -> Self:
        """Build it from a NetworkX graph.

        Parameters
        ----------
        G : networkx.Graph
            Arc ids follow ``G.edges``. In an undirected graph of m edges, edge k gives the arcs k
            and k + m, one each way.
        lower, upper : str
            The edge attributes that hold the weights.
        source, target : node, optional
            By default, those that `to_networkx` left in ``G.graph``.

        Returns
        -------
        IntervalGraph
        """
        arcs = _interop.arcs_of_networkx(G, lower, upper)
        return cls(*arcs, *_interop.ends_of_networkx(G, source, target))

    @classmethod
    def from_scipy(
        cls,
        lower: "sparse.sparray | sparse.spmatrix",
        upper: "sparse.sparray | sparse.spmatrix",
        source: int | None = None,
        target: int | None = None,
    ) -> Self:
        """Build it from two sparse matrices.

        Parameters
        ----------
        lower, upper : sparse array or matrix
            Every stored entry is an arc, zeros included. Arc ids go by row, then by column.
        source, target : int, optional
            The ends of the path.

        Returns
        -------
        IntervalGraph
        """
        return cls(*_interop.arcs_of_scipy(lower, upper), source, target)

    @classmethod
    def from_frame(
        cls,
        frame: Frame,
        tail: str = "tail",
        head: str = "head",
        lower: str = "lower",
        upper: str = "upper",
        source: Hashable | None = None,
        target: Hashable | None = None,
    ) -> Self:
        """Build it from a DataFrame, by the rules that `read_graph` has for a file.

        Parameters
        ----------
        frame : DataFrame or mapping of columns
            A row for each arc.
        tail, head, lower, upper : str
            The headers, where they are not among those that are recognised.
        source, target : node, optional
            The ends of the path.

        Returns
        -------
        IntervalGraph
        """
        columns = renamed(tail=tail, head=head, lower=lower, upper=upper)
        return as_kind(cls, rf.read_graph(frame, source, target, columns=columns))

    def to_networkx(self) -> "networkx.DiGraph":
        """Convert it to a DiGraph, or to a MultiDiGraph if some arcs are parallel.

        Each edge has the attributes ``lower``, ``upper`` and ``arc``. The graph has ``source`` and
        ``target``, where they were given.
        """
        graph = _interop.networkx_of(self._model.nodes, self.lower, self.upper)
        ends = {"source": self.source, "target": self.target}
        graph.graph.update({end: name for end, name in ends.items() if name is not None})
        return graph

    def to_scipy(self) -> "tuple[sparse.coo_array, sparse.coo_array]":
        """Convert it to COO arrays of the lower and the upper weights, with the arcs in order.

        Nodes that are non-negative integers are their own indices. Others are indexed as in
        `nodes`.
        """
        return _interop.scipy_of(self._model.nodes, self.lower, self.upper)

    @lazy
    def nodes(self) -> list[Any]:
        """The names of the nodes."""
        return self._model.nodes.named(np.union1d(self._model.nodes.tails, self._model.nodes.heads))

    @lazy
    def tails(self) -> NDArray[Any]:
        """The name of each arc's tail."""
        return column(self._model.nodes.names, "nodes")[self._model.nodes.tails]

    @lazy
    def heads(self) -> NDArray[Any]:
        """The name of each arc's head."""
        return column(self._model.nodes.names, "nodes")[self._model.nodes.heads]

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return len(self.lower)

    @property
    def acyclic(self) -> bool:
        """Whether the graph has no cycle."""
        return not self._model.cycle

    def __repr__(self) -> str:
        return f"IntervalGraph(nodes={len(self.nodes)}, arcs={self.arc_count})"


def graph_model(graph: IntervalGraph) -> GraphModel:
    return demand_kind(graph, IntervalGraph, "an IntervalGraph")._model  # noqa: SLF001


def numbered_graph(
    nodes: Nodes, lower: FloatArray, upper: FloatArray, source: Any, target: Any, unit: str | None
) -> IntervalGraph:
    """For a reader that has numbered the nodes itself."""
    graph, faults = IntervalGraph.__new__(IntervalGraph), Faults("arc {}".format)
    lower, upper = intervals(lower, upper, faults)
    faults.check()
    graph._connect(new_model(nodes, lower, upper, source, target), source, target, unit)  # noqa: SLF001
    return graph


def with_dead_ends(
    graph: IntervalGraph, arrivals: Mapping[Hashable, Hashable], source: Any, target: Any
) -> IntervalGraph:
    """``arrivals`` maps each node that no path may pass through to the dead end beside it."""
    own = graph_model(graph).arcs
    arcs = Arcs(own.nodes, own.lower, own.upper, own.cycle, arrivals)
    return _on(IntervalGraph, arcs, source, target, graph.unit)


def _on(kind: type[_Graph], arcs: Arcs, source: Any, target: Any, unit: str | None) -> _Graph:
    graph = kind.__new__(kind)
    graph._connect(GraphModel(arcs, source, target), source, target, unit)  # noqa: SLF001
    return graph
