"""More orders a batch, covers, rules and ranges, against enumeration and the MILP over cliques."""

import datetime
import io
import json

import numpy as np
import pandas as pd
import pytest

import robustfast as rf
from robustfast._core.budget import Budget
from robustfast.consolidation import _cliques, _components, _general, _messages
from robustfast.consolidation._describe import describe_cover, describe_plan
from robustfast.consolidation._pairs import part_of
from robustfast_kernels.consolidation.book import usable_pairs
from testbed import instances
from testbed.clique_milp import best_count
from testbed.enumeration.batches import best_count_by_leaves
from tests.conftest import EXAMPLES, run

AIMS = pytest.mark.parametrize("covers", [False, True])


def solve(book, covers, **options):
    plan = (rf.cover_orders if covers else rf.consolidate_orders)(book, **options)
    rf.verify(book, plan)
    return plan


def holds(plan, optimum):
    if isinstance(plan, rf.CoverPlan):
        return plan.lower_bound <= optimum <= plan.count
    return plan.count <= optimum <= plan.upper_bound


def tiny(seed, by_rules=False):
    random = np.random.default_rng(seed)
    count, size, most = (
        int(random.choice(own)) for own in (range(8), [1, 6, 100, 10**9], [1, 2, 3, 3, 4, 9])
    )
    quantities = random.integers(0, size * random.choice([0.5, 0.8, 2.5]) + 2, count)
    if by_rules:
        grade, *measures = random.integers(0, [[2], [5], [4]], (3, count))
        within = [(values, 2) for values in measures[: seed % 3]]
        return rf.OrderBook.from_attributes(
            quantities, size, equal=[grade][: seed % 2], within=within, max_orders=most
        )
    pairs = random.integers(0, count or 1, (random.integers(0, 4 * count + 1), 2))
    return rf.OrderBook(quantities, pairs, size, max_orders=most)


def enumerated(book, covers):
    given = book.quantities.tolist(), book.pairs.tolist(), book.batch_size, book.max_orders
    return best_count_by_leaves(*given, covers)


@AIMS
@pytest.mark.parametrize("by_rules", [False, True])
def test_tiny_books_are_proved_at_the_optimum(covers, by_rules):
    for book in (tiny(seed, by_rules) for seed in range(150)):
        optimum, plan = enumerated(book, covers), solve(book, covers)
        assert (plan.count, plan.optimal) == (optimum, True)
        assert plan.mixed.shape[1] == book.max_orders
        assert holds(solve(book, covers, time_limit=0), optimum)


@AIMS
@pytest.mark.parametrize("by_rules", [False, True])
def test_subsets_alone_find_the_optimum(monkeypatch, covers, by_rules):
    monkeypatch.setattr(_components, "_MOST_FOR_BITS", 0)
    for book in (tiny(seed, by_rules) for seed in range(150, 400)):
        best = _general.GeneralSearch(
            book, covers, book.max_orders, Budget(None, 0, None, 1e9)
        ).best
        _cliques.CliqueSearch(best).solve_small()
        describe = describe_cover if covers else describe_plan
        rf.verify(book, plan := describe(book, best.by_position(), best.proved_bound(), "auto"))
        assert (plan.count, plan.optimal) == (enumerated(book, covers), True)


@AIMS
@pytest.mark.parametrize("by_rules", [False, True])
def test_annealing_alone_finds_nearly_every_optimum(monkeypatch, covers, by_rules):
    monkeypatch.setattr(_cliques, "MOST_ORDERS", 0)
    monkeypatch.setattr(_components, "_MOST_FOR_BITS", 0)
    for name, value in {"_EFFORT": 2e6, "_LISTED": -1, "_LISTED_AN_ORDER": -1}.items():
        monkeypatch.setattr(_general, name, value)
    found = []
    for book in (tiny(seed, by_rules) for seed in range(100)):
        plan, optimum = solve(book, covers), enumerated(book, covers)
        assert holds(plan, optimum)
        found.append(plan.count == optimum)
    assert np.mean(found) >= 0.98


@AIMS
def test_twelve_orders_reach_the_milps_optimum(covers):
    for seed, most in enumerate([2, 3, 3, 4, 3, 5]):
        book = rf.generate.order_book(12, [35, 60][seed % 2], 0.4, seed=seed, max_orders=most)
        plan = solve(book, covers)
        assert (plan.count, plan.optimal) == (best_count(book, covers).value, True)


@AIMS
@pytest.mark.parametrize("size", [7, 100, 100_003])
def test_messages_bound_the_optimum_closely(covers, size):
    misses = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        quantities = random.integers(1, size * random.choice([1, 2, 6]), 12)
        book = rf.OrderBook(quantities, random.integers(0, 12, (16, 2)), size)
        best = _general.GeneralSearch(book, covers, 2, Budget(None, 0, None, 1e10)).best
        components = best.open
        _cliques.CliqueSearch(best).solve_small()
        for component in components:
            part = part_of(best.pairs, *best.starts[component : component + 2])
            if not covers:
                part = usable_pairs(part)
            if np.diff(part.indptr).all():
                messages = _messages.Messages(part, covers)
                messages.run(-(10**9), best.budget)
                misses.append(messages.bound - best.counts[component])
    assert len(misses) > 10
    assert min(misses) == 0 <= np.mean(misses) < 0.2


@AIMS
def test_three_a_batch_come_within_three_percent_and_never_lose_to_two(covers):
    book = rf.generate.order_book(200, 35, 0.25, max_orders=3)
    assert abs(solve(book, covers).count * 100 / book.quantities.sum() - 1) <= 0.03
    for degree in (3, 8):
        two, three = (
            solve(instances.sparse_book(80, 70, degree, most=k), covers).count for k in (2, 3)
        )
        assert three <= two if covers else three >= two


@AIMS
@pytest.mark.parametrize(("mean", "most"), [(100, 2), (50, 2), (35, 3), (10, 20)])
def test_rules_need_no_pairs(monkeypatch, covers, mean, most):
    book = instances.ruled_book(60_000, mean, most)
    monkeypatch.setattr(type(book._partners), "all_pairs", None)
    monkeypatch.setattr(_general, "_EFFORT", 0)
    assert abs(solve(book, covers).count * 100 / book.quantities.sum() - 1) <= 0.025


@AIMS
def test_one_measure_with_room_for_all_is_proved_in_one_pass(covers):
    assert solve(instances.ruled_book(3000, 10, 100), covers, time_limit=0).optimal


def test_pairs_that_cannot_be_listed_are_refused():
    book = rf.OrderBook.from_attributes(np.ones(10**5), 2)
    assert repr(book) == "OrderBook(orders=100000, pairs=4999950000, batch_size=2)"
    assert rf.consolidate_orders(book).count == 50_000
    for call in (lambda: book.pairs, lambda: rf.consolidate_orders(book, "myung")):
        with pytest.raises(rf.InputError, match="4,999,950,000 pairs, which is too many"):
            call()


DAYS = ["2027-03-01", "2027-03-04", "2027-03-08"]


@pytest.mark.parametrize(
    "tolerance", [3, datetime.timedelta(3), np.timedelta64(72, "h"), pd.Timedelta("3D")]
)
def test_dates_are_measures(tolerance):
    stamps = pd.Series(pd.to_datetime(DAYS))
    for dates in (
        np.array(DAYS, "M8[D]"),
        stamps,
        stamps.dt.tz_localize("UTC"),
        list(stamps.dt.date),
    ):
        book = rf.OrderBook.from_attributes([1, 1, 1], within=[(dates, tolerance)])
        assert book.pairs.tolist() == [[0, 1]]
    with pytest.raises(rf.InputError, match="order 1: due is missing, or is no date"):
        rf.OrderBook.from_attributes([1, 1], within={"due": ([stamps[0], None], tolerance)})


@pytest.mark.parametrize("method", ["myung", "tree", "first-fit", "milp"])
def test_the_papers_methods_refuse_by_name(method):
    with pytest.raises(rf.InputError, match=f'"{method}" is for two .* max_orders is 3'):
        rf.consolidate_orders(rf.OrderBook([1], [], max_orders=3), method)
    with pytest.raises(rf.InputError, match=f'"{method}" makes only full batches'):
        rf.cover_orders(rf.OrderBook([1], []), method)


@AIMS
def test_ranges_give_the_count_of_their_easier_end(covers):
    for seed in range(80):
        book, random = tiny(seed), np.random.default_rng(seed)
        least, most = (
            np.rint(book.quantities * random.uniform(*own, len(book)))
            for own in ((0.7, 1), (1, 1.3))
        )
        terms = {"pairs": book.pairs, "batch_size": book.batch_size, "max_orders": book.max_orders}
        plan = solve(
            rf.OrderBook(book.quantities, **terms, min_quantities=least, max_quantities=most),
            covers,
        )
        assert plan.count == enumerated(rf.OrderBook(least if covers else most, **terms), covers)


def test_ranges_fill_the_room_and_spare_the_orders_that_would_fall_short():
    book = rf.OrderBook(
        [4, 7.5, 4], [(0, 1), (1, 2)], 10, min_quantities=[4, 7, 4], max_quantities=[4, 20, 5]
    )
    cover = solve(book, True)
    assert (cover.count, cover.surplus) == (2, 0)
    for least in ([6, 2], [2, 6]):
        plan = solve(rf.OrderBook([6, 6], [(0, 1)], 10, min_quantities=least), False)
        assert plan.shortfall.tolist() == [0, 0]
    with pytest.raises(rf.InputError, match="order 1: min_quantity is 7, above the quantity, 6"):
        rf.OrderBook([6, 6], [], min_quantities=[6, 7])


@pytest.mark.parametrize(
    "text",
    [
        "order,g,Min qty (t),Qty (t),Max qty (t)\na,x,4,5,6\nb,x,,3,\n",
        "order;g;Mindestmenge;Höchstmenge\na;x;4;6\nb;x;3;3\n",
    ],
)
def test_a_table_gives_ranges(text):
    book = rf.read_orders(io.StringIO(text), equal=["g"], max_orders=3)
    ends = np.array([book.min_quantities, book.max_quantities]) / book.max_quantities[1] * 3
    assert (ends.tolist(), book.max_orders) == ([[4, 3], [6, 3]], 3)


def test_the_command_covers_with_three_a_batch(tmp_path):
    files = EXAMPLES / "caster-orders.csv", "--equal", "grade", "--within", "width=100"
    more = "--plot", tmp_path / "a.png", "--output", tmp_path / "a.csv", "--json"
    done = run("consolidate", *files, "--batch-size", 250, "--max-orders", 3, "--cover", *more)
    plan, table = json.loads(done.stdout), pd.read_csv(tmp_path / "a.csv")
    assert table["batches"].sum() == plan["count"] == plan["lower_bound"]
    assert table["surplus"].sum() == pytest.approx(plan["surplus"])
    assert table["order_c"].notna().any()
