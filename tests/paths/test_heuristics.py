import pytest
from pytest import approx

import robustfast as rf
from testbed import instances
from testbed.enumeration.paths import all_paths, all_regrets
from testbed.papers import kang_paper
from tests.paths import cases
from tests.reference import path_heuristics

HEURISTICS = ["kang", "kang-yoon", "conde", "midpoint", "k-paths"]


def by_the_paper(*arcs):
    arrays, ids = kang_paper.by_head(*arcs)
    path, regret, resolves = kang_paper.kang(*arrays)
    return ids[path].tolist(), regret, resolves


@pytest.mark.parametrize("kind", cases.KINDS)
def test_kang_gives_the_papers_answers(kind):
    for seed in range(100):
        arcs = cases.in_order(seed, kind)
        path, regret, resolves = by_the_paper(*arcs)
        result = rf.minmax_regret_path(rf.IntervalGraph(*arcs), method="kang")
        if kind != "decimals":  # there, rounding breaks the ties
            assert result.arcs.tolist() == path
            assert result.regret == approx(regret)
        if kind in ("real", "wide"):  # with ties, either rival may be kept
            assert result.resolves == resolves
        assert result.regret == approx(rf.max_regret(rf.IntervalGraph(*arcs), result.arcs).regret)


@pytest.mark.parametrize("arcs", [instances.layered(40, 4), instances.grid(9)])
@pytest.mark.parametrize("kind", ["paper", "wide"])
def test_kang_gives_the_papers_answers_on_long_graphs(arcs, kind):
    graph = instances.weighted(arcs, kind)
    path, _, resolves = by_the_paper(graph.tails, graph.heads, graph.lower, graph.upper)
    result = rf.minmax_regret_path(graph, method="kang")
    assert (result.arcs.tolist(), result.resolves) == (path, resolves)


@pytest.mark.parametrize("method", ["kang-yoon", "conde"])
@pytest.mark.parametrize("kind", ["real", "wide"])
def test_matches_the_plain_version(method, kind):
    plain = getattr(path_heuristics, method.replace("-", "_"))
    for seed in range(150):
        arcs = cases.in_order(seed, kind)
        result = rf.minmax_regret_path(rf.IntervalGraph(*arcs), method=method)
        assert result.arcs.tolist() == plain(*arcs)


@pytest.mark.parametrize("k", [1, 2, 5, 20])
def test_k_paths_takes_the_best_of_the_k_longest(k):
    for seed in range(60):
        tails, heads, lower, upper = arcs = cases.in_order(seed, "wide")
        regrets = all_regrets(all_paths(tails, heads), lower, upper)
        longest = sorted(regrets, key=lambda path, u=upper: -sum(u[arc] for arc in path))[:k]
        result = rf.minmax_regret_path(rf.IntervalGraph(*arcs), method="k-paths", k=k)
        assert result.regret == approx(min(regrets[path] for path in longest))


def test_k_paths_is_exact_when_k_covers_every_path_despite_ties():
    for seed in range(200):
        case = cases.dag(seed)
        result = rf.minmax_regret_path(case.graph, case.sense, "k-paths", k=len(case.regrets))
        assert result.regret == approx(case.optimum, abs=1e-12)


@pytest.mark.parametrize("method", HEURISTICS)
def test_returns_a_path_its_true_regret_and_a_valid_bound(method):
    for seed in range(300):
        case = cases.dag(seed)
        result = rf.minmax_regret_path(case.graph, case.sense, method)
        assert result.method == method
        assert result.regret == approx(case.regrets[tuple(result.arcs)], abs=1e-12)
        assert result.lower_bound <= case.optimum + 1e-12


def test_midpoint_is_within_twice_the_optimum_on_cyclic_graphs():
    for seed in range(100):
        case = cases.cyclic(seed)
        result = rf.minmax_regret_path(case.graph, "min", "midpoint")
        assert case.regrets[tuple(result.arcs)] <= 2 * case.optimum + 1e-12


@pytest.mark.parametrize("method", ["kang", "kang-yoon", "conde", "k-paths"])
def test_the_dag_methods_name_the_cycle(method):
    with pytest.raises(rf.CycleError, match=method):
        rf.minmax_regret_path(cases.cyclic(0).graph, "min", method)


def test_a_heuristic_that_runs_out_of_time_says_that_it_fell_back():
    graph = rf.generate.layered_graph(300, 10)
    assert rf.minmax_regret_path(graph, method="kang-yoon", time_limit=0).method == "midpoint"
