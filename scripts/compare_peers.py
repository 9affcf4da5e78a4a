"""Run robustfast and its peers on the same instances and cores. Losses are printed like wins."""

import argparse
import itertools
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import rustworkx as rx
from measuring import backend, cp_sat, highs, orders, paths, workforce
from measuring.tools import (
    Answer,
    duration,
    fastest,
    in_own_process,
    main,
    shown,
    table,
    timed,
    times,
)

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


class _Field(NamedTuple):
    """The three contestants, each of which takes a problem and its seconds."""

    auto: Any
    cp_sat: Any
    highs: Any = highs.solve


def _auto(solve: Any, value: str, bound: str) -> Any:
    def answer(problem: Any, limit: float) -> Answer:
        solve(problem, time_limit=0.2)  # loads the kernels
        seconds, result = timed(partial(solve, problem, time_limit=limit))
        return Answer(getattr(result, value), getattr(result, bound), result.optimal, seconds)

    return answer


def _contests(title: str, problems: dict[str, Any], field: _Field, quick: bool) -> None:
    """`auto` gets one second, and each peer thirty."""
    long = 2 if quick else 30

    def row(name: str, problem: Any) -> list[str]:
        answers = (
            field.auto(problem, 1),
            field.highs(problem, long),
            in_own_process(field.cp_sat, problem, long),
        )
        return [name, *map(shown, answers)]

    rows = itertools.starmap(row, list(problems.items())[: 1 if quick else None])
    table(title, f"Instance | `auto`, 1 s | HiGHS, {long} s | CP-SAT, {long} s", rows)


def regret_solvers(options: argparse.Namespace) -> None:
    names = ("layered 27 × 25", "grid 20 × 20")
    problems = {
        f"{name}, {weights}": instances.weighted(paths.FAMILIES[name](), weights)
        for name in names
        for weights in ("paper", "wide")
    }
    field = _Field(_auto(rf.minmax_regret_path, "regret", "lower_bound"), cp_sat.regret_path)
    _contests("Regret", problems, field, options.quick)


def batch_solvers(options: argparse.Namespace) -> None:
    problems = {
        f"{count:,} orders, degree {degree}, mean {mean}": instances.sparse_book(
            count, mean, degree
        )
        for count in (200, 1000)
        for degree in (4, 50)
        for mean in (50, 100)
    }
    field = _Field(_auto(rf.consolidate_orders, "count", "upper_bound"), cp_sat.batches)
    _contests("The most full batches, two orders in each", problems, field, options.quick)


def clique_solvers(options: argparse.Namespace) -> None:
    def books(*classes: tuple[int, int, int]) -> dict[str, rf.OrderBook]:
        return {
            f"{count:,} orders, degree {degree}, mean {mean}, {most} a batch": (
                instances.sparse_book(count, mean, degree, most=most)
            )
            for degree, mean, most in classes
            for count in (200, 1000)
        }

    def field(covers: bool, *auto: Any) -> _Field:
        peers = (partial(peer.cliques, covers=covers) for peer in (cp_sat, highs))
        return _Field(_auto(*auto), *peers)

    filling = field(False, rf.consolidate_orders, "count", "upper_bound")
    _contests("The most full batches", books((50, 35, 3), (10, 50, 3)), filling, options.quick)
    covering = field(True, rf.cover_orders, "count", "lower_bound")
    _contests("The fewest batches", books((50, 35, 3), (4, 100, 2)), covering, options.quick)


def crew_solvers(options: argparse.Namespace) -> None:
    sizes = ((50, 5), (50, 20), (50, 100), (100, 20), (300, 20), (500, 20))
    problems = {f"{n} jobs, work to {work}": workforce.paper_jobs(n, work, 0) for n, work in sizes}
    field = _Field(_auto(rf.level_workforce, "peak", "lower_bound"), cp_sat.workforce)
    _contests("Peak crew", problems, field, options.quick)


def transcriptions(options: argparse.Namespace) -> None:
    paths.against_the_paper(options)
    orders.myung_speed(options)
    workforce.speed(options)


SECTIONS = {
    "longest-path": longest_path,
    "backend": backend.against_networkx,
    "regret": regret_solvers,
    "batches": batch_solvers,
    "cliques": clique_solvers,
    "crew": crew_solvers,
    "transcriptions": transcriptions,
}

if __name__ == "__main__":
    main(__doc__, SECTIONS)
