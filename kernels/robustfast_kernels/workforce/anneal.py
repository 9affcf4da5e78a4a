"""Simulated annealing on the load above a ceiling.

A move takes one job out, draws a duration, and offers the start that adds least to the sum of
squared excesses. The ceiling starts at the lower bound. It sinks on days that stay above the bound,
as in an augmented Lagrangian, so that work leaves those days first.
"""

import math
from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    MaskArray,
    RecordArray,
    record,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.runtime.random import random_below, random_unit
from robustfast_kernels.workforce.exact import MARGIN
from robustfast_kernels.workforce.workload import Placements, Workload, add_crew, highest

# Tuned on the paper's generator. The unit of heat is the gap times the gap or half a crew,
# whichever is less, so that neither the unit of work nor the number of jobs matters.
_HOT, _COLD = 15.0, 0.1
# A day's ceiling forgets over some 2,000 batches of moves, and sinks by at most eight times the
# day's excess: slowly enough for the schedule to follow.
_MEMORY, _PUSH = 0.9995, 0.004

_STATE = record(
    peak=np.float64,  # of `best`
    bound=np.float64,
    moves=np.int64,
    planned=np.int64,
    moved=np.int64,
    crew=np.float64,  # of a typical job
)


class Annealing(NamedTuple):
    state: RecordArray
    movable: IntArray
    current: Placements
    best: Placements
    moved: IntArray  # the jobs in which the two may differ
    is_moved: BoolArray
    crews: FloatArray
    ceiling: FloatArray
    pressure: FloatArray
    costs: FloatArray
    random: MaskArray


def new_annealing(
    jobs: Workload,
    start: Placements,
    crews: FloatArray,
    bound: float,
    moves: int,
    random: MaskArray,
) -> Annealing:
    """A run that cools over ``moves`` moves, from a schedule whose load is ``crews``."""
    count, days = len(jobs.work), len(crews)
    return Annealing(
        np.array([(crews.max(), bound, 0, moves, 0, np.mean(jobs.work / jobs.longest))], _STATE),
        np.flatnonzero((jobs.work > 0) & (jobs.shortest < jobs.end - jobs.release)),
        start.copy(),
        start.copy(),
        np.empty(count, np.int64),
        np.zeros(count, np.bool_),
        crews.copy(),
        np.zeros(days),
        np.zeros(days),
        np.zeros(days + 1),
        random,
    )


@kernel
def advance_annealing(jobs: Workload, run: Annealing, step_limit: int) -> int:
    """Returns the steps taken: 0 once the run has cooled or met the bound."""
    state, done = run.state[0], 0
    batch = max(64, len(run.crews) // 4)
    while done < step_limit and state.moves < state.planned and len(run.movable):
        gap = state.peak - state.bound
        if gap <= MARGIN * state.peak:
            break
        for day in range(len(run.crews)):
            pressure = _MEMORY * run.pressure[day] + _PUSH * (run.crews[day] - state.bound)
            run.pressure[day] = max(pressure, 0.0)
            run.ceiling[day] = state.bound - run.pressure[day]
        heat = (
            gap * min(gap, state.crew / 2) * _HOT * (_COLD / _HOT) ** (state.moves / state.planned)
        )
        for _ in range(batch):
            job = run.movable[random_below(run.random, len(run.movable))]
            done += 40 + 3 * (jobs.end[job] - jobs.release[job])
            if _move(jobs, run, job, heat):
                _note_move(run, job)
        state.moves += batch
    return done


@inline
def _move(jobs: Workload, run: Annealing, job: int, heat: float) -> bool:
    crews, ceiling, costs, random = run.crews, run.ceiling, run.costs, run.random
    release, end = jobs.release[job], jobs.end[job]
    old_start, old_duration = run.current.start[job], run.current.duration[job]
    duration = jobs.shortest[job] + random_below(random, jobs.longest[job] - jobs.shortest[job] + 1)
    old_crew, crew = jobs.work[job] / old_duration, jobs.work[job] / duration
    old_cost = total = costs[unsigned(release)] = 0.0
    for day in range(release, end):
        inside = unsigned(day - old_start) < unsigned(old_duration)
        excess = crews[unsigned(day)] - ceiling[unsigned(day)]
        without = excess - (old_crew if inside else 0.0)
        bare = max(without, 0.0) ** 2
        old_cost += max(excess, 0.0) ** 2 - bare
        total += max(without + crew, 0.0) ** 2 - bare
        costs[unsigned(day + 1)] = total
    # Ties go to the nearest start from a random day, so that jobs drift over idle days.
    least, best, favourite = np.inf, old_start, release + random_below(random, end - release)
    for start in range(release, end - duration + 1):
        cost = costs[unsigned(start + duration)] - costs[unsigned(start)]
        cost += abs(start - favourite) * (1e-6 * heat)
        cost = np.inf if (start == old_start) & (duration == old_duration) else cost
        best = start if cost < least else best
        least = min(least, cost)
    loss = least - old_cost
    if loss > 12 * heat or (loss > 0 and random_unit(random) > math.exp(-loss / heat)):
        return False
    add_crew(crews, old_start, old_duration, -old_crew)
    add_crew(crews, best, duration, crew)
    run.current.start[job], run.current.duration[job] = best, duration
    return True


@inline
def _note_move(run: Annealing, job: int) -> None:
    """Keep the schedule if its peak is the lowest so far, copying only the jobs that moved."""
    state = run.state[0]
    if not run.is_moved[job]:
        run.is_moved[job], run.moved[state.moved] = True, job
        state.moved += 1
    record_peak = state.peak * (1 - 1e-11)
    for crew in run.crews:
        if crew >= record_peak:
            return
    for moved in run.moved[: state.moved]:
        run.best.start[moved] = run.current.start[moved]
        run.best.duration[moved] = run.current.duration[moved]
        run.is_moved[moved] = False
    state.peak, state.moved = highest(run.crews), 0
