"""Batches of several orders as a MILP over cliques, for either aim."""

import itertools
import time
from typing import Any, NamedTuple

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


def usable_cliques(book: rf.OrderBook, covers: bool) -> tuple[Any, list[tuple[int, ...]]]:
    """The quantities that count for this aim, and the cliques that can make a batch."""
    given = book.min_quantities if covers else book.max_quantities
    has, size = book.quantities if given is None else given, book.batch_size
    return has, [
        own for own in cliques(book) if covers or len(own) == 1 or has[list(own)].sum() >= size
    ]


class Plan(NamedTuple):
    count: int
    amounts: dict[tuple[int, ...], list[int]]  # of each clique's mixed batch


def first_fit(book: rf.OrderBook, covers: bool) -> Plan:
    """A start for the peers: cliques take what is left beyond whole batches, the fullest first."""
    size, (has, sets) = book.batch_size, usable_cliques(book, covers)
    rests, amounts = (has % size).tolist(), {}
    for least in np.linspace(size, 1, 10) if covers else [size]:
        for own in sets:
            left = [rests[order] for order in own]
            if sum(left) >= least and np.count_nonzero(left) > 1 and own not in amounts:
                amounts[own] = np.diff(np.cumsum([0, *left]).clip(max=size)).tolist()
                for order, amount in zip(own, amounts[own], strict=True):
                    rests[order] -= amount
    alone = int((has // size).sum()) + covers * int(np.count_nonzero(rests))
    return Plan(len(amounts) + alone, amounts)


def best_count(book: rf.OrderBook, covers: bool, seconds: float = np.inf) -> Solved:
    """Each clique has a number of batches, and each of its orders an amount. For whole numbers."""
    size, sign = book.batch_size, 1 if covers else -1
    has, sets = usable_cliques(book, covers)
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
    # Some best plan is a forest, which has fewer mixed batches in a clique than orders.
    most = [len(own) - 1 or has[own[0]] // size + covers for own in sets]
    counted, began = np.repeat([1, 0], [len(sets), len(orders)]), time.perf_counter()
    result = optimize.milp(
        sign * counted,
        integrality=counted,
        bounds=optimize.Bounds(0, np.append(most, has[orders])),
        constraints=optimize.LinearConstraint(
            sparse.block_array(blocks), *map(np.concatenate, (lows, highs))
        ),
        # On a cover of 200 orders, presolve asked for more than 10 GB.
        options={"time_limit": seconds, "mip_rel_gap": 0, "presolve": not covers},
    )
    seconds = time.perf_counter() - began
    if result.x is None:
        return Solved(float(np.abs(-sign * has // size).sum()), 0 if covers else np.inf, seconds)
    return Solved(round(sign * result.fun), -sign * np.floor(1e-4 - result.mip_dual_bound), seconds)
