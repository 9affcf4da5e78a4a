"""Batches of several orders as a MILP over cliques, for either aim."""

import itertools
import time
from typing import Any

import numpy as np
from scipy import optimize, sparse

import robustfast as rf
from testbed.closure_milp import Solved


def cliques(book: rf.OrderBook) -> list[tuple[int, ...]]:
    """Those of up to ``max_orders`` orders that lie in no other such, and each order alone."""
    later: list[set[int]] = [set() for _ in range(len(book))]
    for one, other in book.pairs.tolist():
        later[one].add(other)
    level, found = [(order,) for order in range(len(book))], []
    for size in range(1, book.max_orders):
        larger = [(*own, k) for own in level for k in set.intersection(*(later[j] for j in own))]
        inside = {part for own in larger for part in itertools.combinations(own, size) if size > 1}
        found, level = found + [own for own in level if own not in inside], larger
    return found + level


def best_count(book: rf.OrderBook, covers: bool, seconds: float = np.inf) -> Solved:
    """Each clique has a number of batches, and each of its orders an amount. For whole numbers."""
    size, sign = book.batch_size, 1 if covers else -1
    given = book.min_quantities if covers else book.max_quantities
    has = book.quantities if given is None else given
    sets = [own for own in cliques(book) if covers or len(own) == 1 or has[list(own)].sum() >= size]
    owners, orders = np.array([(k, order) for k, own in enumerate(sets) for order in own]).T
    places = np.arange(len(orders))

    def by(rows: Any, count: int, values: Any = 1.0) -> Any:
        return sparse.coo_array((values * np.ones(len(rows)), (rows, places)), (count, len(rows)))

    blocks = [
        [-size * sparse.eye_array(len(sets)), by(owners, len(sets))],
        [None, by(orders, len(book))],
        [-by(owners, len(sets), np.minimum(has[orders], size)).T, sparse.eye_array(len(orders))],
    ]
    lows = np.full(len(sets), -np.inf if covers else 0), has * covers, np.full(len(orders), -np.inf)
    highs = np.zeros(len(sets)), has, np.zeros(len(orders))
    counted, began = np.repeat([1, 0], [len(sets), len(orders)]), time.perf_counter()
    result = optimize.milp(
        sign * counted,
        integrality=counted,
        constraints=optimize.LinearConstraint(
            sparse.block_array(blocks), *map(np.concatenate, (lows, highs))
        ),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    seconds = time.perf_counter() - began
    if result.x is None:
        return Solved(float(np.abs(-sign * has // size).sum()), 0 if covers else np.inf, seconds)
    return Solved(round(sign * result.fun), -sign * np.floor(1e-4 - result.mip_dual_bound), seconds)
