import itertools
import os
import pickle
import re
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from robustfast.nx_backend import _interface, _searches, _simple_paths
from testbed import instances

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend")

FUNCTIONS = [
    nx.dag_longest_path,
    nx.dag_longest_path_length,
    nx.topological_sort,
    nx.topological_generations,
    nx.is_directed_acyclic_graph,
    nx.lexicographical_topological_sort,
    nx.transitive_closure_dag,
    nx.transitive_reduction,
]


def exactly(value):
    """With the types and the orders that equality overlooks."""
    if isinstance(value, nx.Graph):
        return type(value), exactly([value.graph, value._node, value._succ, value._pred])
    if isinstance(value, dict):
        return [(key, exactly(item)) for key, item in value.items()]
    if isinstance(value, list | tuple | set):
        return type(value), list(map(exactly, value))
    return type(value), value


def outcome(function, *arguments, **options):
    """Everything a caller can see: what is yielded or returned, its type, and the exception."""
    seen = []
    try:
        result = function(*arguments, **options)
        seen.append(type(result))
        seen.extend(itertools.islice(result, 60) if hasattr(result, "__next__") else [result])
    except (nx.NetworkXException, KeyError, ValueError, TypeError) as error:
        seen.append((type(error), str(error)))
    return exactly(seen)


def assert_same(function, *arguments, **options):
    theirs = outcome(function, *arguments, **options, backend="networkx")
    assert outcome(function, *arguments, **options, backend="robustfast") == theirs


def tied_graph(seed):
    random, graph = np.random.default_rng(seed), [nx.DiGraph, nx.MultiDiGraph][seed % 2]()
    names = [[k, str(k), (k, k)][k % 3] for k in random.permutation(12).tolist()]
    graph.add_nodes_from(names[k] for k in random.permutation(12)[: seed % 12])
    weights = [[0, 1, 2], [-2, -1, 0, 1], [0.1, 0.2, 0.3], [1, 1.0, True, np.int64(2)], [0]][
        seed % 5
    ]
    for _ in range(seed % 31):
        ends = random.choice(12, 2, replace=False)
        data = {"weight": weights[random.integers(len(weights))]} if random.random() < 0.9 else {}
        graph.add_edge(*(names[k] for k in (sorted(ends) if seed % 7 else ends)), **data)
    return graph


@pytest.mark.parametrize("function", FUNCTIONS)
def test_matches_networkx_on_graphs_full_of_ties(function):
    for seed in range(600):
        assert_same(function, tied_graph(seed))
    for graph in nx.path_graph(3), nx.DiGraph([(1, 1)]), tied_graph(30).reverse(copy=False):
        assert_same(function, graph)


def test_matches_networkx_with_other_weights_and_orders():
    for seed in range(1, 200, 7):
        graph = tied_graph(seed)
        order = list(nx.lexicographical_topological_sort(graph, key=str))
        assert_same(nx.dag_longest_path_length, graph, "cost", default_weight=2.5)
        assert_same(nx.dag_longest_path, graph, None)
        for given in (order, order[::-1], order[:3], []):
            assert_same(nx.dag_longest_path, graph, topo_order=given)
            assert_same(nx.transitive_closure_dag, graph, given)
        for key in (str, lambda node: len(str(node)), lambda node: (1, str(node)), lambda _: {1}):
            assert_same(nx.lexicographical_topological_sort, graph, key)


@pytest.mark.parametrize("function", [nx.transitive_reduction, nx.transitive_closure_dag])
def test_large_sets_keep_networkxs_order_of_edges(function):
    random = np.random.default_rng(0)
    for nodes, edges in (150, 3000), (2500, 4000):
        ends = random.permutation(10 * nodes)[np.sort(random.integers(0, nodes, (edges, 2)))]
        assert_same(function, nx.DiGraph([(a, b) for a, b in ends.tolist() if a != b]))


def roads(seed):
    """Any kind of graph, with cycles, ties and zeros."""
    random = np.random.default_rng(seed)
    graph = [nx.DiGraph, nx.Graph, nx.DiGraph, nx.MultiDiGraph, nx.MultiGraph][seed % 5]()
    weights = [
        [0, 1, 2],
        [0.1, 0.2, 0.3],
        [1, 1.0, True, np.int64(2)],
        [0],
        [1],
        [0.5, 1e17],
        [-1, 4, 5],
    ][seed % 7]
    graph.add_nodes_from(random.permutation(14).tolist())
    for ends in random.integers(0, 14, (seed % 61, 2)).tolist():
        graph.add_edge(*ends, weight=weights[random.integers(len(weights))])
    return graph


@pytest.mark.parametrize("weight", ["weight", None])
def test_searches_match_networkx(monkeypatch, weight):
    monkeypatch.setattr(_simple_paths, "_SECONDS_A_NODE", 0 if weight else 2e-5)
    monkeypatch.setattr(_searches, "_NODES_A_BLOCK", 45)
    for seed in range(420):
        graph, ends = roads(seed), (seed % 15, seed % 11)
        cutoff = [None, 2, 0.3, -1, float("inf"), Fraction(3, 2)][seed % 6]
        for function in nx.ancestors, nx.descendants:
            assert_same(function, graph, ends[0])
        assert_same(nx.has_path, graph, *ends)
        for name in (
            "bidirectional_dijkstra",
            "dijkstra_path",
            "dijkstra_path_length",
            "shortest_simple_paths",
        ):
            assert_same(getattr(nx, name), graph, *ends, weight)
        assert_same(nx.single_source_dijkstra, graph, *ends, cutoff, weight)
        for ending in "", "_path", "_path_length":
            options = {"cutoff": cutoff, "weight": weight}
            assert_same(getattr(nx, f"single_source_dijkstra{ending}"), graph, ends[0], **options)
            assert_same(getattr(nx, f"all_pairs_dijkstra{ending}"), graph, **options)
        for given in itertools.product([None, ends[0]], [None, ends[1]]):
            assert_same(nx.shortest_path, graph, *given, weight)
            assert_same(nx.shortest_path_length, graph, *given, weight)


def test_priority_leaves_one_search_to_networkx_until_the_graph_is_converted():
    graph = instances.networkx_dag(2000)
    assert _interface.should_run("all_pairs_dijkstra_path_length", (graph,), {}) is True
    for is_converted in False, True:
        for name in "dijkstra_path", "has_path":
            assert (_interface.should_run(name, (graph, 1, 150), {}) is True) == is_converted
        nx.bidirectional_dijkstra(graph, 1, 150, backend="robustfast")


def test_priority_falls_back_on_weights_that_it_declines():
    graph = instances.networkx_dag(2000)
    nx.set_edge_attributes(graph, Fraction(1, 3), "weight")
    with nx.config(backend_priority=["robustfast"]):
        assert type(nx.dag_longest_path_length(graph)) is Fraction
        assert Fraction(1, 3) in next(nx.all_pairs_dijkstra_path_length(graph))[1].values()


@pytest.mark.parametrize(
    "weight", [Fraction(1, 3), 2**53, 10**400, np.float32(0.1), float("nan"), float("inf")]
)
def test_declines_what_float64_cannot_reproduce(weight):
    graph = nx.DiGraph([(0, 1, {"weight": weight}), (1, 2, {"weight": 1})])
    nx.is_directed_acyclic_graph(graph, backend="robustfast")  # a conversion without weights
    with pytest.raises(NotImplementedError):
        nx.dag_longest_path(graph, backend="robustfast")


def test_priority_takes_large_or_converted_graphs_and_follows_changes(monkeypatch):
    converted = []
    convert = _interface.convert_from_nx
    monkeypatch.setattr(
        _interface, "convert_from_nx", lambda g, **_: converted.append(g) or convert(g)
    )
    small, large = nx.path_graph(5, nx.DiGraph), instances.networkx_dag(2000)
    with nx.config(backend_priority=["robustfast"]):
        assert nx.dag_longest_path_length(small) == 4
        first = nx.dag_longest_path(large)
        assert nx.dag_longest_path(pickle.loads(pickle.dumps(large))) == first
        assert converted == [large]
        large.add_edge(first[-1], "end")
        assert nx.dag_longest_path(large) == [*first, "end"]


def test_the_environment_variable_selects_it():
    code = "import sys, networkx as nx; nx.dag_longest_path(nx.path_graph(999, nx.DiGraph))"
    code += "; sys.exit('numba' not in sys.modules)"
    assert (
        subprocess.run(
            [sys.executable, "-c", code],
            env=os.environ | {"NETWORKX_BACKEND_PRIORITY": "robustfast"},
        ).returncode
        == 0
    )


def test_networkxs_own_tests(tmp_path):
    environment = os.environ | {
        "NETWORKX_TEST_BACKEND": "robustfast",
        "NETWORKX_FALLBACK_TO_NX": "True",
    }
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "--pyargs",
        "networkx.algorithms.tests.test_dag",
        "networkx.algorithms.tests.test_simple_paths",
        "networkx.algorithms.shortest_paths.tests.test_generic",
        "networkx.algorithms.shortest_paths.tests.test_weighted",
    ]
    report = subprocess.run(
        command, env=environment, cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert not re.search(r"^(FAILED|ERROR) ", report, re.MULTILINE), report
    assert int(re.search(r"(\d+) passed.* 1 xfailed", report)[1]) > 200


@pytest.mark.parametrize("view", [lambda G: G.subgraph([0, 1, 2]), lambda G: G.reverse(copy=False)])
def test_a_view_sees_later_changes_to_its_graph(view):
    G = nx.path_graph(4, nx.DiGraph)
    V = view(G)
    assert nx.is_directed_acyclic_graph(V, backend="robustfast")
    G.add_edge(2, 0)
    assert not nx.is_directed_acyclic_graph(V, backend="robustfast")
