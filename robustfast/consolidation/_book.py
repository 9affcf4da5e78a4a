"""The problem: orders, and the pairs of them that may share a batch."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._faults import Faults, show
from robustfast._frozen import Frozen, lazy
from robustfast._inputs import column, frame_columns, optional_names, optional_text
from robustfast._optional import require
from robustfast.consolidation import _pairs
from robustfast.consolidation._units import Units, to_units
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import Book, compatibility


class OrderBook(Frozen):
    """Orders with ``quantities``, of which the ``pairs`` may share a batch of ``batch_size``.

    ``pairs`` has the shape (k, 2) and holds positions, or names if they are text. Repeated and
    reversed pairs and self-pairs are harmless. ``titles`` are shown beside ``names``.
    Quantities are counted in whole units of `resolution`. Building takes O(n + k).

    >>> OrderBook([0.7, 0.1, 2.5], [(0, 1), (1, 0)], batch_size=0.8)
    OrderBook(orders=3, pairs=1, batch_size=0.8)
    """

    quantities: NDArray[Any]
    batch_size: Any
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    _units: Units
    _book: Book

    def __init__(
        self,
        quantities: ArrayLike,
        pairs: Any,
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        titles: Iterable[str] | None = None,
    ) -> None:
        given = column(quantities, "quantities")
        labels, faults = optional_names(names, "order", given)
        units = to_units(given, batch_size, faults)
        first, second = _pairs.positions(pairs, len(given), labels)
        csr = compatibility(len(given), first, second)
        self._set(quantities=units.given, batch_size=units.given_batch, names=labels)
        self._set(titles=optional_text(titles, "titles", given), _units=units)
        self._set(_book=Book(*csr, units.quantities, units.batch))

    @classmethod
    def from_networkx(cls, G: Any, quantity: str = "quantity", batch_size: float = 1) -> Self:
        """Each node is an order, with its quantity as an attribute, and each edge is a pair."""
        if not hasattr(G, "edges"):
            raise InputError(f"Expected a NetworkX graph, not {type(G).__name__}.")
        names, quantities = list(G), [value for _, value in G.nodes(data=quantity)]
        faults = Faults(lambda position: f"order {show(names[position])}")
        missing = np.array([value is None for value in quantities], np.bool_)
        faults.add_where(
            missing, quantity, lambda _: f"the node has no attribute {show(quantity)}."
        )
        faults.check()
        position = {name: k for k, name in enumerate(names)}
        return cls(
            quantities, [(position[a], position[b]) for a, b in G.edges()], batch_size, names
        )

    @classmethod
    def from_scipy(
        cls,
        quantities: ArrayLike,
        compatibility: Any,
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
    ) -> Self:
        """Every stored entry of the sparse matrix is a pair, zeros included."""
        from scipy.sparse import issparse

        given = column(quantities, "quantities")
        if not issparse(compatibility) or compatibility.shape != (len(given),) * 2:
            raise InputError(f"compatibility must be a sparse {len(given)} × {len(given)} matrix.")
        entries = compatibility.tocoo()
        return cls(given, np.column_stack([entries.row, entries.col]), batch_size, names)

    @classmethod
    def from_attributes(
        cls,
        quantities: ArrayLike,
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        equal: Sequence[ArrayLike] | Mapping[str, ArrayLike] = (),
        within: Sequence[tuple[ArrayLike, float]] | Mapping[str, tuple[ArrayLike, float]] = (),
    ) -> Self:
        """Orders are compatible if they match in every column of ``equal``, and differ by at most
        the tolerance in every ``(column, tolerance)`` of ``within``. Pairs are found by sorting.

        >>> grade, width = ["A", "A", "B"], [1200, 1250, 1250]
        >>> OrderBook.from_attributes([5, 6, 7], 10, equal=[grade], within=[(width, 50)])
        OrderBook(orders=3, pairs=1, batch_size=10)
        """
        given = column(quantities, "quantities")
        labels, faults = optional_names(names, "order", given)
        return cls(given, _pairs.alike(given, equal, within, faults), batch_size, labels)

    @classmethod
    def from_frame(
        cls,
        orders: Any,
        pairs: Any,
        batch_size: float = 1,
        order: str = "order",
        quantity: str = "quantity",
        order_a: str = "order_a",
        order_b: str = "order_b",
    ) -> Self:
        """From a DataFrame of orders and one of pairs, which refers to the orders by name."""
        names, quantities = frame_columns(orders, order, quantity)
        labels, _ = optional_names(names, "order", quantities)
        ends = [column(end, "pairs") for end in frame_columns(pairs, order_a, order_b)]
        return cls(quantities, _pairs.by_name(ends, labels or ()), batch_size, labels)

    def to_networkx(self) -> Any:
        """A Graph with a ``quantity`` on each node and ``batch_size`` on the graph."""
        graph = require("networkx", "to_networkx").Graph(batch_size=self.batch_size)
        names = range(len(self)) if self.names is None else self.names
        data = ({"quantity": quantity} for quantity in self.quantities.tolist())
        graph.add_nodes_from(zip(names, data, strict=True))
        graph.add_edges_from((names[a], names[b]) for a, b in self.pairs.tolist())
        return graph

    def to_scipy(self) -> Any:
        """The compatibility graph as a symmetric CSR array."""
        from scipy.sparse import csr_array

        indptr, neighbours = self._book.indptr.astype(int), self._book.neighbours.astype(int)
        return csr_array((np.ones(len(neighbours), bool), neighbours, indptr), (len(self),) * 2)

    @lazy
    def pairs(self) -> NDArray[np.int64]:
        """Each pair of positions once, in ascending order."""
        return np.column_stack(_pairs.pair_list(self._book)).astype(np.int64)

    @property
    def resolution(self) -> float:
        """The unit in which quantities are counted. Anything finer is rounded down."""
        return 1 / self._units.scale

    def __len__(self) -> int:
        return len(self.quantities)

    def __repr__(self) -> str:
        pairs = len(self._book.neighbours) // 2
        return f"OrderBook(orders={len(self)}, pairs={pairs}, batch_size={show(self.batch_size)})"
