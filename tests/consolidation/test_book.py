import dataclasses
import itertools
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import robustfast as rf

BOOK = {
    "quantities": [6, 7, 8],
    "pairs": [(0, 1), (1, 2)],
    "batch_size": 10,
    "names": ["a", "b", "c"],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quantities": [6, -1, 8]}, 'order "b": quantity is -1'),
        ({"quantities": [6, 7, np.inf]}, 'order "c": quantity is inf'),
        ({"quantities": [np.nan, 7, 8], "names": None}, "order 0: quantity is nan"),
        ({"quantities": [2**62, 2**62, 1]}, 'order "b": .*overflows'),
        ({"quantities": [1, 10**25, 1]}, 'order "b": .*overflows'),
        ({"quantities": [0.5, 1, 1e30]}, 'order "c": .*overflows'),
        ({"batch_size": 0}, "batch_size is 0"),
        ({"batch_size": -1.5}, "batch_size is -1.5"),
        ({"batch_size": np.nan}, "batch_size is nan"),
        ({"pairs": [(0, 3)]}, "pair 0 .*there is no order 3"),
        ({"pairs": [(0, -1)]}, "there is no order -1"),
        ({"pairs": [(0, 0.5)]}, "there is no order 0.5"),
        ({"pairs": [("a", "z")]}, 'there is no order "z"'),
        ({"pairs": [(0, 1, 2)]}, "shape"),
        ({"pairs": [(0, 1), (2,)]}, "two orders"),
        ({"names": ["a", "b", "a"]}, 'order "a": the name is repeated'),
        ({"names": ["a"]}, "1 names for 3 orders"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(rf.InputError, match=message):
        rf.OrderBook(**BOOK | change)


def test_repeats_reversals_and_self_pairs_are_harmless():
    book = rf.OrderBook(**BOOK | {"pairs": [("c", "b"), ("a", "a"), ("b", "c"), ("b", "a")] * 2})
    assert book.pairs.tolist() == [[0, 1], [1, 2]]


def test_the_resolution_is_the_largest_exact_unit_and_rounding_is_downwards():
    assert rf.OrderBook([Decimal("1.25"), 3], [], Decimal("0.5")).resolution == 0.01
    book = rf.OrderBook([0.7 + 0.1], [], 0.8)  # just under a batch
    plan = rf.consolidate_orders(book)
    assert (plan.count, plan.leftover.tolist()) == (0, [0.7 + 0.1])
    assert book.resolution <= 1e-12


def test_attributes_give_the_pairs_that_trying_all_would():
    for seed in range(60):
        random = np.random.default_rng(seed)
        grade, width, gauge = random.integers(0, [[3], [12], [6]], (3, seed))
        within = [(width / 10 + 1, 0.2), (gauge, 1)][: seed % 3]
        book = rf.OrderBook.from_attributes(np.ones(seed), equal=[grade.astype(str)], within=within)
        gaps = [(width, 2), (gauge, 1)][: seed % 3]
        assert book.pairs.tolist() == [
            [a, b]
            for a, b in itertools.combinations(range(seed), 2)
            if grade[a] == grade[b] and all(abs(v[a] - v[b]) <= most for v, most in gaps)
        ]


def test_attributes_that_are_missing_are_refused():
    with pytest.raises(rf.InputError, match="order 1: grade is missing"):
        rf.OrderBook.from_attributes([1, 1], equal={"grade": ["A", None]})


def test_round_trips_through_networkx_scipy_and_pandas():
    book = rf.OrderBook(**BOOK)
    orders = pd.DataFrame({"order": book.names, "quantity": book.quantities})
    zeros = book.to_scipy().astype(float) * 0.0
    for copy in (
        rf.OrderBook.from_networkx(book.to_networkx(), batch_size=10),
        rf.OrderBook.from_scipy(book.quantities, zeros, 10, book.names),
        rf.OrderBook.from_frame(
            orders, pd.DataFrame({"order_a": ["a", "c"], "order_b": ["b", "b"]}), 10
        ),
    ):
        assert (copy.names, copy.pairs.tolist()) == (book.names, book.pairs.tolist())
        frame = rf.consolidate_orders(copy).to_frame()
        assert frame["kind"].tolist() == ["mixed", "mixed", "leftover"]
        assert frame["amount_a"].sum() + frame["amount_b"].sum() == 21


@pytest.mark.parametrize(
    "change",
    [
        {"count": 3},
        {"mixed": np.array([[0, 2], [1, 2]])},
        {"mixed_amounts": np.array([[6, 3], [3, 7]])},
        {"mixed_amounts": np.array([[5, 5], [5, 5]])},
        {"single": np.array([1, 0, 0])},
        {"leftover": np.array([0, 0, 0])},
        {"upper_bound": 1},
        {"upper_bound": 3},
    ],
)
def test_verify_finds_each_lie(change):
    book = rf.OrderBook(**BOOK)
    with pytest.raises(rf.VerificationError):
        rf.verify(book, dataclasses.replace(rf.consolidate_orders(book), **change))


def test_the_generator_has_the_stated_quantities_and_density():
    book = rf.generate.order_book(1000, 50, 0.25)
    assert (book.quantities.min(), book.quantities.max()) == (1, 99)
    assert len(book.pairs) / (1000 * 999 / 2) == pytest.approx(0.25, abs=0.005)
    assert len(rf.generate.order_book(9, 50, 1).pairs) == 36
