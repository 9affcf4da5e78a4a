import os
import pickle
import re
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from robustfast.nx_backend import _interface
from testbed import instances

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend")

FUNCTIONS = [
    nx.dag_longest_path,
    nx.dag_longest_path_length,
    nx.topological_sort,
    nx.topological_generations,
    nx.is_directed_acyclic_graph,
]
EXPECTED_FAILURES = {
    "test_topological_sort6": "It changes the graph mid-iteration; the backend sorts a snapshot.",
}


def outcome(function, *arguments, **options):
    """Everything a caller can see: what is yielded or returned, its type, and the exception."""
    seen = []
    try:
        result = function(*arguments, **options)
        seen.append(type(result))
        seen.extend(result if hasattr(result, "__next__") else [result])
    except (nx.NetworkXException, KeyError, ValueError) as error:
        seen.append((type(error), str(error)))
    return seen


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


def test_networkxs_own_dag_tests(tmp_path):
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
    ]
    report = subprocess.run(
        command, env=environment, cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert set(re.findall(r"^(?:FAILED|ERROR) \S*::(\w+)", report, re.MULTILINE)) == set(
        EXPECTED_FAILURES
    ), report
    assert int(re.search(r"(\d+) passed", report)[1]) > 40


@pytest.mark.parametrize("view", [lambda G: G.subgraph([0, 1, 2]), lambda G: G.reverse(copy=False)])
def test_a_view_sees_later_changes_to_its_graph(view):
    G = nx.path_graph(4, nx.DiGraph)
    V = view(G)
    assert nx.is_directed_acyclic_graph(V, backend="robustfast")
    G.add_edge(2, 0)
    assert not nx.is_directed_acyclic_graph(V, backend="robustfast")
