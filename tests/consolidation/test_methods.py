from functools import cache
from typing import get_args

import numba
import numpy as np
import pytest

import robustfast as rf
from robustfast.consolidation import Policy, _auto
from robustfast.consolidation._problem import book_arrays
from robustfast_kernels.consolidation import myung
from testbed import instances
from testbed.enumeration.batches import most_batches
from testbed.papers import myung_paper
from tests.reference.batches import park_forest

METHODS = ["auto", "myung", "tree", "first-fit", "milp"]
POLICIES = get_args(Policy)


@cache
def tiny(seed):
    """Ties, empty orders, repeated pairs and self-pairs, with the optimum by exhaustive search."""
    random = np.random.default_rng(seed)
    orders, size = random.integers(1, 8), int(random.integers(1, 8))
    quantities = random.integers(0, size * random.choice([1, 1, 2, 3]) + 1, orders)
    pairs = random.integers(0, orders, (random.integers(0, 12), 2))
    optimum = most_batches(quantities.tolist(), pairs.tolist(), size)
    return rf.OrderBook(quantities, pairs, size), optimum


def medium(seed, most=60):
    random = np.random.default_rng(seed)
    orders, size = int(random.integers(5, most)), int(random.choice([6, 100]))
    mean = max(2, int(size * random.choice([0.35, 0.5, 0.8, 2])))
    return rf.generate.order_book(
        orders, mean, min(random.choice([2, 4, 12]) / orders, 1), size, seed
    )


@cache
def by_the_milp(seed):
    book = medium(seed, 16)
    return book, rf.consolidate_orders(book, "milp")


def assert_feasible(book, plan):
    used = plan.single * book.batch_size + plan.leftover
    np.add.at(used, plan.mixed, plan.mixed_amounts)
    assert used.tolist() == book.quantities.tolist()
    assert plan.leftover.min(initial=0) >= 0
    assert plan.mixed_amounts.min(initial=1) > 0
    assert (plan.mixed_amounts.sum(axis=1) == book.batch_size).all()
    assert {*map(tuple, np.sort(plan.mixed).tolist())} <= {*map(tuple, book.pairs.tolist())}
    assert plan.count == plan.single.sum() + len(plan.mixed)
    rf.verify(book, plan)


@pytest.mark.parametrize("method", METHODS)
def test_plans_are_feasible_and_bounds_hold(method):
    for seed in range(400):
        book, optimum = tiny(seed)
        plan = rf.consolidate_orders(book, method)
        assert_feasible(book, plan)
        assert plan.count <= optimum <= plan.upper_bound
        if method in ("auto", "milp"):
            assert (plan.count, plan.optimal) == (optimum, True)


def test_auto_is_feasible_and_never_worse_than_a_paper():
    for seed in range(40):
        book = medium(seed)
        plans = [rf.consolidate_orders(book, method) for method in METHODS[:4]]
        plans += [rf.consolidate_orders(book, "tree", policy=policy) for policy in POLICIES]
        for plan in plans:
            assert_feasible(book, plan)
            assert plan.count <= plans[0].count
        hurried = rf.consolidate_orders(book, time_limit=0)
        assert hurried.count >= max(plan.count for plan in plans[1:4])


@pytest.mark.parametrize("kept", ["thresholds", "partners", "groups"])
def test_each_strong_bound_is_never_below_the_milps_optimum(monkeypatch, kept):
    """With no annealing to reach the optimum, a bound that is too low cannot hide behind it."""
    for book_and_optimum in map(by_the_milp, range(360)):  # before its check is disabled too
        assert book_and_optimum[1].optimal
    monkeypatch.setattr(_auto._Search, "solve_small", lambda *_: None)
    monkeypatch.setattr(
        _auto._Search, "solve_exactly", lambda self, effort: self._budget.spend(effort)
    )
    monkeypatch.setattr(_auto._Search, "anneal", lambda *_: None)
    monkeypatch.setattr(_auto._Search, "solve_trees", lambda *_: None)
    monkeypatch.setattr(_auto._Search, "try_papers", lambda *_: None)
    monkeypatch.setattr(_auto, "myung", _auto.first_fit)
    for other in {"thresholds", "partners", "groups"} - {kept}:
        monkeypatch.setattr(_auto._Search, f"bound_by_{other}", lambda *_: None)
    tightened = 0
    for book, optimum in map(tiny, range(400)):
        assert optimum <= rf.consolidate_orders(book).upper_bound
    for seed in range(360):
        book, milp = by_the_milp(seed)
        bound = rf.consolidate_orders(book).upper_bound
        assert milp.count <= bound
        tightened += bound < rf.consolidate_orders(book, "myung").upper_bound
    assert tightened > 10


def test_myung_leaves_no_improve_move():
    for book in [tiny(seed)[0] for seed in range(400)] + [medium(seed) for seed in range(600)]:
        plan, graph = rf.consolidate_orders(book, "myung"), book.to_scipy()
        assert_feasible(book, plan)
        assert (plan.leftover[book.pairs].sum(axis=1) < book.batch_size).all()
        batches = np.column_stack([plan.mixed, plan.mixed_amounts[:, 0]]).tolist()
        state = batches, plan.single.copy(), np.append(plan.leftover, 0), book.batch_size
        assert not myung_paper.improve(graph.indptr, graph.indices, *state)


def test_myung_and_its_transcription_reach_a_third_of_the_optimum():
    for seed in range(400):
        book, optimum = tiny(seed)
        graph = book.to_scipy()
        paper = myung_paper.myung(graph.indptr, graph.indices, book.quantities, book.batch_size)
        assert optimum <= 3 * paper <= 3 * optimum
        assert optimum <= 3 * rf.consolidate_orders(book, "myung").count


def test_tree_group_equals_the_milp_on_forests():
    for seed in range(80):
        random = np.random.default_rng(seed)
        orders = int(random.integers(2, 20))
        pairs = [(k, random.integers(k)) for k in range(1, orders) if random.random() < 0.9]
        book = rf.OrderBook(random.integers(0, random.choice([10, 30]), orders), pairs, 10)
        plans = [rf.consolidate_orders(book, method) for method in ("tree", "milp", "auto")]
        assert len({plan.count for plan in plans}) == 1
        assert plans[2].optimal


@pytest.mark.parametrize("policy", POLICIES)
def test_tree_solves_the_forest_that_the_plain_version_chooses(policy):
    for seed in range(40):
        book = medium(seed, 30)
        forest = park_forest(book.quantities.tolist(), book.pairs.tolist(), book.batch_size, policy)
        plan = rf.consolidate_orders(book, "tree", policy=policy)
        on_forest = rf.OrderBook(book.quantities, forest, book.batch_size)
        assert plan.count == rf.consolidate_orders(on_forest, "tree").count
        assert {*map(frozenset, plan.mixed.tolist())} <= {*map(frozenset, forest)}


def test_the_papers_example_defeats_first_fit_alone():
    book = rf.OrderBook([0.99] * 20, [(0, k) for k in range(1, 20)])
    counts = [rf.consolidate_orders(book, method).count for method in METHODS]
    assert counts == [19, 19, 19, 1, 19]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_decimals_add_up(method, dtype):
    book = rf.OrderBook(np.array([0.7, 0.1], dtype), [(0, 1)], 0.8)
    plan = rf.consolidate_orders(book, method)
    assert (plan.count, sorted(plan.mixed_amounts[0]), plan.leftover.sum()) == (1, [0.1, 0.7], 0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("quantities", "size", "count"),
    [
        ([], 1, 0),
        ([0, 0, 0], 1, 0),
        ([10**17 + 60, 70, 70], 100, 10**15 + 2),
        ([2**62, 2**61, 2**61 - 1], 2**62 + 1, 1),
        ([2**62, 2**61, 2**61 - 1], 1, 2**63 - 1),
        ([1 / 3, 2 / 3, 1 / 3], 1 / 3, 4),
        ([np.pi, np.e, 2**0.5], 1, 7),
        ([3e-40, 4e-40, 4e-40], 5e-40, 2),
    ],
)
def test_extreme_quantities(method, quantities, size, count):
    book = rf.OrderBook(quantities, [(0, 1), (0, 2), (1, 2)] if quantities else [], size)
    plan = rf.consolidate_orders(book, method)
    assert plan.count == count
    rf.verify(book, plan)


def test_a_large_star_is_solved_by_myung_whichever_end_its_hub_is():
    for hub in (0, 49_999):
        quantities = np.full(50_000, 60)
        quantities[hub] = 40 * 49_999
        book = rf.OrderBook(quantities, [(hub, k) for k in range(50_000)], 100)
        assert rf.consolidate_orders(book, "myung").count == 49_999


def test_myung_visits_a_hub_a_few_times_and_not_once_a_gain(monkeypatch, capsys):
    visit = myung._visit

    @numba.njit
    def telling(book, run, order):
        print(order)
        visit(book, run, order)

    monkeypatch.setattr(myung, "_visit", telling)
    monkeypatch.setattr(myung, "_improve", numba.njit(myung._improve.py_func))
    gains = len(myung.myung(book_arrays(instances.star(2000))).amounts)
    assert gains > 500
    assert 1 <= capsys.readouterr().out.split().count("0") <= 5


def test_one_seed_gives_one_plan_and_progress_brackets_it():
    book, seen = rf.generate.order_book(300, 100, 4 / 300), []
    plan = rf.consolidate_orders(book, seed=3, progress=lambda *now: seen.append(now))
    assert plan == rf.consolidate_orders(book, seed=3)
    assert plan != rf.consolidate_orders(book, seed=4)
    assert len(seen) > 2
    assert all(value <= plan.count <= bound for value, bound in seen)
