"""The problem: orders, and the pairs of them that may share a batch."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

import robustfast as rf
from robustfast._core.dispatch import Problem, as_kind
from robustfast._core.faults import Faults, show
from robustfast._core.frozen import lazy
from robustfast._core.inputs import (
    Frame,
    column,
    demand_kind,
    optional_names,
    optional_text,
    renamed,
)
from robustfast._core.optional import networkx, require, sparse
from robustfast.consolidation import _pairs
from robustfast.consolidation._units import Units, to_units
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import Book, compatibility


class OrderBook(Problem):
    """Orders, and the pairs of them that may share a batch.

    Parameters
    ----------
    quantities : array_like
        How much each order has.
    pairs : array_like of shape (k, 2)
        The compatible orders. Texts are names, and integers are positions, even where the names are
        integers too. Repeated and reversed pairs and self-pairs are harmless.
    batch_size : float
        How much a batch holds.
    names : iterable, optional
        A name for each order.
    titles : iterable of str, optional
        Longer names, to show beside `names`.
    unit : str, optional
        The unit of the quantities, for summaries.

    Notes
    -----
    Quantities are counted in whole units of `resolution`. Building takes O(n + k) for n orders. The
    parameters are kept as read-only attributes.

    Examples
    --------
    >>> OrderBook([0.7, 0.1, 2.5], [(0, 1), (1, 0)], batch_size=0.8)
    OrderBook(orders=3, pairs=1, batch_size=0.8)
    """

    quantities: NDArray[Any]
    batch_size: float
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    unit: str | None
    _units: Units
    _book: Book

    def __init__(
        self,
        quantities: ArrayLike,
        pairs: ArrayLike | Iterable[Iterable[Hashable]],
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        titles: Iterable[str] | None = None,
        unit: str | None = None,
    ) -> None:
        given = column(quantities, "quantities")
        labels, faults = optional_names(names, "order", given)
        units = to_units(given, batch_size, faults)
        first, second = _pairs.positions(pairs, len(given), labels)
        csr = compatibility(len(given), first, second)
        self._set(quantities=units.given, batch_size=units.given_batch, names=labels)
        self._set(titles=optional_text(titles, "titles", given), unit=unit, _units=units)
        self._set(_book=Book(*csr, units.quantities, units.batch))

    @classmethod
    def from_networkx(
        cls, G: "networkx.Graph", quantity: str = "quantity", batch_size: float = 1
    ) -> Self:
        """Build it from a NetworkX graph.

        Parameters
        ----------
        G : networkx.Graph
            Each node is an order, and each edge is a pair.
        quantity : str
            The node attribute that holds the quantity.
        batch_size : float
            How much a batch holds.

        Returns
        -------
        OrderBook
        """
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
        pairs = [(position[a], position[b]) for a, b in G.edges()]
        return cls(quantities, _pairs.Positions(pairs), batch_size, names)

    @classmethod
    def from_scipy(
        cls,
        quantities: ArrayLike,
        compatibility: "sparse.sparray | sparse.spmatrix",
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
    ) -> Self:
        """Build it from a sparse matrix of pairs.

        Parameters
        ----------
        quantities, batch_size, names
            As for `OrderBook`.
        compatibility : sparse array or matrix
            Every stored entry is a pair, zeros included.

        Returns
        -------
        OrderBook
        """
        from scipy.sparse import issparse

        given = column(quantities, "quantities")
        if not issparse(compatibility) or compatibility.shape != (len(given),) * 2:
            raise InputError(f"compatibility must be a sparse {len(given)} × {len(given)} matrix.")
        entries = compatibility.tocoo()
        return cls(
            given, _pairs.Positions(np.column_stack([entries.row, entries.col])), batch_size, names
        )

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
        """Build it from rules on the orders' attributes.

        Parameters
        ----------
        quantities, batch_size, names
            As for `OrderBook`.
        equal : sequence or mapping of array_like
            The columns in which compatible orders match.
        within : sequence or mapping of tuple
            Pairs ``(column, tolerance)``. Compatible orders differ by at most that in each column.

        Returns
        -------
        OrderBook

        Notes
        -----
        Pairs are found by sorting, in O(n log n) plus the pairs that the most selective column
        leaves.

        Examples
        --------
        >>> grade, width = ["A", "A", "B"], [1200, 1250, 1250]
        >>> OrderBook.from_attributes([5, 6, 7], 10, equal=[grade], within=[(width, 50)])
        OrderBook(orders=3, pairs=1, batch_size=10)
        """
        given = column(quantities, "quantities")
        labels, faults = optional_names(names, "order", given)
        return cls(
            given, _pairs.Positions(_pairs.alike(given, equal, within, faults)), batch_size, labels
        )

    @classmethod
    def from_frame(
        cls,
        orders: Frame,
        pairs: Frame,
        batch_size: float = 1,
        order: str = "order",
        quantity: str = "quantity",
        order_a: str = "order_a",
        order_b: str = "order_b",
    ) -> Self:
        """Build it from two DataFrames, by the rules that `read_orders` has for files.

        Parameters
        ----------
        orders : DataFrame or mapping of columns
            A row for each order.
        pairs : DataFrame or mapping of columns
            A row for each pair, which refers to the orders by name.
        batch_size : float
            How much a batch holds.
        order, quantity, order_a, order_b : str
            The headers, where they are not among those that are recognised.

        Returns
        -------
        OrderBook
        """
        columns = renamed(order=order, quantity=quantity, order_a=order_a, order_b=order_b)
        return as_kind(cls, rf.read_orders(orders, pairs, batch_size, columns=columns))

    def to_networkx(self) -> "networkx.Graph":
        """A Graph with a ``quantity`` on each node and ``batch_size`` on the graph."""
        graph = require("networkx", "to_networkx").Graph(batch_size=self.batch_size)
        names = range(len(self)) if self.names is None else self.names
        data = ({"quantity": quantity} for quantity in self.quantities.tolist())
        graph.add_nodes_from(zip(names, data, strict=True))
        graph.add_edges_from((names[a], names[b]) for a, b in self.pairs.tolist())
        return graph

    def to_scipy(self) -> "sparse.csr_array":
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


def book_arrays(book: OrderBook) -> Book:
    return demand_kind(book, OrderBook, "an OrderBook")._book  # noqa: SLF001


def book_units(book: OrderBook) -> Units:
    return book._units  # noqa: SLF001
