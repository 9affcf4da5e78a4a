"""The exact model, with one binary for each job and placement."""

from typing import NamedTuple

import numpy as np

from robustfast._highs import Model, solve_model, tame_scale
from robustfast.errors import InputError
from robustfast.workforce._best import Best
from robustfast_kernels.arrays import IntArray
from robustfast_kernels.workforce.workload import Placements, Workload

MOST_ENTRIES = 30_000_000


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
    _, release, end, shortest, longest, _ = workload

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


def solve_milp(best: Best, seconds: float) -> None:
    workload, choices, scale = best.workload, all_choices(best.workload), tame_scale(best.peak)
    values, bound = solve_model(peak_model(workload, choices, scale), seconds)
    if values is not None:
        chosen = values[:-1] > 0.5
        best.offer(Placements(choices.start[chosen], choices.duration[chosen]))
    bound, doubt = bound / scale, 2e-6 * (1 / scale + best.peak)
    best.bound = max(best.bound, best.peak if bound >= best.peak - doubt else bound - doubt)
