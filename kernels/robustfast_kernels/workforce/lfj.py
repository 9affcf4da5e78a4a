"""Chang et al.'s heuristic: least flexible job first, each where its own days end up lowest."""

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.simd import LANES, larger, load, smaller, smallest, splat, store
from robustfast_kernels.workforce.workload import Placements, Workload, add_crew, highest


@kernel
def place_in_order(
    jobs: Workload, order: IntArray, placements: Placements, crews: FloatArray, step_limit: int
) -> int:
    """Place the first jobs of ``order`` on the load ``crews``, for about ``step_limit`` steps.

    Returns how many it placed.
    """
    maxima = np.empty(len(crews) + 2 * LANES)
    for placed, job in enumerate(order):
        if step_limit <= 0:
            return placed
        height, duration = lowest_placement(jobs, job, crews, maxima)
        crew = jobs.work[job] / duration
        start = day = jobs.release[job]
        while day < start + duration:
            day += 1
            start = day if crews[unsigned(day - 1)] + crew > height else start
        placements.start[job], placements.duration[job] = start, duration
        add_crew(crews, start, duration, crew)
        step_limit -= _placing_steps(jobs, job)
    return len(order)


@inline
def _placing_steps(jobs: Workload, job: int) -> int:
    durations = jobs.longest[job] - jobs.shortest[job]
    return 50 + (jobs.end[job] - jobs.release[job]) * (4 + durations // LANES)


@helper
def lowest_placement(
    jobs: Workload, job: int, crews: FloatArray, maxima: FloatArray
) -> tuple[float, int]:
    """The least peak that the job's own days can have, and the shortest duration that gives it.

    ``maxima[k]`` is the highest load in ``span`` days from the window's day ``k``, and infinite
    where those run past the window. Two spans that overlap make a longer one, so the span doubles
    up to the shortest duration and then grows a day at a time: an eighth of a step a placement.
    """
    release, window = jobs.release[job], jobs.end[job] - jobs.release[job]
    for day in range(window):
        maxima[day] = crews[unsigned(release + day)]
    store(maxima, window, splat(np.inf))
    store(maxima, window + LANES, splat(np.inf))
    least, best, span, shift = np.inf, 0, 1, 0
    while span + shift <= jobs.longest[job]:
        span += shift
        lowest = splat(np.inf)
        # Every entry that was finite is written, and no read passes the infinite padding.
        for day in range(0, window - (span - shift) + 1, LANES):
            wider = larger(load(maxima, day), load(maxima, day + shift))
            store(maxima, day, wider)
            lowest = smaller(lowest, wider)
        height = smallest(lowest) + jobs.work[job] / span
        if span >= jobs.shortest[job] and height < least:
            least, best = height, span
        shift = max(min(span, jobs.shortest[job] - span), 1)
    return least, best


@kernel
def tallest_job(jobs: Workload, step_limit: int) -> tuple[float, int]:
    """The least peak that some job reaches even alone on the base load, and which job that is.

    After ``step_limit`` steps the remaining jobs count without the base load, which is still a
    bound.
    """
    maxima, most_base = np.empty(len(jobs.base) + 2 * LANES), highest(jobs.base)
    tallest, which = 0.0, 0
    for job in range(len(jobs.work)):
        height = jobs.work[job] / jobs.longest[job]
        if most_base > 0 and height + most_base > tallest and step_limit > 0:
            height = lowest_placement(jobs, job, jobs.base, maxima)[0]
            step_limit -= _placing_steps(jobs, job)
        if height > tallest:
            tallest, which = height, job
    return tallest, which
