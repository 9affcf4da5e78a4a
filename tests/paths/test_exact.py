import tracemalloc

import numpy as np
import pytest
from pytest import approx

import robustfast as rf
from robustfast.paths import _relaxed, graph_model
from testbed import instances
from testbed.enumeration.paths import all_paths, all_regrets
from testbed.searches import solve_by
from tests.paths import cases

SMALL = [*((cases.dag, seed) for seed in range(600)), *((cases.cyclic, s) for s in range(300))]
MEDIUM = [
    instances.layered(12, 4),
    instances.grid(7),
    instances.banded(60, 10),
    instances.lattice(6),
]


def assert_solved(case, result):
    assert result.optimal
    assert result.lower_bound == result.regret == approx(case.optimum, abs=1e-12)
    assert case.regrets[tuple(result.arcs)] == approx(result.regret, abs=1e-12)
    assert tuple(result.alternative) in case.regrets


SEARCHES = pytest.mark.parametrize("search", ["prefixes", "relaxed"])


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_matches_enumeration(method):
    for make, seed in SMALL:
        case = make(seed)
        assert_solved(case, rf.minmax_regret_path(case.graph, case.sense, method))


def test_milp_matches_enumeration():
    for make, seed in SMALL[::7]:
        case = make(seed)
        assert_solved(case, rf.minmax_regret_path(case.graph, case.sense, "milp"))


@SEARCHES
def test_each_search_alone_matches_enumeration(search):
    for make, seed in SMALL:
        case = make(seed)
        assert_solved(case, solve_by(search, case.graph, case.sense))


@pytest.fixture(scope="module")
def medium():
    graphs = [instances.weighted(arcs, kind) for arcs in MEDIUM for kind in ("paper", "wide")]
    problems = [(graph, "max") for graph in graphs] + [(instances.streets(7), "min")]
    return [(*problem, rf.minmax_regret_path(*problem, "milp")) for problem in problems]


def test_matches_the_milp_on_every_family(medium):
    for graph, sense, milp in medium:
        result = rf.minmax_regret_path(graph, sense)
        assert (result.optimal, milp.optimal) == (True, True)
        assert result.regret == approx(milp.regret)


@SEARCHES
def test_each_search_alone_matches_the_milp_and_never_overstates_its_bound(medium, search):
    unfinished = 0
    for graph, sense, milp in medium:
        seen = []
        result = solve_by(search, graph, sense, progress=lambda *now, s=seen: s.append(now))
        assert result.regret == approx(milp.regret)
        assert all(bound - 1e-9 <= milp.regret <= value + 1e-9 for value, bound in seen)
        unfinished += sum(bound < value for value, bound in seen)
    assert unfinished >= len(medium)


def test_a_tiny_label_cap_keeps_the_bound_valid(medium, monkeypatch):
    monkeypatch.setattr(_relaxed, "_MOST_LABELS", 2)
    for graph, sense, milp in medium:
        result = solve_by("relaxed", graph, sense)
        assert result.lower_bound - 1e-9 <= milp.regret <= result.regret + 1e-9
    graph = instances.weighted(instances.grid(16), "wide")
    capped = solve_by("relaxed", graph, "max")
    assert capped.lower_bound < rf.minmax_regret_path(graph, method="exact").regret <= capped.regret


def test_relaxed_sweeps_agree_with_branch_and_bound_where_paths_wind():
    proved = []
    for seed in range(150):
        random, (one, other) = np.random.default_rng(seed), instances.grid(7)
        arcs = np.hstack([[one, other], [other, one], random.integers(0, 49, (2, seed % 5))])
        ends = np.sort(random.integers(0, [4, 30, 1000][seed % 3], (2, arcs.shape[1])), axis=0)
        graph = rf.IntervalGraph(*arcs, *ends, int(random.integers(14)), 48)
        exact, relaxed = (solve_by(search, graph, "min") for search in ("prefixes", "relaxed"))
        assert exact.optimal
        assert relaxed.lower_bound <= exact.regret <= relaxed.regret
        proved.append(relaxed.optimal)
    assert np.mean(proved) >= 0.97


def test_relaxed_sweeps_prove_what_branch_and_bound_cannot():
    assert rf.minmax_regret_path(instances.weighted(instances.grid(30), "wide")).optimal
    assert rf.minmax_regret_path(instances.streets(50), "min").optimal


@pytest.mark.parametrize("limit", [{"memory_limit": 0}, {"memory_limit": 9e4}, {"time_limit": 0}])
def test_any_stop_leaves_a_path_no_worse_than_kangs_and_a_valid_bound(medium, limit):
    for graph, sense, milp in medium[:-1]:
        result = rf.minmax_regret_path(graph, sense, **limit)
        assert result.lower_bound - 1e-9 <= milp.regret <= result.regret + 1e-9
        assert result.regret <= rf.minmax_regret_path(graph, sense, "kang").regret + 1e-9
        rf.verify(graph, result)


def test_a_fixed_effort_gives_one_answer_on_a_graph_it_cannot_prove():
    graph = instances.weighted(instances.grid(70), "wide")
    first = rf.minmax_regret_path(graph)
    assert not first.optimal
    assert first == rf.minmax_regret_path(graph)


@pytest.mark.parametrize(("layers", "width"), [(27, 25), (52, 50), (100, 4), (62, 30)])
def test_proves_the_papers_classes(layers, width):
    graph = rf.generate.layered_graph(layers, width, c=20, d=0.9)
    result = rf.minmax_regret_path(graph)
    assert result.optimal
    assert result.regret <= rf.minmax_regret_path(graph, method="kang").regret + 1e-9


def test_identical_intervals_everywhere_do_not_multiply_the_labels():
    tails, heads = instances.layered(200, 6)
    graph = rf.IntervalGraph(tails, heads, np.full(len(tails), 0.1), np.full(len(tails), 0.3))
    result = rf.minmax_regret_path(graph)
    assert result.optimal
    assert result.regret == approx(199 * 0.2)


def test_thousands_of_parallel_activities():
    random, middle = np.random.default_rng(0), np.arange(2, 5002)
    lower = np.concatenate([random.uniform(0, 10, 5000), np.zeros(5000)])
    upper = np.concatenate([random.uniform(10, 100, 5000), np.zeros(5000)])
    graph = rf.IntervalGraph([0] * 5000 + [*middle], [*middle] + [1] * 5000, lower, upper)
    second, first = np.sort(upper)[-2:]
    result = rf.minmax_regret_path(graph)
    assert result.optimal
    assert result.regret == approx(min((np.where(upper == first, second, first) - lower)[:5000]))


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_unit_of_the_weights_does_not_matter(method, scale):
    for seed in range(12):
        graph, sense, _ = case = cases.dag(seed)
        ends = graph.lower * scale, graph.upper * scale, graph.source, graph.target
        result = rf.minmax_regret_path(
            rf.IntervalGraph(graph.tails, graph.heads, *ends), sense, method
        )
        assert result.regret / scale == approx(case.optimum, abs=1e-9)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("huge", [1e9, 1e18])
def test_huge_weights_beside_small_ones_never_give_a_false_bound(method, huge):
    for seed in range(40):
        tails, heads, lower, upper = cases.in_order(seed)
        upper[seed % len(upper)] = huge
        optimum = min(all_regrets(all_paths(tails, heads), lower, upper, exact=True).values())
        result = rf.minmax_regret_path(rf.IntervalGraph(tails, heads, lower, upper), "max", method)
        assert result.lower_bound <= optimum * (1 + 1e-9)


def test_a_huge_cost_that_stands_for_no_road_does_not_spoil_the_proof():
    graph = rf.IntervalGraph([0, 0, 0, 1], [1, 1, 2, 2], [1, 2, 1e18, 1], [4, 3, 1e18, 2])
    result = rf.minmax_regret_path(graph, "min")
    assert (result.regret, result.optimal) == (2, True)


@pytest.mark.parametrize("width", [8, 13, 50])
@pytest.mark.parametrize("kind", cases.KINDS)
def test_the_vector_path_for_dense_layers_matches_the_scalar_one(width, kind):
    """Shuffled arcs have no consecutive heads. A few long arcs keep labels waiting."""
    random, (tails, heads) = np.random.default_rng(width), instances.layered(7, width)
    long = random.integers(0, 2 * width, width)
    arcs = np.append(tails, long), np.append(heads, long + 3 * width)
    arcs += cases.weights(kind, len(arcs[0]), random)
    order = random.permutation(len(arcs[0]))
    dense, shuffled = rf.IntervalGraph(*arcs), rf.IntervalGraph(*(array[order] for array in arcs))
    assert (
        graph_model(dense).routes.shape.fans.sum()
        > graph_model(shuffled).routes.shape.fans.sum() + width
    )
    results = [rf.minmax_regret_path(graph, method="exact") for graph in (dense, shuffled)]
    assert results[0].regret == approx(results[1].regret)


def test_the_search_allocates_no_more_than_its_memory_limit():
    graph, limit = instances.weighted(instances.grid(45), "wide"), 4e6
    rf.minmax_regret_path(graph, memory_limit=limit)  # compiling allocates too
    tracemalloc.start()
    rf.minmax_regret_path(graph, memory_limit=limit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert limit / 4 < peak < limit
