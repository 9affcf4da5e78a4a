"""The exact model, with one binary for each job and placement."""

from typing import NamedTuple

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.highs import DOUBT, Model, Outcome, solve_model, tame_scale
from robustfast.errors import InputError
from robustfast.workforce._auto import solve_auto
from robustfast.workforce._incumbent import Incumbent
from robustfast_kernels.runtime.arrays import IntArray
from robustfast_kernels.workforce.workload import Placements, Workload

MOST_ENTRIES = 30_000_000
"""Building a larger model takes gigabytes, and HiGHS would not solve it."""


class Choices(NamedTuple):
    """Every placement of every job, job by job."""

    job: IntArray
    start: IntArray
    duration: IntArray


def _runs(counts: IntArray) -> tuple[IntArray, IntArray]:
    """For runs of these lengths laid end to end: each element's run, and its place in the run."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) - (np.cumsum(counts) - counts)[runs]


def all_choices(workload: Workload) -> Choices:
    release, end = workload.release, workload.end
    shortest, longest = workload.shortest, workload.longest

    def entries_up_to(days: IntArray) -> float:
        return float((days * (days + 1.0) * (3 * (end - release + 1) - 2 * days - 1) / 6).sum())

    if (entries := entries_up_to(longest) - entries_up_to(shortest - 1)) > MOST_ENTRIES:
        raise InputError(
            f"The MILP would have {entries:,.0f} entries, past the limit of {MOST_ENTRIES:,}. "
            'Use the method "auto".'
        )
    jobs, extra = _runs(longest - shortest + 1)
    durations = shortest[jobs] + extra
    kinds, delay = _runs((end - release)[jobs] - durations + 1)
    return Choices(jobs[kinds], release[jobs[kinds]] + delay, durations[kinds])


def peak_model(workload: Workload, choices: Choices, scale: float) -> Model:
    """The binaries, then the peak."""
    from scipy import sparse

    count, jobs, days = len(choices.job), len(workload.work), len(workload.base)
    columns, day = _runs(choices.duration)
    crews = scale * workload.work[choices.job] / choices.duration
    load = sparse.coo_array(
        (crews[columns], (choices.start[columns] + day, columns)), (days, count)
    )
    once = sparse.coo_array((np.ones(count), (choices.job, np.arange(count))), (jobs, count))
    return Model(
        cost=np.append(np.zeros(count), 1),
        integral=np.append(np.ones(count), 0),
        least=0,
        most=np.append(np.ones(count), np.inf),
        matrix=sparse.block_array([[once, None], [load, sparse.coo_array(-np.ones((days, 1)))]]),
        low=np.repeat([1, -np.inf], [jobs, days]),
        high=np.concatenate([np.ones(jobs), -scale * workload.base]),
    )


def ask_highs(best: Incumbent, budget: Budget, own_seconds: float = np.inf) -> Outcome:
    """Offer HiGHS's schedule. The outcome has its bound in people, and is not checked."""
    workload, choices, scale = best.workload, all_choices(best.workload), tame_scale(best.peak)
    outcome = solve_model(peak_model(workload, choices, scale), budget, own_seconds)
    if outcome.values is not None:
        chosen = outcome.values[:-1] > 0.5
        if np.array_equal(choices.job[chosen], np.arange(len(workload.work))):
            best.offer(Placements(choices.start[chosen], choices.duration[chosen]))
    return outcome._replace(bound=outcome.bound / scale)


def solve_milp(best: Incumbent, budget: Budget) -> None:
    """Only our own search can close the gap. HiGHS's bound counts unless a schedule refutes it."""
    doubt = DOUBT * (1 / tame_scale(best.peak) + best.peak)
    outcome = ask_highs(best, budget)
    if outcome.ending != "out of time":
        solve_auto(best, budget)
    if outcome.bound - doubt < best.peak * (1 - DOUBT):
        best.bound = max(best.bound, outcome.bound - doubt)
