"""Workforce levelling: quality against the bound, and the speed of the paper's two procedures."""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import robustfast as rf
from measuring.tools import duration, fastest, jitted, peak_bytes, table, timed, times
from testbed.papers import chang_paper

MAX_WORKS = (5, 20, 40, 70, 100)

_paper_lfj, _paper_bound = map(
    jitted, (chang_paper.least_flexible_first, chang_paper.interval_bound)
)


def paper_jobs(count: int, max_work: int, number: int) -> rf.Jobs:
    """Each class has seeds of its own, or all five would share their windows."""
    return rf.generate.jobs(count, max_work, seed=1000 * number + max_work)


def papers_code(jobs: rf.Jobs) -> tuple[Any, Any]:
    arguments = chang_paper.arguments(jobs)
    return partial(_paper_lfj, *arguments), partial(_paper_bound, *arguments)


def quality(options: argparse.Namespace) -> None:
    def rows() -> Iterator[list[Any]]:
        for count, each in (10, 600), (50, 10), (100, 30), (300, 10), (500, 10):
            numbers = range(1 if options.quick else each)
            runs = [
                timed(partial(rf.level_workforce, paper_jobs(count, work, number)))
                for work in MAX_WORKS
                for number in numbers
            ]
            ratio = np.mean([schedule.peak / schedule.lower_bound for _, schedule in runs])
            proved = np.mean([schedule.optimal for _, schedule in runs])
            slowest = duration(max(seconds for seconds, _ in runs))
            yield [count, f"{len(runs):,}", f"{ratio:.2%}", f"{proved:.1%}", slowest]

    headers = "Jobs | Instances | Peak over bound | Proved | Slowest"
    table("`auto` on the generator of Chang et al.", headers, rows())


def speed(options: argparse.Namespace) -> None:
    jobs = rf.generate.jobs(5000, 20, 365)
    ours = partial(rf.level_workforce, jobs, "lfj"), partial(rf.workforce_lower_bound, jobs)
    rows = []
    for name, own, paper in zip(("`lfj`", "Interval bound"), ours, papers_code(jobs), strict=True):
        quick, slow = fastest(own, paper, seconds=4)
        rows.append([name, duration(quick), duration(slow), times(slow / quick)])
    table("5,000 jobs over 365 days", "What | Ours | Paper's code | Faster by", rows)

    def scaling() -> Iterator[list[str]]:
        for count in (1000, 2000) if options.quick else (10_000, 100_000):
            jobs = rf.generate.jobs(count, 20, 365)
            lfj = fastest(partial(rf.level_workforce, jobs, "lfj"))[0]
            seconds, schedule = timed(partial(rf.level_workforce, jobs))
            memory = peak_bytes(partial(rf.level_workforce, jobs)) / 1e6
            ratio = f"{schedule.peak / schedule.lower_bound:.2%}"
            yield [f"{count:,}", duration(lfj), duration(seconds), ratio, f"{memory:.1f} MB"]

    table("Many jobs over 365 days", "Jobs | `lfj` | `auto` | Peak over bound | Memory", scaling())
