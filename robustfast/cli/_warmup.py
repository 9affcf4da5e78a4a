"""Small problems that between them reach every kernel."""

import io
from collections.abc import Callable
from typing import Any, get_args

import numpy as np

import robustfast as rf
from robustfast import consolidation, paths, workforce


def _paths() -> None:
    small = rf.generate.layered_graph(5, 2)
    for method in sorted(set(get_args(paths.PathMethod)) - {"milp"}):
        rf.minmax_regret_path(small, method=method)
    rf.longest_path(rf.IntervalGraph([0, 1], [1, 2], [1, 1], [2, 2], 0, 1), [1.0, 1.0])
    paths.warm_up_prefix_search(small.between(0, 3))


def _rivals() -> None:
    small = rf.generate.layered_graph(5, 2)
    rf.max_regret(small, rf.longest_path(small).arcs)
    paths.graph_model(small).routes.tree(paths.graph_model(small).routes.network.lower)


def _roads() -> None:
    ring = rf.IntervalGraph([0, 0, 1, 1], [1, 2, 2, 0], [1, 2, 1, 1], [3, 5, 3, 1], 0, 2)
    paths.warm_up_relaxed_search(ring)
    rf.minmax_regret_path(ring, "min")


def _products() -> None:
    rf.plan_disassembly(rf.Product({"a": (0, 3), "b": 0}, {"ab": ("a", "b", 1)}))
    # These form one piece that is too large for branching alone.
    random = np.random.default_rng(0)
    needs = {part: random.integers(part, size=2).tolist() for part in range(1, 400)}
    values: Any = dict(enumerate(np.sort(random.uniform(-9, 9, (400, 2))).tolist()))
    rf.plan_disassembly(rf.Product.from_precedence(values, needs))


def _risk() -> None:
    links = [[], [], ["A FF"], ["C SS", "B"]]  # C is entered by its finish, and left by its start
    project = rf.Project(["A", "B", "C", "D"], links, [1, 1, 1, 1], [3, 9, 3, 3], pauses=False)
    rf.simulate(project, 1)
    rf.float_ranges(project)
    rf.assess_risk(project, 1)
    rf.scenario_lengths(rf.IntervalGraph([0], [1], [1], [2]), [[1.0]])


def _orders() -> None:
    book = rf.generate.order_book(200, 50, 0.02)
    for method in sorted(set(get_args(consolidation.BatchMethod)) - {"milp"}):
        rf.consolidate_orders(book, method)
    rf.consolidate_orders(rf.generate.order_book(100, 100, 0.03))
    rf.consolidate_orders(rf.generate.order_book(100, 50, 0.1))
    consolidation.warm_up_exact_search()


def _covers() -> None:
    terms: Any = {"within": [(np.arange(9.0), 2)], "max_quantities": [7] * 9}
    rf.cover_orders(rf.OrderBook.from_attributes([3] * 9, 10, **terms))
    rf.consolidate_orders(rf.OrderBook.from_attributes([6] * 9, 10, **terms), "myung")
    rf.cover_orders(rf.generate.order_book(60, 40, 0.1, max_orders=3))
    rf.consolidate_orders(rf.generate.order_book(10, 40, 0.3, max_orders=3))


def _jobs() -> None:
    rf.level_workforce(rf.generate.jobs(50, 5))


def _crews() -> None:
    # Three crews of two in two days need four people, which only a search can tell.
    jobs = rf.Jobs(crew=[2, 2, 2, 0], duration=1, predecessors=[[], [], [], [0]])
    workforce.warm_up_learning(jobs)
    rf.level_workforce(jobs)


def _tables() -> None:
    from robustfast.io import LEAST_BYTES

    rows = "".join(f"{k:030},{0:030},1,2\n" for k in range(1, LEAST_BYTES // 60))
    rf.read_project(io.StringIO(f"id,predecessors,lower,upper\n{0:030},,1,2\n{rows}"))


def _backend() -> None:
    try:
        import networkx as nx
    except ImportError:
        return
    from robustfast.nx_backend import _interface

    graph = _interface.convert_from_nx(nx.path_graph(3, nx.DiGraph))
    for name in "dag_longest_path", "transitive_reduction", "lexicographical_topological_sort":
        list(getattr(_interface, name)(graph))
    for name in "dijkstra_path", "has_path":
        getattr(_interface, name)(graph, 0, 2)


PARTS: dict[str, Callable[[], None]] = {
    "consolidation": _orders,
    "paths": _paths,
    "crews": _crews,
    "disassembly": _products,
    "roads": _roads,
    "covers": _covers,
    "risk": _risk,
    "workforce": _jobs,
    "networkx": _backend,
    "tables": _tables,
    "rivals": _rivals,
}
"""The longest come first, so that the cores finish together."""


def parts_ahead(problem: Any, is_risk: bool) -> list[str]:
    """Those that begin with the kernels which solving this will need last."""
    if is_risk:
        return ["risk"]
    if type(problem).__name__ == "Jobs":  # by name, so that no other problem's package loads
        return ["crews"] if workforce.rules_of(problem) else []
    if type(problem).__name__ in ("Project", "IntervalGraph"):
        return ["rivals"] if getattr(problem, "acyclic", True) else ["roads"]
    return []
