"""Regret paths: against the paper's code, against the MILP, and at scale."""

import argparse
import contextlib
import os
import resource
import signal
import statistics
import threading
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import robustfast as rf
from measuring import highs
from measuring.tools import Answer, duration, fastest, in_own_process, jitted, table, timed, times
from robustfast.paths import graph_model
from testbed import instances
from testbed.papers import kang_paper

FAMILIES = {
    "layered 12 × 10": partial(instances.layered, 12, 10),
    "layered 30 × 5": partial(instances.layered, 30, 5),
    "layered 27 × 25": partial(instances.layered, 27, 25),
    "grid 10 × 10": partial(instances.grid, 10),
    "grid 20 × 20": partial(instances.grid, 20),
    "grid 40 × 40": partial(instances.grid, 40),
    "banded 300, span 30": partial(instances.banded, 300, 30),
    "banded 1,000, span 100": partial(instances.banded, 1000, 100),
    "banded 3,000, span 100": partial(instances.banded, 3000, 100),
    "lattice 2⁸": partial(instances.lattice, 8),
    "lattice 2¹⁰": partial(instances.lattice, 10),
    "lattice 2¹³": partial(instances.lattice, 13),
}

_paper_kang = jitted(kang_paper.kang)


def papers_code(graph: rf.IntervalGraph) -> Any:
    arrays, _ = kang_paper.by_head(graph.tails, graph.heads, graph.lower, graph.upper)
    return partial(_paper_kang, *arrays)


def solve(graph: rf.IntervalGraph, method: str = "auto", **options: Any) -> Any:
    """A call that solves afresh: only what building the graph computes is there beforehand."""
    parts = graph_model(graph), graph_model(graph).routes
    built = [dict(vars(part)) for part in parts]

    def call() -> rf.RegretPath:
        for part, attributes in zip(parts, built, strict=True):
            vars(part).clear()
            vars(part).update(attributes)
        return rf.minmax_regret_path(graph, method=method, **options)

    return call


def against_the_paper(options: argparse.Namespace) -> None:
    def rows() -> Iterator[list[str]]:
        cases = [(27, 25, "auto"), (52, 50, "auto"), (62, 30, "auto"), (2000, 4, "kang")]
        for layers, width, method in cases:
            classes = [(c, d, seed) for c in (10, 20) for d in (0.3, 0.9) for seed in range(3)]
            graphs = [rf.generate.layered_graph(layers, width, *each) for each in classes]
            pairs = [fastest(solve(g, method), papers_code(g), seconds=0.1) for g in graphs]
            ours, paper = np.mean(pairs, axis=0)
            yield [
                f"{layers:,} × {width}",
                method,
                duration(ours),
                duration(paper),
                times(paper / ours),
            ]

    table(
        "Against Kang's code", "Layers × width | Method | Ours | Paper's code | Faster by", rows()
    )


def _memory_per_arc(arcs: int) -> float:
    """The growth of the resident set, from before the input exists to the proof."""
    rf.minmax_regret_path(rf.generate.layered_graph(5, 3))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    drawn = instances.layered_with(arcs)
    given = drawn.tails, drawn.heads, drawn.lower, drawn.upper
    del drawn
    assert rf.minmax_regret_path(rf.IntervalGraph(*given)).optimal
    return 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / arcs


def at_scale(options: argparse.Namespace) -> None:
    large = 10**6 if options.quick else 10**7
    memory = in_own_process(_memory_per_arc, large)
    small, big = (instances.layered_with(arcs) for arcs in (large // 10, large))
    auto = fastest(solve(small), solve(big), seconds=3)
    kang = fastest(
        *(solve(rf.generate.layered_graph(k, 4), "kang") for k in (2000, 20_000, 200_000))
    )
    network = graph_model(big).routes.network

    def read_arrays() -> None:
        network.indptr.max(), network.heads.max(), network.upper.max()

    longest, reading = fastest(partial(rf.longest_path, big), read_arrays, seconds=3)
    sparse = [instances.weighted(instances.banded(10**5, 20_000, s), "paper", s) for s in range(5)]
    runs = [timed(solve(graph, time_limit=10)) for graph in sparse]
    proved, slowest = sum(result.optimal for _, result in runs), max(spent for spent, _ in runs)
    rows = [
        [
            f"`auto`, {large // 10:,} to {large:,} arcs",
            f"{duration(auto[0])} to {duration(auto[1])}: {times(auto[1] / auto[0])}",
        ],
        [f"Peak memory at {large:,} arcs, input included", f"{memory:.0f} bytes an arc"],
        ["`kang`, 2,000, 20,000 and 200,000 layers of 4", ", ".join(map(duration, kang))],
        [
            "`longest_path` over merely reading its arrays",
            f"{duration(longest)} over {duration(reading)}: {times(longest / reading)}",
        ],
        [
            "Random DAGs of 10⁵ nodes, spans to 20,000",
            f"{proved} of 5 proved, the slowest in {duration(slowest)}",
        ],
    ]
    table("Paths at scale", "What | Measured", rows)


def _outcome(answer: Answer) -> str:
    if answer.proved:
        return f"proved in {duration(answer.seconds)}"
    return f"{answer.value:,.1f}, bound {answer.bound:,.1f}"


def against_the_milp(options: argparse.Namespace) -> None:
    limit, ratios, verdicts = 1 if options.quick else 60, [], []

    def rows() -> Iterator[list[str]]:
        for name, arcs in FAMILIES.items():
            for weights in ("paper", "wide"):
                graph = instances.weighted(arcs(), weights)
                slow = (milp := highs.solve(graph, limit)).seconds
                quick, auto = timed(solve(graph, time_limit=limit))
                quick = fastest(solve(graph), seconds=0.2)[0] if quick < 0.1 else quick
                if milp.proved:
                    ratios.append(slow / quick)
                slack = 1e-6 * auto.regret
                verdicts.append(
                    auto.regret <= milp.value + slack and auto.lower_bound >= milp.bound - slack
                )
                ratio = times(slow / quick) if milp.proved else ""
                own = Answer(auto.regret, auto.lower_bound, auto.optimal, quick)
                yield [name, weights, _outcome(own), _outcome(milp), ratio]

    table(
        f"Paths against the MILP, {limit} s each",
        "Graph | Weights | `auto` | HiGHS | Faster by",
        rows(),
    )
    print(f"\nPath and bound no worse on {sum(verdicts)} of {len(verdicts)}.", end=" ")
    print(f"Geometric mean where both prove: {times(statistics.geometric_mean(ratios))}.")


def on_roads(options: argparse.Namespace) -> None:
    if options.roads is None:
        print("\nRoads: skipped; give --roads.")
        return
    roads, random = rf.read_graph(options.roads, 1, 2, spread="0%"), np.random.default_rng(0)
    zones, pairs = 387, []
    for _ in range(3 if options.quick else 30):
        ends = map(str, 1 + random.choice(zones, 2, replace=False))
        lower, upper = roads.lower * random.uniform([[0.5], [1]], [[1], [2]], (2, roads.arc_count))
        graph = rf.IntervalGraph(roads.tails, roads.heads, lower, upper, *ends)
        slow = (milp := highs.solve(graph, 600, "min")).seconds
        call = solve(graph, sense="min")
        assert call().optimal
        assert abs(call().regret - milp.value) <= 1e-6 * milp.value
        pairs.append((fastest(call, seconds=0)[0], slow))
    ours, milps = np.transpose(pairs)
    spans = [f"{duration(each.min())} to {duration(each.max())}" for each in (ours, milps)]
    ratios = times(statistics.geometric_mean(milps / ours)), times((milps / ours).min())
    headers = "Pairs proved | `auto` | HiGHS | Faster by, geometric mean | Least"
    table("Roads between random zones", headers, [[len(pairs), *spans, *ratios]])


def _ctrl_c_delay(problem: Any, sense: str, after: float = 2.0) -> float:
    threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
    began = time.perf_counter()
    with contextlib.suppress(rf.Interrupted):
        rf.solve_many([problem], sense=sense, time_limit=60)
    return time.perf_counter() - began - after


def under_a_time_limit(options: argparse.Namespace) -> None:
    problems = {
        "grid 100 × 100, wide": instances.weighted(instances.grid(100), "wide"),
        "grid 600 × 600, wide": instances.weighted(instances.grid(600), "wide"),
        "lattice 2¹⁷, wide": instances.weighted(instances.lattice(17), "wide"),
        "streets 400 × 400": instances.streets(400),
        "1,000 orders": rf.generate.order_book(1000, 100, 0.004),
        "100,000 orders": rf.generate.order_book(10**5, 100, 4e-5),
        "300 jobs": rf.generate.jobs(300, 20),
        "100,000 jobs": rf.generate.jobs(10**5, 20, 365),
    }
    limits = (0.5,) if options.quick else (0.5, 5)

    def rows() -> Iterator[list[str]]:
        for name, problem in problems.items():
            sense, row = "max" if getattr(problem, "acyclic", True) else "min", [name]
            for limit in (0.5, *limits):  # the first call loads the kernels
                cpu = time.process_time()
                seconds, _ = timed(partial(rf.solve_many, [problem], sense=sense, time_limit=limit))
                row.append(f"{seconds:.2f} s")
            busy = (time.process_time() - cpu) / seconds
            yield [name, *row[2:], f"{busy:.2f}", duration(_ctrl_c_delay(problem, sense))]

    headers = " | ".join(
        ["Problem", *(f"Limit {limit} s" for limit in limits), "Cores busy", "Ctrl-C takes"]
    )
    table("Time limits", headers, rows())
