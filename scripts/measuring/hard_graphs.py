"""Regret paths off the papers' ground: cities, wide ranges, long projects and short trips."""

import argparse
import contextlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import robustfast as rf
from measuring import highs
from measuring.tools import Answer, duration, fastest, shown, table, timed, times
from robustfast.projects._problem import project_events
from testbed import instances


def _trips(graph: rf.IntervalGraph, count: int) -> list[rf.IntervalGraph]:
    random, trips = np.random.default_rng(1), list[rf.IntervalGraph]()
    while len(trips) < count:
        with contextlib.suppress(rf.InputError):  # no route joins the two
            trips.append(graph.between(*random.choice(graph.tails, 2)))
    return trips


def on_cities(options: argparse.Namespace) -> None:
    count = 5 if options.quick else 200

    def row(file: Path) -> list[Any]:
        roads = rf.read_graph(file, 1, 1, spread="0%")
        upper = roads.lower * np.random.default_rng(0).uniform(1, 2, roads.arc_count)
        graph = rf.IntervalGraph(roads.tails, roads.heads, roads.lower, upper, "1", "1")
        solve = partial(rf.minmax_regret_path, sense="min", time_limit=2)
        for trip in _trips(graph, 5):  # loads the kernels
            solve(trip)
        seconds, paths = zip(
            *(timed(partial(solve, trip)) for trip in _trips(graph, count)), strict=True
        )
        matrix = graph.to_scipy()[0].tocsr()
        (one_pass,) = fastest(partial(dijkstra, matrix, indices=len(graph.nodes) // 2), seconds=0.2)
        peers = [highs.solve(trip, 2, "min").proved for trip in _trips(graph, min(count, 10))]
        return [
            file.stem.removesuffix("_net"),
            f"{len(graph.nodes):,}",
            f"{np.mean([path.optimal for path in paths]):.1%}",
            f"{max(path.gap for path in paths):.1%}",
            duration(np.median(seconds)),
            f"{np.median(seconds) / one_pass:.0f}",
            duration(max(seconds)),
            f"{sum(peers)} of {len(peers)}",
        ]

    headers = (
        "City | Nodes | Proved | Widest gap | Median | In Dijkstra passes | Slowest | HiGHS proves"
    )
    table(f"{count} random trips, 2 s each", headers, map(row, map(Path, options.cities)))


def on_hard_graphs(options: argparse.Namespace) -> None:
    def wide(arcs: instances.Arcs) -> rf.IntervalGraph:
        return instances.weighted(arcs, "wide")

    cases = {
        "Wide grid 40 × 40": (lambda: wide(instances.grid(40)), "max", 2),
        "Wide grid 100 × 100": (lambda: wide(instances.grid(100)), "max", 2),
        "Wide banded 3,000, span 100": (lambda: wide(instances.banded(3000, 100)), "max", 10),
        "Streets 300 × 300, less a fifth, ±10%": (lambda: instances.town(300), "min", 10),
        "Project of 10⁵ activities": (
            lambda: project_events(instances.project(10**5)).graph,
            "max",
            None,
        ),
    }

    def rows() -> Iterator[list[str]]:
        rf.minmax_regret_path(instances.streets(30), "min")  # loads the kernels
        for name, (make, sense, limit) in list(cases.items())[: 1 if options.quick else None]:
            graph = make()
            seconds, path = timed(partial(rf.minmax_regret_path, graph, sense, time_limit=limit))
            ours = Answer(path.regret, path.lower_bound, path.optimal, seconds)
            allowed, peer = (
                f"{limit} s" if limit else "Default effort",
                highs.solve(graph, limit or 10, sense),
            )
            yield [name, allowed, shown(ours), f"{path.gap:.1%}", shown(peer)]

    table("Hard graphs", "Graph | Limit | `auto` | Gap | HiGHS", rows())


def short_trips(options: argparse.Namespace) -> None:
    def trip(side: int) -> Any:
        """The same streets lie round the trip at either size."""
        graph, near = instances.streets(side), instances.streets(100)
        lower, upper = graph.lower.copy(), graph.upper.copy()
        inside = (
            np.maximum(*(np.maximum(*np.divmod(end, side)) for end in (graph.tails, graph.heads)))
            < 100
        )
        lower[inside], upper[inside] = near.lower, near.upper
        graph = rf.IntervalGraph(graph.tails, graph.heads, lower, upper, 0, 1)
        return lambda: rf.minmax_regret_path(graph.between(45 * side + 45, 55 * side + 55), "min")

    side = 300 if options.quick else 1000
    small, large = fastest(trip(100), trip(side))
    row = [duration(small), duration(large), times(large / small)]
    table(
        "A trip of 20 blocks on a street grid", f"10,000 nodes | {side**2:,} nodes | Takes", [row]
    )
