"""Each exact search alone, with no annealing before it."""

import math

import numpy as np
import pytest

import robustfast as rf
from robustfast._core.budget import Budget
from robustfast.consolidation._exact import elimination_order, search_exactly
from robustfast.consolidation._pairs import pair_list
from robustfast.consolidation._partition import search_partitions
from robustfast.consolidation._problem import book_arrays
from robustfast_kernels.consolidation.components import label_components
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


def partitions(book, count, effort=math.inf):
    return search_partitions(book, count, Budget(None, 0, None, 0), effort)


def count_of(book, plan):
    left, pairs = book.quantities.copy(), {*zip(*pair_list(book), strict=True)}
    np.subtract.at(left, plan.first, plan.amounts)
    np.subtract.at(left, plan.second, book.batch - plan.amounts)
    assert left.min() >= 0
    assert {(min(p), max(p)) for p in zip(plan.first, plan.second, strict=True)} <= pairs
    return len(plan.amounts) + (left // book.batch).sum()


def test_each_beats_any_count_below_the_optimum_and_not_the_optimum():
    for book, optimum in map(connected, range(300)):
        assert search(book, optimum) == partitions(book, optimum) == (True, None)
        for count in {0, optimum - 1} - {-1, optimum}:
            finished, plan = search(book, count)
            assert (finished, count_of(book, plan)) == (True, optimum)
            assert count < count_of(book, partitions(book, count)[1]) <= optimum


def test_the_two_agree_on_books_too_large_to_enumerate():
    proofs = 0
    for seed in range(40):
        given = rf.generate.order_book(15, [50, 65, 80][seed % 3], 0.35, seed=seed)
        book = book_arrays(given)
        if label_components(book).max() == 0:
            optimum = rf.consolidate_orders(given).count
            assert search(book, optimum) == (True, None)
            proved, better = partitions(book, optimum)
            found = partitions(book, optimum - 1)
            assert (better, found[0]) == (None, False)
            proofs += proved and found[1] is not None and count_of(book, found[1]) == optimum
    assert proofs >= 15


def test_a_group_too_large_for_its_tree_gives_no_proof():
    """All 15 orders make one group, which fills 14 batches."""
    book = book_arrays(rf.OrderBook([14] * 15, [(k, k + 1) for k in range(14)], 15))
    assert partitions(book, 13) == (False, None)


@pytest.mark.parametrize("exact", [search, partitions])
def test_a_search_that_runs_out_of_effort_claims_nothing(exact):
    book, _ = connected(0)
    assert exact(book, 0, effort=1) == (False, None)


def test_a_dense_book_has_no_elimination_order():
    assert elimination_order(book_arrays(rf.generate.order_book(20, 50, 1.0))) is None
