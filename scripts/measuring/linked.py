"""Jobs with links and trades: `auto` beside CP-SAT, and at scale."""

import argparse
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import robustfast as rf
from measuring.tools import duration, peak_bytes, table, timed
from robustfast.workforce import linked_jobs
from testbed import instances

SLACKS = (1.0, 1.25, 1.5)


class Peer(NamedTuple):
    early: float  # its cost after as long as `auto` gets
    cost: float
    bound: float


def cp_sat(jobs: rf.Jobs, early: float, seconds: float) -> Peer:
    """The usual model, for fixed durations.

    It has the narrowed windows, each trade's mean load as a bound, and the earliest schedule as a
    hint.
    """
    from ortools.sat.python import cp_model

    own, model = linked_jobs(jobs), cp_model.CpModel()
    lasts, events, intervals = own.shortest.tolist(), list[Any](), []
    for first, last, days in zip(
        own.soonest[::2].tolist(), own.latest[::2].tolist(), lasts, strict=True
    ):
        model.add_hint(start := model.new_int_var(first, last, ""), first)
        events += [start, start + days]
        intervals.append(model.new_fixed_size_interval_var(start, days, ""))
    for earlier, later, lag in zip(*own.forwards[1:], strict=True):
        model.add(events[later] >= events[earlier] + int(lag))
    peaks, before = [], rf.level_workforce(jobs, time_limit=0)
    for trade, unlevelled in enumerate(before.trades.values()):
        used, work = (
            values[own.needs.trades == trade] for values in (own.needs.jobs, own.needs.work)
        )
        crews, most = (work / own.shortest[used]).astype(int).tolist(), int(unlevelled.peak_before)
        least = max(*crews, 0, int(np.ceil(work.sum() / len(jobs.days))))
        peaks.append(model.new_int_var(least, int(sum(crews)), ""))
        model.add_hint(peaks[-1], most)
        model.add_cumulative([intervals[job] for job in used], crews, peaks[-1])
    model.minimize(sum(peaks))
    found = [(0.0, before.peak_before)]

    class Log(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.append((self.wall_time, self.objective_value))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, os.cpu_count()
    solver.solve(model, Log())
    costs = (min(cost for when, cost in found if when <= until) for until in (early, np.inf))
    return Peer(*costs, solver.best_objective_bound)


def _networks(options: argparse.Namespace) -> Iterator[tuple[str, list[rf.Jobs]]]:
    paths = sorted(Path(options.psplib).glob("*.*")) if options.psplib else []
    for path in sorted(paths, key=lambda path: len(rf.read_jobs(path))):
        days = len(rf.read_jobs(path).days)
        yield path.stem, [rf.read_jobs(path, deadline=int(slack * days)) for slack in SLACKS]
    for count in (30,) if options.quick else (30, 120, 300, 1000):
        yield "random", [instances.linked_jobs(count, slack) for slack in SLACKS]


def against_cp_sat(options: argparse.Namespace) -> None:
    ours, theirs = (0.3, 1) if options.quick else (3, 30)
    rf.level_workforce(instances.linked_jobs(30))
    ratios: list[tuple[int, float, float, float]] = []

    def rows() -> Iterator[list[str]]:
        for name, problems in _networks(options):
            cells = []
            for jobs in problems:
                own, peer = rf.level_workforce(jobs, time_limit=ours), cp_sat(jobs, ours, theirs)
                ratios.append(
                    (
                        len(jobs),
                        own.cost / peer.cost,
                        own.cost / peer.early,
                        own.lower_bound / max(peer.bound, 1),
                    )
                )
                cells.append(
                    f"{own.cost:g} ({own.lower_bound:g}) / {peer.early:g} / {peer.cost:g} "
                    f"({peer.bound:g})"
                )
            yield [name, f"{len(problems[0]):,}", *cells]

    title = f"`auto` in {ours} s (its bound) / CP-SAT in {ours} s / in {theirs} s (its bound)"
    table(title, "Network | Jobs | Deadline 1.0 | 1.25 | 1.5", rows())
    counts, to_long, to_equal, bounds = np.array(ratios).T
    small, large = counts <= 302, counts >= 120
    print(
        f"\nUp to 300 jobs, over CP-SAT's {theirs} s: mean {to_long[small].mean():.2%}, worst "
        f"{to_long[small].max():.2%}."
    )
    if large.any():
        print(
            f"From 120 jobs, at equal time: worst {to_equal[large].max():.2%}. Lower bounds: "
            f"{(bounds[large] < 1).sum()} of {large.sum()}."
        )


def at_scale(options: argparse.Namespace) -> None:
    count, seconds = (1000, 1) if options.quick else (10_000, 10)
    rf.level_workforce(instances.linked_jobs(300), time_limit=0.01)

    def rows() -> Iterator[list[str]]:
        for span in (count // 4, count // 20, 50):
            problems = [instances.linked_jobs(count, slack, span) for slack in SLACKS]
            runs = [
                timed(partial(rf.level_workforce, jobs, time_limit=seconds)) for jobs in problems
            ]
            memory = peak_bytes(partial(rf.level_workforce, problems[-1], time_limit=1))
            gaps = [f"{own.cost / own.lower_bound - 1:.1%}" for _, own in runs]
            slowest = duration(max(taken for taken, _ in runs))
            yield [
                f"{span:,}",
                f"{len(problems[0].days):,}",
                *gaps,
                slowest,
                f"{memory / 1e6:.0f} MB",
            ]

    headers = "Links reach back | Critical path | Deadline 1.0 | 1.25 | 1.5 | Slowest | Memory"
    table(f"{count:,} linked jobs: the cost above its bound, after {seconds} s", headers, rows())
