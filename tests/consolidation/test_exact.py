"""The exact search alone, with no annealing before it."""

import math

import numpy as np
import pytest

import robustfast as rf
from robustfast._core.budget import Budget
from robustfast.consolidation._exact import elimination_order, search_exactly
from robustfast.consolidation._problem import book_arrays
from testbed.enumeration.batches import most_batches_by_leaves


def connected(seed):
    """Near ties at half a batch, or any quantities, with the optimum by enumeration."""
    random = np.random.default_rng(seed)
    count, size = int(random.integers(2, 8)), int(random.choice([4, 100, 10**5]))
    near = np.maximum(random.integers(0, 5, count) * (size // 2) + random.integers(-2, 3, count), 0)
    quantities = near if seed % 2 else random.integers(0, 2 * size, count)
    quantities[0] |= 1  # so that the book counts in ones
    tree = [(k, int(random.integers(k))) for k in range(1, count)]
    pairs = tree + random.integers(0, count, (random.integers(0, 9), 2)).tolist()
    optimum = most_batches_by_leaves(quantities.tolist(), pairs, size)
    return book_arrays(rf.OrderBook(quantities, pairs, size)), optimum


def search(book, count, effort=math.inf):
    return search_exactly(book, elimination_order(book), count, Budget(None, 0, None, 0), effort)


@pytest.mark.parametrize("seeds", np.arange(300).reshape(3, -1).tolist())
def test_it_beats_any_count_below_the_optimum_and_not_the_optimum(seeds):
    for book, optimum in map(connected, seeds):
        assert search(book, optimum) == (True, None)
        for count in {0, optimum - 1} - {-1, optimum}:
            finished, plan = search(book, count)
            left = book.quantities.copy()
            np.subtract.at(left, plan.first, plan.amounts)
            np.subtract.at(left, plan.second, book.batch - plan.amounts)
            assert (finished, left.min() >= 0) == (True, True)
            assert len(plan.amounts) + (left // book.batch).sum() == optimum


def test_a_search_that_runs_out_of_effort_claims_nothing():
    book, _ = connected(0)
    assert search(book, 0, effort=1) == (False, None)


def test_a_dense_book_has_no_elimination_order():
    assert elimination_order(book_arrays(rf.generate.order_book(20, 50, 1.0))) is None
