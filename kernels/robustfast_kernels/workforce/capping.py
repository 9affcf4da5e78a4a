"""Annealing on linked jobs: fit the loads under a cap for each trade, and then lower the caps.

A day that stays above its cap gains weight, which drives jobs off it (Morris's breakout method). A
run has two stages. While it *cools*, each cap floats at the level that a shrinking share of the
days exceed. After that it *squeezes*: the caps together cost less than the best schedule, and a
trade that cannot meet its cap is given some of another's.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    MaskArray,
    RecordArray,
    aligned,
    record,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.random import random_below, random_unit
from robustfast_kernels.runtime.simd import LANES
from robustfast_kernels.workforce.linked import LinkedJobs
from robustfast_kernels.workforce.moves import (
    MOST_PUSHED,
    UNTOUCHED,
    Board,
    Crews,
    place_job,
    push,
    scan,
)

# These were tuned on PSPLIB, RanGen and random networks. Halving or doubling one changes the peaks
# by a few tenths of a percent at most. Heat and the caps' drift are in typical crews.
_HOT, _COLD, _SQUEEZING = 0.12, 0.025, 0.015
_MEMORY, _GAIN = 0.99, 0.3  # of a day's weight, in each sweep
_FIRST_SHARE, _DRIFT = 0.3, 0.004  # of the days above a cap, and of a cap in each sweep
_PATIENCE = 1000  # the sweeps before a cap is raised
_REACH = 2  # how many of its own durations a job may be from an overload, and still be moved
_SCANS = 5  # among eight moves
_CLEAR = 1e-10  # a relative change that is more than rounding

_STATE = record(
    cost=np.float64,  # of `best`
    crew=np.float64,
    sweeps=np.int64,
    cooling=np.int64,  # the sweeps of the first stage
    waited=np.int64,  # since the caps last changed
    improved=np.int64,  # the sweep that last did
)


class Capping(NamedTuple):
    state: RecordArray
    board: Board
    movable: IntArray
    best: IntArray
    base: FloatArray  # laid out like the loads
    overloaded: IntArray  # for each day, the overloads before it in the last sweep
    # The rest are for each trade, padded to whole vectors.
    costs: FloatArray
    floors: FloatArray  # no peak is lower
    is_whole: BoolArray
    peaks: FloatArray
    best_peaks: FloatArray
    overloads: FloatArray  # the days above the cap, over the sweeps since it was last set


def group_crews(jobs: LinkedJobs) -> Crews:
    needs, groups = jobs.needs, -(-len(jobs.costs) // LANES)
    paid = jobs.costs[needs.trades] > 0
    keys, entries = np.unique(
        (needs.jobs * groups + needs.trades // LANES)[paid], return_inverse=True
    )
    work = aligned(LANES * len(keys))
    work[LANES * entries + needs.trades[paid] % LANES] = needs.work[paid]
    return Crews(
        np.searchsorted(keys, groups * np.arange(len(jobs.shortest) + 1)), keys % groups, work
    )


def new_capping(
    jobs: LinkedJobs,
    crews: Crews,
    times: IntArray,
    floors: FloatArray,
    is_whole: BoolArray,
    cooling: int,
    random: MaskArray,
) -> Capping:
    """A run from the schedule ``times``, which cools for this many sweeps."""
    (trades, days), needs = jobs.base.shape, jobs.needs

    def padded(values: np.ndarray) -> np.ndarray:
        return np.pad(values, [(0, -trades % LANES)] + [(0, 0)] * (values.ndim - 1))

    def by_day(values: FloatArray) -> FloatArray:
        laid_out = aligned(values.size)
        laid_out[:] = values.reshape(-1, LANES, days).transpose(0, 2, 1).ravel()
        return laid_out

    costs, base = padded(jobs.costs), by_day(padded(jobs.base))
    weights = by_day(np.repeat(costs[:, np.newaxis], days, axis=1))
    most_waiting = (
        MOST_PUSHED + 2 + max(np.diff(way.indptr).max() for way in (jobs.forwards, jobs.backwards))
    )
    board = Board(
        crews,
        days,
        times.copy(),
        aligned(len(base)),
        weights,
        padded(floors),
        np.full(len(times), UNTOUCHED),
        np.empty(most_waiting, np.int64),
        np.empty(most_waiting, np.int64),
        np.zeros(days + 1),
        random,
    )
    paid = (jobs.costs[needs.trades] * needs.work / jobs.longest[needs.jobs])[
        jobs.costs[needs.trades] > 0
    ]
    crew = paid.mean() if len(paid) else 1.0
    return Capping(
        np.array([(np.inf, crew, 0, cooling, 0, 0)], _STATE),
        board,
        np.flatnonzero((jobs.soonest < jobs.latest).reshape(-1, 2).any(axis=1)),
        times.copy(),
        base,
        np.zeros(days + 1, np.int64),
        costs,
        padded(floors),
        padded(is_whole),
        *np.zeros((3, len(costs))),
    )


@kernel
def advance_capping(jobs: LinkedJobs, run: Capping, step_limit: int) -> int:
    """Returns the steps taken: 0 if no job can move."""
    state, board, steps = run.state[0], run.board, 0
    while steps < step_limit and len(run.movable):
        if state.sweeps % 256 == 0:  # rounding would else build up in the loads
            for place in range(len(run.base)):
                board.loads[place] = run.base[place]
            for job in range(len(jobs.shortest)):
                place_job(jobs, board, job, 1.0)
        cooled = state.sweeps / state.cooling
        heat = state.crew * (_HOT * (_COLD / _HOT) ** cooled if cooled < 1 else _SQUEEZING)
        # Each sweep ends with a pass over the days, so it must not be much shorter than that.
        for _ in range(1 + len(board.loads) // (64 * LANES * len(run.movable))):
            for job in run.movable:
                if cooled >= 1 and not _is_near_overload(run, job):
                    steps += 2
                elif random_below(board.random, 8) < _SCANS:
                    steps += scan(jobs, board, job, heat)
                else:
                    steps += push(jobs, board, job, heat)
        steps += 50 + len(board.loads) // 3
        state.sweeps += 1
        _weigh_days(run)
        if state.sweeps < state.cooling:
            _float_caps(run, cooled)
        else:
            _squeeze_caps(run)
    return steps


@inline
def _is_near_overload(run: Capping, job: int) -> bool:
    """Jobs far from any overload are left alone. In a long horizon, that is nearly all of them."""
    start, end = run.board.times[unsigned(2 * job)], run.board.times[unsigned(2 * job + 1)]
    reach = _REACH * (end - start + 1)
    first, last = unsigned(max(start - reach, 0)), unsigned(min(end + reach, run.board.days))
    return run.overloaded[last] > run.overloaded[first] or (job + run.state[0].sweeps) % 32 == 0


@helper
def _weigh_days(run: Capping) -> None:
    """Also keeps the schedule, if it is the best so far."""
    state, board, cost = run.state[0], run.board, 0.0
    for day in range(board.days):
        run.overloaded[day + 1] = 0
    for group in range(0, len(run.costs), LANES):
        cap, costs = simd.load(board.caps, group) * (1 + _CLEAR), simd.load(run.costs, group)
        peak, overloads = simd.splat(0.0), simd.load(run.overloads, group)
        count = 0
        for day in range(board.days):
            place = group * board.days + LANES * day
            load = simd.load(board.loads, place)
            is_over = simd.where_above(load, cap, 1.0, 0.0)
            peak, overloads = simd.larger(peak, load), overloads + is_over
            count += simd.lanes_above(load * costs, cap * costs) != 0
            run.overloaded[day + 1] += count
            gain = simd.multiply_add(is_over, _GAIN, 1 - _MEMORY) * costs
            simd.store(board.weights, place, simd.load(board.weights, place) * _MEMORY + gain)
        simd.store(run.peaks, group, peak)
        simd.store(run.overloads, group, overloads)
        cost += simd.total(peak * costs)
    if cost < state.cost * (1 - _CLEAR):
        state.cost, state.improved = cost, state.sweeps
        for event in range(len(run.best)):
            run.best[event] = board.times[event]
        for trade in range(len(run.peaks)):
            run.best_peaks[trade] = run.peaks[trade]


@helper
def _float_caps(run: Capping, cooled: float) -> None:
    """By the end, a day is above its cap in only one sweep of three."""
    first = max(_FIRST_SHARE * run.board.days, 1.0)
    wanted = first * (0.3 / first) ** cooled
    for trade in range(len(run.costs)):
        if run.costs[trade] > 0:
            drift = _DRIFT * run.state[0].crew / run.costs[trade]
            moved = run.board.caps[trade] + drift * (min(run.overloads[trade] / wanted, 3.0) - 1)
            run.board.caps[trade], run.overloads[trade] = max(moved, run.floors[trade]), 0


@helper
def _squeeze_caps(run: Capping) -> None:
    state, caps, trades = run.state[0], run.board.caps, len(run.costs)
    state.waited += 1
    if state.improved == state.sweeps or state.cooling == state.sweeps:
        for trade in range(trades):
            caps[trade] = run.best_peaks[trade]
    elif state.waited < _PATIENCE:
        return
    else:
        neediest = 0
        for trade in range(trades):
            neediest = trade if run.overloads[trade] > run.overloads[neediest] else neediest
        caps[neediest] += _step(run, neediest)
        run.overloads[neediest] = 1e300  # it gives only if no other trade can
    while True:
        cost, giver, least = 0.0, -1, np.inf
        for trade in range(trades):
            cost += run.costs[trade] * caps[trade]
            strain = (run.overloads[trade] + 1) * (0.3 + random_unit(run.board.random))
            if run.costs[trade] > 0 and caps[trade] > run.floors[trade] and strain < least:
                giver, least = trade, strain
        if giver < 0 or cost < state.cost * (1 - 10 * _CLEAR):
            break
        caps[giver] = max(caps[giver] - _step(run, giver), run.floors[giver])
    state.waited = 0
    for trade in range(trades):
        run.overloads[trade] = 0


@helper
def _step(run: Capping, trade: int) -> float:
    """One person, or for fractions of people a random part of what a cap could still fall."""
    room = max(run.best_peaks[trade] - run.floors[trade], 1e-6 * run.best_peaks[trade])
    step = room * 0.2 * random_unit(run.board.random) ** 2
    return max(np.floor(step), 1.0) if run.is_whole[trade] else max(step, 0.002 * room)
