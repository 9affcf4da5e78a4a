"""Run robustfast and its peers on the same instances and cores. Losses are printed like wins."""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import rustworkx as rx
from measuring import cp_sat, highs, orders, paths, workforce
from measuring.tools import Answer, duration, fastest, in_own_process, main, table, timed, times

import robustfast as rf
from testbed import instances


def longest_path(options: argparse.Namespace) -> None:
    graph = instances.layered_with(10**5 if options.quick else 10**6)
    arrays = tails, heads, _, upper = instances.shuffled_arcs(graph)

    def as_tuples() -> list[tuple[int, int, float]]:
        return list(zip(tails.tolist(), heads.tolist(), upper.tolist(), strict=True))

    def rustworkx(edges: list[tuple[int, int, float]]) -> Any:
        built = rx.PyDiGraph(node_count_hint=len(graph.nodes), edge_count_hint=len(edges))
        built.add_nodes_from(graph.nodes)
        built.extend_from_weighted_edge_list(edges)
        return built

    def networkx(edges: list[tuple[int, int, float]]) -> Any:
        built = nx.DiGraph()
        built.add_weighted_edges_from(edges)
        return built

    edges, build = as_tuples(), partial(rf.IntervalGraph, *arrays)
    ours = build()

    def against(make: Any, solve: Any) -> list[str]:
        """One peer at a time, or NetworkX's million objects would slow the other two down."""
        theirs = make(edges)
        assert list(solve(theirs)) == rf.longest_path(ours).nodes
        steps = (
            (build, lambda: make(as_tuples())),
            (build, partial(make, edges)),
            (partial(rf.longest_path, ours), partial(solve, theirs)),
        )
        timings = (fastest(*calls, seconds=2) for calls in steps)
        return [
            f"{duration(own)} against {duration(peer)} ({times(peer / own)})"
            for own, peer in timings
        ]

    rows = zip(
        ("Building, both from arrays", "Building, the peer given tuples", "Longest path"),
        against(rustworkx, lambda built: rx.dag_weighted_longest_path(built, lambda _, __, w: w)),
        against(networkx, partial(nx.dag_longest_path, backend="networkx")),
        strict=True,
    )
    table(f"{len(edges):,} shuffled arcs", "Step | Against rustworkx | Against NetworkX", rows)


def backend(options: argparse.Namespace) -> None:
    nx.config.warnings_to_ignore.add("cache")
    functions = {"dag_longest_path": nx.dag_longest_path, "topological_sort": nx.topological_sort}

    def call(function: Any, graph: Any, backend: str, cached: bool) -> list[Any]:
        if not cached:
            graph.__networkx_cache__.clear()
        return list(function(graph, backend=backend))

    def rows() -> Iterator[list[str]]:
        for edges in (100, 1000, 10**4 if options.quick else 10**6):
            graph = instances.networkx_dag(edges)
            for name, function in functions.items():
                ways = ("networkx", True), ("robustfast", False), ("robustfast", True)
                pure, *ours = fastest(*(partial(call, function, graph, *way) for way in ways))
                cells = (f"{duration(own)} ({times(pure / own)})" for own in ours)
                yield [f"`{name}`", f"{edges:,}", duration(pure), *cells]

    table("The NetworkX backend", "Function | Edges | NetworkX | First call | Cached", rows())


def _contest(problem: Any, model: Any, value: str, bound: str, long: float) -> list[str]:
    """`auto` gets one second. Each peer gets one, and then ``long``."""

    def own(limit: float) -> Answer:
        seconds, (result,) = timed(partial(rf.solve_many, [problem], time_limit=limit))
        return Answer(getattr(result, value), getattr(result, bound), result.optimal, seconds)

    own(0.2)  # loads the kernels
    answers = [own(1)]
    for peer in partial(highs.solve, problem), partial(in_own_process, model, problem):
        answers.append(peer(1))
        answers.append(answers[-1] if answers[-1].proved else peer(long))
    return [
        f"**{a.value:,.5g}** in {duration(a.seconds)}"
        if a.proved
        else f"{a.value:,.5g} ({a.bound:,.5g})"
        for a in answers
    ]


def _contests(title: str, problems: dict[str, Any], *terms: Any, quick: bool) -> None:
    long = 2 if quick else 30
    chosen = list(problems.items())[: 1 if quick else None]
    rows = ([name, *_contest(problem, *terms, long)] for name, problem in chosen)
    headers = (
        f"Instance | `auto`, 1 s | HiGHS, 1 s | HiGHS, {long} s | CP-SAT, 1 s | CP-SAT, {long} s"
    )
    table(f"{title}: the value, and the bound or the time to a proof", headers, rows)


def regret_solvers(options: argparse.Namespace) -> None:
    names = ("layered 27 × 25", "grid 20 × 20")
    problems = {
        f"{name}, {weights}": instances.weighted(paths.FAMILIES[name](), weights)
        for name in names
        for weights in ("paper", "wide")
    }
    _contests("Regret", problems, cp_sat.regret_path, "regret", "lower_bound", quick=options.quick)


def batch_solvers(options: argparse.Namespace) -> None:
    problems = {
        f"{count:,} orders, degree {degree}, mean {mean}": instances.sparse_book(
            count, mean, degree
        )
        for count in (200, 1000)
        for degree in (4, 50)
        for mean in (50, 100)
    }
    _contests("Batches", problems, cp_sat.batches, "count", "upper_bound", quick=options.quick)


def crew_solvers(options: argparse.Namespace) -> None:
    sizes = ((50, 5), (50, 20), (50, 100), (100, 20), (300, 20), (500, 20))
    problems = {f"{n} jobs, work to {work}": workforce.paper_jobs(n, work, 0) for n, work in sizes}
    _contests("Peak crew", problems, cp_sat.workforce, "peak", "lower_bound", quick=options.quick)


def transcriptions(options: argparse.Namespace) -> None:
    paths.against_the_paper(options)
    orders.myung_speed(options)
    workforce.speed(options)


SECTIONS = {
    "longest-path": longest_path,
    "backend": backend,
    "regret": regret_solvers,
    "batches": batch_solvers,
    "crew": crew_solvers,
    "transcriptions": transcriptions,
}

if __name__ == "__main__":
    main(__doc__, SECTIONS)
