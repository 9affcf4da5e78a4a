import dataclasses
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

import robustfast as rf
from tests.paths import cases

TRIANGLE = {
    "tails": ["s", "s", "a"],
    "heads": ["a", "t", "t"],
    "lower": [1, 3, 1],
    "upper": [4, 5, 2],
}


def test_kangs_table_1():
    graph, arcs = cases.kang_example(), list(cases.KANG_ARCS)
    rows = {
        "s136t": (9, "s257t"),
        "s246t": (13, "s136t"),
        "s257t": (12, "s136t"),
        "s258t": (11, "s136t"),
    }
    for nodes, (regret, rival) in rows.items():
        result = rf.max_regret(graph, [arcs.index(nodes[k : k + 2]) for k in range(4)])
        assert (result.regret, "".join(result.alternative_nodes)) == (regret, rival)
    for method in ("auto", "kang", "milp"):
        assert "".join(rf.minmax_regret_path(graph, method=method).nodes) == "s136t"


def test_max_regret_matches_enumeration():
    for case in [*map(cases.dag, range(200)), *map(cases.cyclic, range(60))]:
        for path, regret in list(case.regrets.items())[:10]:
            result = rf.max_regret(case.graph, path, case.sense)
            assert result.regret == approx(regret, abs=1e-12)
            rf.verify(case.graph, result)


def test_longest_path_matches_enumeration():
    for seed in range(200):
        graph, _, paths = cases.dag(seed)
        own = np.random.default_rng(seed).integers(-3, 4, graph.arc_count)
        middle = (graph.lower + graph.upper) / 2
        for given, weights in (
            ("upper", graph.upper),
            ("lower", graph.lower),
            ("midpoint", middle),
            (own, own),
        ):
            result = rf.longest_path(graph, given)
            assert result.length == approx(max(weights[list(path)].sum() for path in paths))
            assert result.length == approx(weights[result.arcs].sum())
            assert result.nodes == [graph.tails[result.arcs[0]], *graph.heads[result.arcs]]


@pytest.mark.parametrize(
    "names",
    [
        [5, 6, 7],
        [-(2**62), 0, 2**62],
        [2**40, 2**40 + 1, 2**40 + 2],
        [10**30, 1, 2],
        [1, "1", "NA"],
        [(0, 0), (0, 1), "x"],
    ],
)
def test_any_names_come_back_as_given(names):
    a, b, c = names
    assert rf.longest_path(rf.IntervalGraph([b, a], [c, b], [1, 1], [2, 2], a, c)).nodes == names


def test_a_source_that_is_the_target_has_the_empty_path():
    graph = rf.IntervalGraph(**TRIANGLE, source="a", target="a")
    result = rf.minmax_regret_path(graph)
    assert (result.nodes, result.arcs.tolist(), result.regret) == (["a"], [], 0)
    rf.verify(graph, result)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lower": [1, 6, 1]}, r'arc 1 \("s" -> "t"\): lower is 6, above upper, 5'),
        ({"upper": [4, 5, np.nan]}, "arc 2 .*: upper is nan"),
        ({"lower": [-np.inf, 3, 1]}, "arc 0 .*: lower is -inf"),
        ({"upper": [4, 1e300, 2]}, "arc 1 .*at most"),
        ({"lower": [1, None, "x"]}, r'arc 1 .*None.*\narc 2 .*"x"'),
        ({"lower": np.ma.array([1, 3, 1], mask=[0, 1, 0])}, "arc 1 "),
        ({"lower": [1, 3]}, "lower has 2"),
        ({"lower": np.ones((3, 1))}, "one dimension"),
        ({"lower": 1}, "list or array"),
        ({"tails": ["s", None, "a"]}, "arc 1 .*names no node"),
        ({"tails": [0, np.nan, 1]}, "arc 1 .*names no node"),
        ({key: [] for key in TRIANGLE}, "empty"),
        ({"source": "x"}, 'source "x" is not a node'),
        ({"source": "t", "target": "s"}, 'target "s" cannot be reached from the source "t"'),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(rf.InputError, match=message):
        rf.IntervalGraph(**TRIANGLE | change)


def test_a_flood_of_faults_is_cut_at_twenty():
    with pytest.raises(rf.InputError, match="and 80 more") as caught:
        rf.IntervalGraph(range(100), range(1, 101), [2] * 100, [1] * 100)
    assert len(str(pickle.loads(pickle.dumps(caught.value))).splitlines()) == 21


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([], "none"),
        ([0], "no target"),
        ([2], "no source"),
        ([0, 1], "starts at"),
        ([7], "no arc 7"),
        ([-1], "no arc -1"),
        ([0.5], "no arc"),
    ],
)
def test_arcs_that_are_no_path_are_refused(arcs, message):
    with pytest.raises(rf.InputError, match=message):
        rf.max_regret(rf.IntervalGraph(**TRIANGLE), arcs)


@pytest.mark.parametrize("solve", [rf.longest_path, rf.minmax_regret_path])
def test_a_cycle_is_listed(solve):
    graph = rf.IntervalGraph(list("sabcc"), list("abcat"), [1] * 5, [2] * 5)
    with pytest.raises(rf.CycleError, match=r'"(\w)" -> "\w" -> "\w" -> "\1"') as caught:
        solve(graph)
    assert "".join(pickle.loads(pickle.dumps(caught.value)).cycle) in "abcab"
    with pytest.raises(rf.InputError, match="twice"):
        rf.max_regret(graph, [0, 1, 2, 3, 1, 2, 4], "min")


def test_a_cycle_allows_no_negative_weight_and_needs_ends():
    with pytest.raises(rf.CycleError, match="arc 1 can be -1"):
        rf.IntervalGraph([0, 1], [1, 0], [1, -1], [2, 2], 0, 1)
    with pytest.raises(rf.CycleError, match="name the source"):
        rf.IntervalGraph([0, 1], [1, 0], [1, 1], [2, 2])


@pytest.mark.parametrize(
    "option",
    [
        {"method": "x"},
        {"sense": "up"},
        {"time_limit": -1},
        {"time_limit": np.nan},
        {"seed": -1},
        {"progress": 3},
        {"k": 0},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(rf.InputError, match=next(iter(option))):
        rf.minmax_regret_path(rf.IntervalGraph(**TRIANGLE), **option)


def test_inputs_are_left_alone_and_problems_and_results_are_immutable():
    given = {
        "tails": np.array([0, 1], np.uint32),
        "heads": np.array([1, 2], np.uint32),
        "lower": np.ones(2),
        "upper": np.ones(2),
    }
    graph = pickle.loads(pickle.dumps(rf.IntervalGraph(**given), 4))
    result = pickle.loads(pickle.dumps(rf.minmax_regret_path(graph), 4))
    rf.longest_path(graph, given["lower"])
    assert all(array.flags.writeable for array in given.values())
    assert not any(
        array.flags.writeable for array in (graph.lower, result.arcs, *graph._model.routes.network)
    )
    for target in (graph, result):
        with pytest.raises(AttributeError):
            target.lower = 1
    assert json.loads(json.dumps(result.to_dict()))["arcs"] == [0, 1]


@pytest.mark.parametrize(
    "change",
    [
        {"regret": 8.0},
        {"arcs": np.array([0, 1])},
        {"alternative": np.array([0, 1, 2, 3])},
        {"lower_bound": 10.0},
        {"lower_bound": 5.0},
        {"nodes": ["s"]},
        {"length_range": (0, 1)},
    ],
)
def test_verify_finds_each_lie(change):
    graph = cases.kang_example()
    with pytest.raises(rf.VerificationError):
        rf.verify(graph, dataclasses.replace(rf.minmax_regret_path(graph), **change))


def test_round_trips_through_networkx_scipy_and_pandas():
    for seed in range(60):
        graph, sense, _ = case = cases.dag(seed)
        frame = pd.DataFrame(
            {"tail": graph.tails, "head": graph.heads, "lower": graph.lower, "upper": graph.upper}
        )
        ends = {"source": graph.source, "target": graph.target}
        index = {name: name if min(graph.nodes) >= 0 else k for k, name in enumerate(graph.nodes)}
        for copy in (
            rf.IntervalGraph.from_networkx(graph.to_networkx(), **ends),
            rf.IntervalGraph.from_frame(frame.set_index(frame.index[::-1]), **ends),
            rf.IntervalGraph.from_scipy(*graph.to_scipy(), *map(index.get, ends.values())),
        ):
            result = rf.minmax_regret_path(copy, sense)
            assert (copy.arc_count, result.regret) == (graph.arc_count, approx(case.optimum))
            assert result.to_frame()["arc"].tolist() == result.arcs.tolist()


def test_a_stored_zero_is_an_arc_even_if_only_one_matrix_stores_it():
    upper = sparse.csr_array(([0.0, 5.0], ([0, 1], [1, 2])), (3, 3))
    graph = rf.IntervalGraph.from_scipy(sparse.csr_array((3, 3)), upper)
    assert (graph.lower.tolist(), rf.longest_path(graph).nodes) == ([0, 0], [0, 1, 2])


def test_an_undirected_graph_has_arcs_both_ways():
    roads = nx.Graph([(1, 0, {"lower": 1, "upper": 2}), (2, 1, {"lower": 1, "upper": 2})])
    assert rf.minmax_regret_path(
        rf.IntervalGraph.from_networkx(roads, source=0, target=2), "min"
    ).nodes == [0, 1, 2]
    with pytest.raises(rf.InputError, match='no attribute "least"'):
        rf.IntervalGraph.from_networkx(roads, lower="least")


def test_the_layered_graph_has_the_papers_sizes_and_weights():
    graph = rf.generate.layered_graph(27, 25, c=20, d=0.9, seed=1)
    assert (len(graph.nodes), graph.arc_count) == (25 * 25 + 2, 2 * 25 + 24 * 25**2)
    assert 0.1 <= graph.lower.min() < 0.5
    assert 35 < graph.upper.max() <= 38
    assert graph.lower.tolist() == rf.generate.layered_graph(27, 25, 20, 0.9, 1).lower.tolist()
