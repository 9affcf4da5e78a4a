"""Compile every kernel, by solving small problems that reach each of them."""

import io
import time
from collections.abc import Iterator
from typing import get_args

import numpy as np

import robustfast as rf
from robustfast.consolidation import BatchMethod, warm_up_exact_search
from robustfast.io import LEAST_BYTES
from robustfast.paths import PathMethod, warm_up_prefix_search
from robustfast_kernels.graph.heaviest import heaviest_path
from robustfast_kernels.graph.order import topological_levels
from robustfast_kernels.runtime.arrays import freeze


def warm_up() -> Iterator[tuple[str, float]]:
    """Yields each part's name and the seconds it took."""
    parts = {"paths": _paths, "risk": _risk, "consolidation": _orders, "workforce": _jobs}
    parts |= {"disassembly": _products, "networkx": _backend}
    for name, part in parts.items():
        began = time.perf_counter()
        part()
        yield name, time.perf_counter() - began


def _paths() -> None:
    small = rf.generate.layered_graph(5, 2)
    for method in set(get_args(PathMethod)) - {"milp"}:
        rf.minmax_regret_path(small, method=method)
    rf.longest_path(rf.IntervalGraph([0, 1], [1, 2], [1, 1], [2, 2], 0, 1), [1.0, 1.0])
    # Wide intervals defeat the plain sweep, and a cycle needs kernels of its own.
    dense, random = rf.generate.layered_graph(12, 14), np.random.default_rng(0)
    lower, upper = random.uniform([[0], [10]], [[10], [100]], (2, dense.arc_count))
    rf.minmax_regret_path(rf.IntervalGraph(dense.tails, dense.heads, lower, upper))
    ends = np.append(dense.tails, dense.heads), np.append(dense.heads, dense.tails)
    ring = rf.IntervalGraph(*ends, np.tile(lower, 2), np.tile(upper, 2), 0, ends[0].max())
    rf.minmax_regret_path(ring, "min")
    warm_up_prefix_search(small.between(0, 3))
    rows = "tail,head,lower,upper\n" + "a,b,1,2\n" * (LEAST_BYTES // 8)
    rf.read_graph(io.StringIO(rows))


def _products() -> None:
    rf.plan_disassembly(rf.Product({"a": (0, 3), "b": 0}, {"ab": ("a", "b", 1)}))
    # A tree that is one large piece.
    needs = {part: [part // 4] for part in range(1, 300)}
    values = {part: (-3, 1) if part < 75 else (-1, 1) for part in range(300)}
    rf.plan_disassembly(rf.Product.from_precedence(values, needs), time_limit=0.05)


def _risk() -> None:
    links = [[], [], ["A FF"], ["C SS", "B"]]  # C is entered by its finish, and left by its start
    project = rf.Project(["A", "B", "C", "D"], links, [1, 1, 1, 1], [3, 9, 3, 3], pauses=False)
    rf.assess_risk(project, 1)
    rf.scenario_lengths(rf.IntervalGraph([0], [1], [1], [2]), [[1.0]])


def _orders() -> None:
    book = rf.generate.order_book(200, 50, 0.02)
    for method in set(get_args(BatchMethod)) - {"milp"}:
        rf.consolidate_orders(book, method)
    rf.consolidate_orders(rf.generate.order_book(100, 100, 0.03))
    warm_up_exact_search()
    widths = [(np.arange(9.0), 2)]
    rf.cover_orders(
        rf.OrderBook.from_attributes(
            [6] * 9, 10, within=widths, max_orders=3, max_quantities=[7] * 9
        )
    )


def _jobs() -> None:
    rf.level_workforce(rf.generate.jobs(50, 5))
    # Three crews of two in two days need four people, which only a search can tell.
    rf.level_workforce(rf.Jobs(crew=[2, 2, 2, 0], duration=1, predecessors=[[], [], [], [0]]))


def _backend() -> None:
    indptr, tails = np.array([0, 0, 1], np.uint32), np.zeros(1, np.uint32)
    order = topological_levels(indptr, tails)[0][::-1].copy()
    heaviest_path(*freeze((indptr, tails, np.ones(1), order)))
