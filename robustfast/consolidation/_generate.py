"""Random order books."""

import numpy as np

from robustfast._core.inputs import real_number, whole_number
from robustfast.consolidation._pairs import MOST_PAIRS
from robustfast.consolidation._problem import OrderBook
from robustfast.errors import InputError


def order_book(
    orders: int,
    mean_quantity: int,
    density: float,
    batch_size: float = 100,
    seed: int = 0,
    *,
    max_orders: int = 2,
) -> OrderBook:
    """Draw an order book as in Park et al. (2008).

    Parameters
    ----------
    orders : int
        The number of orders.
    mean_quantity : int
        The paper gives no distribution. Quantities are whole numbers, uniform from 1 to twice this
        less 1.
    density : float
        The chance that a pair is compatible.
    batch_size : float
        How much a batch holds.
    seed : int
        The same seed gives the same book.
    max_orders : int
        The most orders in a batch.

    Returns
    -------
    OrderBook

    Notes
    -----
    Time and memory are linear in the pairs drawn.
    """
    orders, mean = (
        whole_number(orders, "orders"),
        real_number(mean_quantity, "mean_quantity", 1, 1e15),
    )
    possible, density = orders * (orders - 1) // 2, real_number(density, "density", 0, 1)
    if possible * density > MOST_PAIRS or orders > 10**8:
        raise InputError(f"{orders:,} orders at density {density} make too many pairs.")
    random = np.random.default_rng(whole_number(seed, "seed"))
    quantities = random.integers(1, round(2 * mean), orders)
    drawn = random.choice(
        possible, random.binomial(possible, density), replace=False, shuffle=False
    )
    # Pairs are numbered row by row in the lower triangle.
    row_starts = np.arange(orders) * (np.arange(orders) - 1) // 2
    rows = np.searchsorted(row_starts, drawn, "right") - 1
    pairs = np.column_stack([rows, drawn - row_starts[rows]])
    return OrderBook(quantities, pairs, batch_size, max_orders=max_orders)
