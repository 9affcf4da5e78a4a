"""Schedule risk: the simulation beside NumPy and mc-dagprop, and the ranges of float."""

import argparse
import importlib.util
import logging
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import robustfast as rf
from measuring.numpy_risk import NumpyRisk
from measuring.tools import duration, fastest, peak_bytes, table, timed, times
from robustfast.paths import graph_model
from testbed import instances

SIZES = (400, 5000)


def _samples(options: argparse.Namespace) -> int:
    return 10_000 if options.quick else 100_000


def _best_numpy(project: rf.Project, samples: int, dtype: type) -> Callable[[], Any]:
    """With the chunk size that suits it best, once it is seen to give the same answer."""
    plain, ours = NumpyRisk(project, dtype), rf.simulate(project, samples)
    calls = [partial(plain.run, samples, chunk) for chunk in (5000, 10_000, samples // 4)]
    runs = [timed(call) for call in calls]
    lengths, criticality = runs[0][1]
    assert abs(lengths.mean() - ours.mean) < 6 * ours.std / samples**0.5
    assert np.abs(criticality - ours.criticality).max() < 4 / samples**0.5
    return calls[int(np.argmin([seconds for seconds, _ in runs]))]


def against_numpy(options: argparse.Namespace) -> None:
    samples = _samples(options)

    def rows() -> Iterator[list[str]]:
        for count in SIZES:
            project = instances.project(count)
            ours = [partial(rf.simulate, project, samples, workers=each) for each in (None, 1)]
            peers = [_best_numpy(project, samples, dtype) for dtype in (np.float64, np.float32)]
            both, one, *theirs = fastest(*ours, *peers, seconds=2)
            each = [duration(seconds / count / samples) for seconds in (both, one, *theirs)]
            beside = zip(each[2:], theirs, strict=True)
            yield [f"{count:,}", *each[:2], *(f"{a} ({times(b / both)})" for a, b in beside)]

    headers = "Activities | `simulate` | On one thread | NumPy | NumPy in 32 bits"
    table(f"For each activity and scenario, of {samples:,}", headers, rows())


def _dagprop(project: rf.Project, samples: int) -> Callable[[], Any]:
    """Its cheapest random delay, an exponential one. It gives each event's cause, and no counts."""
    import mc_dagprop as peer

    count = len(project.activities)
    events = [peer.Event(str(k), peer.EventTimestamp(0, 1e9, 0)) for k in range(2 * count)]
    arcs = [(2 * k, 2 * k + 1, least, 1) for k, least in enumerate(project.lower)]
    for later, links in enumerate(project.predecessors):
        arcs += [(2 * link.activity + 1, 2 * later, 0.0, 0) for link in links]
    into: dict[int, list[tuple[int, int]]] = {}
    for number, (tail, head, *_) in enumerate(arcs):
        into.setdefault(head, []).append((tail, number))
    activities = {
        (a, b): peer.Activity(k, least, kind) for k, (a, b, least, kind) in enumerate(arcs)
    }
    delays = peer.GenericDelayGenerator()
    delays.add_exponential(1, 0.3, 5)
    simulator = peer.Simulator(peer.DagContext(events, activities, list(into.items()), 1e9), delays)
    batches = [range(first, first + 20) for first in range(0, samples, 20)]  # they fit the cache
    return lambda: [len(simulator.run_many(seeds)) for seeds in batches]


def against_dagprop(options: argparse.Namespace) -> None:
    if importlib.util.find_spec("mc_dagprop") is None:
        print("\nmc-dagprop is not installed. It needs Python 3.12 or newer.")
        return

    def rows() -> Iterator[list[str]]:
        for count in SIZES:
            project = instances.project(count)
            ours, theirs = fastest(partial(rf.simulate, project), _dagprop(project, 10_000))
            yield [f"{count:,}", duration(ours), duration(theirs), times(theirs / ours)]

    table("10,000 scenarios", "Activities | `simulate` | mc-dagprop | Faster by", rows())


def _numpy_lengths(graph: rf.IntervalGraph, weights: np.ndarray) -> np.ndarray:
    """An arc at a time, on chunks of scenarios that have been turned to lie side by side."""
    routes, lengths = graph_model(graph).routes, []
    arcs = list(
        zip(*(a.tolist() for a in (routes.tails, routes.network.heads, routes.ids)), strict=True)
    )
    for chunk in np.array_split(weights, max(len(weights) // 2000, 1)):
        turned, through = np.ascontiguousarray(chunk.T), np.empty(len(chunk))
        reached = np.full((routes.node_count, len(chunk)), -np.inf)
        reached[0], rows = 0, list(reached)
        for tail, head, arc in arcs:
            own = np.add(rows[tail], turned[arc], through) if arc < len(turned) else rows[tail]
            np.maximum(rows[head], own, out=rows[head])
        lengths.append(reached[-1])
    return np.concatenate(lengths)


def growth(options: argparse.Namespace) -> None:
    samples, (small, large) = _samples(options) // 10, map(instances.project, (5000, 50_000))
    graph = instances.weighted(instances.banded(1000, 50), "wide")
    weights = np.random.default_rng(0).uniform(graph.lower, graph.upper, (samples, graph.arc_count))
    run = partial(rf.simulate, small, samples)

    def rows() -> Iterator[list[str]]:
        for name, call in {
            "Ten times the samples": partial(rf.simulate, small, 10 * samples),
            "Ten times the activities": partial(rf.simulate, large, samples),
            "PERT": partial(run, distribution="pert"),
            "A correlation": partial(run, correlation=0.3),
        }.items():
            base, own = fastest(run, call, seconds=2)
            yield [name, duration(own), times(own / base), f"{peak_bytes(call) / 1e6:.1f} MB"]

    title = f"Beside 5,000 activities and {samples:,} samples"
    table(title, "Change | Time | Takes | Peak memory", rows())
    calls = [partial(call, graph, weights) for call in (rf.scenario_lengths, _numpy_lengths)]
    np.testing.assert_allclose(calls[0](), calls[1]())
    ours, plain, read = fastest(*calls, weights.max, seconds=2)
    row = [duration(ours), f"{duration(plain)} ({times(plain / ours)})", duration(read)]
    headers = "`scenario_lengths` | NumPy | Merely reading the weights, on one thread"
    table(f"{samples:,} scenarios of {graph.arc_count:,} arcs", headers, [row])


def floats(options: argparse.Namespace) -> None:
    logging.getLogger("robustfast").setLevel(logging.ERROR)
    groups = {
        f"{count:,} activities, {name}": [instances.project(count, kinds=kinds, pauses=False)]
        for count in (400, 5000, 20_000)[: 1 if options.quick else None]
        for name, kinds in (("FS links", ["FS"]), ("FS, SS and FF", ["FS", "SS", "FF"]))
    }
    if options.projects:
        given = list(map(rf.read_project, sorted(Path(options.projects).glob("*.csv"))))
        groups[f"{len(given)} real projects"] = given
    rf.float_ranges(instances.project(100, kinds=["SS", "FF"]))  # loads the kernels

    def rows() -> Iterator[list[str]]:
        for name, projects in groups.items():
            runs = [timed(partial(rf.float_ranges, project)) for project in projects]
            status = np.concatenate([own.status for _, own in runs])
            exact = [
                (own.least == own.least_found) & (own.most == own.most_found) for _, own in runs
            ]
            shares = np.mean(status != "undecided"), np.concatenate(exact).mean()
            yield [name, duration(max(s for s, _ in runs)), *(f"{share:.1%}" for share in shares)]

    table("`float_ranges`", "Projects | Slowest | Decided | Both ends exact", rows())
