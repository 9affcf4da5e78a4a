"""The problem: orders, and the pairs of them that may share a batch."""

import datetime
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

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
    whole_number,
)
from robustfast._core.optional import networkx, require, sparse
from robustfast.consolidation import _pairs
from robustfast.consolidation._rules import Rules, checked_rules
from robustfast.consolidation._units import Units, to_ranges, to_units
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import Book, compatibility
from robustfast_kernels.runtime.arrays import IndexArray

_Measure: TypeAlias = tuple[
    ArrayLike | Sequence[datetime.date], float | datetime.timedelta | np.timedelta64
]


class _Attributes(NamedTuple):
    """Rules that stand in for the pairs."""

    equal: Any
    within: Any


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
    max_orders : int
        The most orders in a batch. Each two of them must be compatible.
    min_quantities, max_quantities : array_like, optional
        The least and the most of each order, by default its quantity. `cover_orders` makes at least
        the least, and `consolidate_orders` uses at most the most.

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
    max_orders: int
    min_quantities: NDArray[Any] | None
    max_quantities: NDArray[Any] | None
    _least: Units
    _units: Units  # of the most
    _partners: tuple[IndexArray, IndexArray] | Rules

    def __init__(
        self,
        quantities: ArrayLike,
        pairs: ArrayLike | Iterable[Iterable[Hashable]],
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        titles: Iterable[str] | None = None,
        unit: str | None = None,
        max_orders: int = 2,
        min_quantities: ArrayLike | None = None,
        max_quantities: ArrayLike | None = None,
    ) -> None:
        given = column(quantities, "quantities")
        labels, faults = optional_names(names, "order", given)
        ends = {"min_quantity": min_quantities, "max_quantity": max_quantities}
        if min_quantities is None and max_quantities is None:
            units = least = most = to_units(given, batch_size, faults)
            self._set(min_quantities=None, max_quantities=None)
        else:
            units, least, most = to_ranges(given, ends, batch_size, faults)
            self._set(min_quantities=least.given, max_quantities=most.given)
        if isinstance(pairs, _Attributes):
            self._set(_partners=checked_rules(given, pairs.equal, pairs.within, faults))
        else:
            first, second = _pairs.positions(pairs, len(given), labels)
            self._set(_partners=compatibility(len(given), first, second))
        self._set(quantities=units.given, batch_size=units.given_batch, names=labels, unit=unit)
        self._set(titles=optional_text(titles, "titles", given), _least=least, _units=most)
        self._set(max_orders=whole_number(max_orders, "max_orders", 1))

    @classmethod
    def from_networkx(
        cls,
        G: "networkx.Graph",
        quantity: str = "quantity",
        batch_size: float = 1,
        *,
        max_orders: int = 2,
    ) -> Self:
        """Build it from a NetworkX graph.

        Parameters
        ----------
        G : networkx.Graph
            Each node is an order, and each edge is a pair.
        quantity : str
            The node attribute that holds the quantity.
        batch_size, max_orders
            As for `OrderBook`.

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
        return cls(quantities, _pairs.Positions(pairs), batch_size, names, max_orders=max_orders)

    @classmethod
    def from_scipy(
        cls,
        quantities: ArrayLike,
        compatibility: "sparse.sparray | sparse.spmatrix",
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        max_orders: int = 2,
        min_quantities: ArrayLike | None = None,
        max_quantities: ArrayLike | None = None,
    ) -> Self:
        """Build it from a sparse matrix of pairs.

        Parameters
        ----------
        quantities, batch_size, names, max_orders, min_quantities, max_quantities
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
        pairs = _pairs.Positions(np.column_stack([entries.row, entries.col]))
        ends: Any = {"min_quantities": min_quantities, "max_quantities": max_quantities}
        return cls(given, pairs, batch_size, names, max_orders=max_orders, **ends)

    @classmethod
    def from_attributes(
        cls,
        quantities: ArrayLike,
        batch_size: float = 1,
        names: Iterable[Hashable] | None = None,
        *,
        equal: Sequence[ArrayLike] | Mapping[str, ArrayLike] = (),
        within: Sequence[_Measure] | Mapping[str, _Measure] = (),
        titles: Iterable[str] | None = None,
        unit: str | None = None,
        max_orders: int = 2,
        min_quantities: ArrayLike | None = None,
        max_quantities: ArrayLike | None = None,
    ) -> Self:
        """Build it from rules on the orders' attributes.

        Parameters
        ----------
        quantities, batch_size, names, titles, unit, max_orders, min_quantities, max_quantities
            As for `OrderBook`.
        equal : sequence or mapping of array_like
            The columns in which compatible orders match.
        within : sequence or mapping of tuple
            Pairs ``(column, tolerance)``. Compatible orders differ by at most that in each column.
            For dates, the tolerance is a number of days or a timedelta.

        Returns
        -------
        OrderBook

        Notes
        -----
        The orders are sorted, in O(n log n) time and O(n) memory. Their pairs are listed only for
        what needs them: `pairs`, the conversions, and the methods other than ``"auto"``.

        Examples
        --------
        >>> grade, width = ["A", "A", "B"], [1200, 1250, 1250]
        >>> OrderBook.from_attributes([5, 6, 7], 10, equal=[grade], within=[(width, 50)])
        OrderBook(orders=3, pairs=1, batch_size=10)
        """
        more: Any = {"titles": titles, "unit": unit, "max_orders": max_orders}
        more |= {"min_quantities": min_quantities, "max_quantities": max_quantities}
        return cls(quantities, _Attributes(equal, within), batch_size, names, **more)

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
        *,
        max_orders: int = 2,
    ) -> Self:
        """Build it from two DataFrames, by the rules that `read_orders` has for files.

        Parameters
        ----------
        orders : DataFrame or mapping of columns
            A row for each order.
        pairs : DataFrame or mapping of columns
            A row for each pair, which refers to the orders by name.
        batch_size, max_orders
            As for `OrderBook`.
        order, quantity, order_a, order_b : str
            The headers, where they are not among those that are recognised.

        Returns
        -------
        OrderBook
        """
        columns = renamed(order=order, quantity=quantity, order_a=order_a, order_b=order_b)
        return as_kind(
            cls, rf.read_orders(orders, pairs, batch_size, columns=columns, max_orders=max_orders)
        )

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
        """Each pair of positions once, in ascending order. Rules may leave too many to list."""
        return np.column_stack(_pairs.pair_list(self._book)).astype(np.int64)

    @lazy
    def _book(self) -> Book:
        own = self._partners
        csr = compatibility(len(self), *own.all_pairs()) if isinstance(own, Rules) else own
        return Book(*csr, self._units.quantities, self._units.batch)

    @property
    def resolution(self) -> float:
        """The unit in which quantities are counted. Anything finer is rounded down."""
        return 1 / self._units.scale

    def __len__(self) -> int:
        return len(self.quantities)

    def __repr__(self) -> str:
        own = self._partners
        pairs: object = own.tried if isinstance(own, Rules) else len(own[1]) // 2
        if isinstance(own, Rules) and len(own.reaches) > 1:
            pairs = "by rules" if (listed := own.pairs(2**20, 2**24)) is None else listed.shape[1]
        more = f", max_orders={self.max_orders}" * (self.max_orders != 2)
        size = show(self.batch_size)
        return f"OrderBook(orders={len(self)}, pairs={pairs}, batch_size={size}{more})"


def book_arrays(book: OrderBook) -> Book:
    """With the pairs listed, and the most of each order."""
    return book._book  # noqa: SLF001


def book_rules(book: OrderBook) -> Rules | None:
    own = demand_kind(book, OrderBook, "an OrderBook")._partners  # noqa: SLF001
    return own if isinstance(own, Rules) else None


def book_units(book: OrderBook, least: bool = False) -> Units:
    """The most of each order, or the least, which is never rounded down to nothing."""
    if not least:
        return book._units  # noqa: SLF001
    own = book._least  # noqa: SLF001
    return own._replace(quantities=np.maximum(own.quantities, own.given > 0))
