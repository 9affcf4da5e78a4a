"""Moving jobs back towards their earliest starts, so that none is put off for no reason."""

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.workforce.linked import NEARLY_ONE, LinkedJobs
from robustfast_kernels.workforce.moves import free_starts


@kernel
def pull_forward(
    jobs: LinkedJobs, indptr: IntArray, order: IntArray, room: FloatArray, times: IntArray
) -> int:
    """Give each job in turn the first start at which it fits. Returns how many have moved.

    ``room`` is what each trade has left under its peak on each day, and ``indptr`` says where each
    job's needs begin. It takes O(the days by which the jobs are put off).
    """
    moved = 0
    for job in order:
        start, lasts = times[2 * job], times[2 * job + 1] - times[2 * job]
        first = day = free_starts(jobs, times, job, lasts)[0]
        while day < min(first + lasts, start):  # its own days have room for it already
            for need in range(indptr[job], indptr[job + 1]):
                if room[jobs.needs.trades[need], day] < _crew(jobs, need, lasts):
                    first = day + 1
            day += 1
        if first < start:
            for need in range(indptr[job], indptr[job + 1]):
                for day in range(lasts):
                    room[jobs.needs.trades[need], start + day] += _crew(jobs, need, lasts)
                    room[jobs.needs.trades[need], first + day] -= _crew(jobs, need, lasts)
            times[2 * job], times[2 * job + 1], moved = first, first + lasts, moved + 1
    return moved


@inline
def _crew(jobs: LinkedJobs, need: int, lasts: int) -> float:
    crew = jobs.needs.work[need] / max(lasts, 1)
    return np.ceil(crew * NEARLY_ONE) if jobs.whole else crew
