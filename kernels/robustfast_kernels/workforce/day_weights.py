"""The day-weight bound, which at its best is the linear relaxation of the MILP.

For day weights that sum to 1, no peak is below the weighted load of the schedule that puts each job
where it weighs least. The best weights are the duals of a small linear program: mix the schedules
seen so far into the lowest peak. A dense simplex solves it, and its duals propose the next weights
(Dantzig-Wolfe with Wentges' smoothing). The bound always comes from the weights themselves, so no
error in the simplex can make it wrong.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, RecordArray, record, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.simd import LANES, load, smaller, smallest, splat, total
from robustfast_kernels.workforce.workload import Workload

_MOST_ROWS = 400
"""Longer horizons share one weight among adjacent days, since a pivot costs the rows squared."""

_STATE = record(
    bound=np.float64,
    ceiling=np.float64,  # the peak of the best mix, which no weights can pass
    scale=np.float64,
    job=np.int64,
    schedules=np.int64,
    misses=np.int64,  # schedules in a row that did not help the mix
)


class Weighing(NamedTuple):
    state: RecordArray
    best: FloatArray  # the weights behind the bound
    weights: FloatArray  # those being tried
    sums: FloatArray  # their running sum
    changes: FloatArray  # of the load from day to day, in the schedule being built
    rows: IntArray  # each day's row
    row_days: FloatArray
    pool: FloatArray  # a schedule's mean load in each row, over the scale
    inverse: FloatArray  # of the basis; its last column holds the values and its last row the duals
    entering: FloatArray


def new_weighing(jobs: Workload, first: int, end: int, scale: float) -> Weighing:
    """Start from equal weights on ``range(first, end)``. ``scale`` is about the bound's size."""
    days = len(jobs.base)
    count = min(days, _MOST_ROWS)
    weights, rows = np.zeros(days), np.arange(days) * count // days
    weights[first:end] = 1 / (end - first)
    inverse = np.eye(count + 1)
    inverse[:-1, -1], inverse[-1, -1] = 1, 0
    return Weighing(
        np.array([(0, np.inf, scale, 0, 0, 0)], _STATE),
        weights.copy(),
        weights,
        np.zeros(days + 1),
        np.zeros(days + 1),
        rows,
        np.bincount(rows).astype(np.float64),
        np.zeros((4 * count + 20, count)),
        inverse,
        np.zeros(count + 1),
    )


@kernel
def advance_weighing(jobs: Workload, run: Weighing, enough: float, step_limit: int) -> int:
    """Returns the steps taken: 0 once the bound is at its best, or is ``enough``."""
    state, done = run.state[0], 0
    while done < step_limit:
        if state.job == 0:
            if state.bound >= min(enough, state.ceiling * (1 - 1e-11)) or state.misses > 8:
                break
            run.changes[:] = 0.0
            for day in range(len(run.weights)):
                run.sums[day + 1] = run.sums[day] + run.weights[day]
        while state.job < len(jobs.work) and done < step_limit:
            job = state.job
            _, start, duration, steps = lightest_placement(jobs, job, run.sums)
            run.changes[start] += jobs.work[job] / duration
            run.changes[start + duration] -= jobs.work[job] / duration
            state.job += 1
            done += steps
        if state.job == len(jobs.work):
            state.job = 0
            _record_schedule(jobs, run)
            done += _improve_mix(run)
            _propose_weights(run)
    return done


@inline
def lightest_placement(jobs: Workload, job: int, sums: FloatArray) -> tuple[float, int, int, int]:
    """The least mean weight of the job's days, its start and duration, and the steps taken."""
    release, end, shortest = jobs.release[job], jobs.end[job], jobs.shortest[job]
    least, best_sum, best, steps = np.inf, 0.0, shortest, 30
    # A placement twice the shortest has a half that is no heavier.
    for duration in range(shortest, min(jobs.longest[job] + 1, 2 * shortest)):
        last, lowest = end - duration, np.inf
        if last - release + 1 >= LANES:
            lowests = splat(np.inf)
            for start in range(release, last + 1, LANES):
                at = min(start, last + 1 - LANES)
                lowests = smaller(lowests, load(sums, at + duration) - load(sums, at))
            lowest = smallest(lowests)
        else:
            for start in range(release, last + 1):
                lowest = min(lowest, sums[unsigned(start + duration)] - sums[unsigned(start)])
        if lowest / duration < least:
            least, best_sum, best = lowest / duration, lowest, duration
        steps += 10 + (last - release) // 4
    start = release
    while sums[unsigned(start + best)] - sums[unsigned(start)] != best_sum:
        start += 1
    return least, start, best, steps


@kernel
def weighted_work(jobs: Workload, weights: FloatArray) -> FloatArray:
    """Each job's part in the bound under these weights."""
    sums, shares = np.zeros(len(weights) + 1), np.empty(len(jobs.work))
    for day in range(len(weights)):
        sums[day + 1] = sums[day] + weights[day]
    for job in range(len(shares)):
        shares[job] = jobs.work[job] * lightest_placement(jobs, job, sums)[0]
    return shares


@helper
def _record_schedule(jobs: Workload, run: Weighing) -> None:
    state = run.state[0]
    column = run.pool[state.schedules % len(run.pool)]
    state.schedules += 1
    column[:] = 0.0
    crew = bound = 0.0
    for day, row in enumerate(run.rows):
        crew += run.changes[day]
        bound += run.weights[day] * (crew + jobs.base[day])
        column[row] += (crew + jobs.base[day]) / (run.row_days[row] * state.scale)
    if bound > state.bound:
        state.bound = bound
        for day in range(len(run.best)):
            run.best[day] = run.weights[day]


@helper
def _improve_mix(run: Weighing) -> int:
    """Maximise the total of the schedules' multiples that fits under a peak of 1."""
    state, inverse, entering = run.state[0], run.inverse, run.entering
    count, duals = len(run.row_days), run.inverse[-1]
    schedules, pivots = min(state.schedules, len(run.pool)), 0
    while pivots < 50:
        best, most = 0, 1e-12
        for row in range(count):
            if -duals[row] > most:
                best, most = -1 - row, -duals[row]
        for schedule in range(schedules):
            gain = 1 - _dot(duals, run.pool[schedule])
            if gain > most:
                best, most = schedule, gain
        if most == 1e-12:
            break
        for row in range(count):
            entering[row] = (
                _dot(inverse[row], run.pool[best]) if best >= 0 else inverse[row, -1 - best]
            )
        entering[count] = -most
        if not _pivot(inverse, entering):
            break
        pivots += 1
    state.misses = 0 if pivots else state.misses + 1
    if duals[count] > 0:
        state.ceiling = state.scale / duals[count]
    return (pivots + 1) * count * (schedules + 2 * count) // 2 + 10 * len(run.rows) + 200


@inline
def _dot(left: FloatArray, right: FloatArray) -> float:
    whole, products = len(right) & -LANES, splat(0.0)
    for place in range(0, whole, LANES):
        products = products + load(left, place) * load(right, place)
    product = total(products)
    for place in range(whole, len(right)):
        product += left[place] * right[place]
    return product


@helper
def _pivot(inverse: FloatArray, entering: FloatArray) -> bool:
    count = len(entering) - 1
    leaving, least = -1, np.inf
    for row in range(count):
        if entering[row] > 1e-9:
            # The small term settles ties in favour of the largest pivot.
            ratio = (max(inverse[row, count], 0.0) + 1e-13) / entering[row]
            if ratio < least:
                leaving, least = row, ratio
    if leaving < 0:
        return False
    pivot_row = inverse[leaving]
    for column in range(count + 1):
        pivot_row[column] /= entering[leaving]
    for row in range(count + 1):
        factor, own = entering[row], inverse[row]
        if row != leaving and factor != 0:
            for column in range(count + 1):
                own[column] -= factor * pivot_row[column]
    return True


@helper
def _propose_weights(run: Weighing) -> None:
    """Mostly the best weights so far, and less so after each schedule that did not help."""
    duals, mass = run.inverse[-1], 0.0
    for row in range(len(run.row_days)):
        mass += max(duals[row], 0.0)
    share = min(0.15 * (1 + run.state[0].misses), 1.0) if 0 < mass < np.inf else 0.0
    for day, row in enumerate(run.rows):
        run.weights[day] = (1 - share) * run.best[day]
        if share:
            run.weights[day] += share * max(duals[row], 0.0) / (mass * run.row_days[row])
