"""The two moves on linked jobs, scored by the weighted load above each trade's cap.

Eight trades share a vector, and a *group* is the trades of one vector. Loads and weights have a
vector for each group and day.
"""

import math
from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import FloatArray, IntArray, MaskArray, unsigned
from robustfast_kernels.runtime.jit import inline
from robustfast_kernels.runtime.random import random_below, random_unit
from robustfast_kernels.runtime.simd import LANES, Vector
from robustfast_kernels.workforce.linked import NEARLY_ONE, LinkedJobs

MOST_PUSHED = 16
"""A move that would push more jobs than this is given up. Such moves are hardly ever accepted."""

MOST_STARTS = 64
"""The starts that one scan compares, so that a long window costs no more."""

UNTOUCHED = -1


class Crews(NamedTuple):
    """For each job, the groups that it needs, and a vector of work for each."""

    indptr: IntArray
    groups: IntArray
    work: FloatArray


class Board(NamedTuple):
    """A schedule, and what moves need to change it."""

    crews: Crews
    days: int
    times: IntArray
    loads: FloatArray
    weights: FloatArray
    caps: FloatArray
    before: IntArray  # the times of the jobs that the current move has touched, or UNTOUCHED
    touched: IntArray
    waiting: IntArray
    prices: FloatArray  # what a job would add on each day
    random: MaskArray


@inline
def crew_of(jobs: LinkedJobs, crews: Crews, entry: int, duration: int) -> Vector:
    work = simd.load(crews.work, LANES * entry)
    return simd.ceiling(work * (NEARLY_ONE / duration)) if jobs.whole else work * (1 / duration)


@inline
def _price(board: Board, place: int, cap: Vector, crew: Vector) -> Vector:
    excess = simd.load(board.loads, place) - cap
    added = simd.larger(excess + crew, 0.0) - simd.larger(excess, 0.0)
    return added * simd.load(board.weights, place)


@inline
def _add(board: Board, group: int, first: int, end: int, crew: Vector) -> Vector:
    """Add a crew on these days, and return what that adds to the score, trade by trade."""
    cap, score = simd.load(board.caps, LANES * group), simd.splat(0.0)
    for day in range(group * board.days + first, group * board.days + end):
        score = score + _price(board, LANES * day, cap, crew)
        simd.store(board.loads, LANES * day, simd.load(board.loads, LANES * day) + crew)
    return score


@inline
def place_job(jobs: LinkedJobs, board: Board, job: int, sign: float) -> None:
    """Add the job's crews to the loads, or take them out if ``sign`` is -1."""
    start, end, crews = board.times[2 * job], board.times[2 * job + 1], board.crews
    for entry in range(crews.indptr[job], crews.indptr[job + 1]):
        crew = crew_of(jobs, crews, entry, end - start) * sign
        _add(board, crews.groups[entry], start, end, crew)


@inline
def _shift(jobs: LinkedJobs, board: Board, job: int, old: IntArray, new: IntArray) -> Vector:
    """Move the job's crews from one schedule's days to another's."""
    own, crews, score = unsigned(2 * job), board.crews, simd.splat(0.0)
    left, entered = old[own], new[own]
    left_end, entered_end = old[own + unsigned(1)], new[own + unsigned(1)]
    lasted, lasts = left_end - left, entered_end - entered
    if lasted == lasts:  # the days that both cover stay as they are
        if entered > left:
            left_end, entered = min(left_end, entered), max(left_end, entered)
        else:
            left, entered_end = max(left, entered_end), min(left, entered_end)
    for entry in range(crews.indptr[job], crews.indptr[job + 1]):
        group = crews.groups[entry]
        score = score + _add(board, group, left, left_end, -crew_of(jobs, crews, entry, lasted))
        score = score + _add(board, group, entered, entered_end, crew_of(jobs, crews, entry, lasts))
    return score


@inline
def _set_event(
    jobs: LinkedJobs, board: Board, event: int, time: int, stretch: bool, touched: int
) -> int:
    """The job's other event goes along or, with ``stretch``, only as far as it must."""
    times, job, mate = board.times, event >> 1, event ^ 1
    if board.before[event] == UNTOUCHED:
        board.before[event], board.before[mate] = times[event], times[mate]
        board.touched[touched] = job
        touched += 1
    other, side = times[mate] + time - times[event], 1 - 2 * (event & 1)
    if stretch:
        other = time + side * min(
            max(side * (times[mate] - time), jobs.shortest[job]), jobs.longest[job]
        )
    times[event], times[mate] = time, min(max(other, jobs.soonest[mate]), jobs.latest[mate])
    return touched


@inline
def push(jobs: LinkedJobs, board: Board, job: int, heat: float) -> int:
    """Try a random shift that pushes the linked jobs along. Returns the steps taken."""
    times, bits = board.times, random_below(board.random, 1 << 30)
    event, sign, lasts = 2 * job + (bits & 1), (bits & 2) - 1, times[2 * job + 1] - times[2 * job]
    # Steps of every size are tried, up to a few times the job's own duration.
    step = 1 + random_below(board.random, 1 + (2 * lasts + 8 >> (bits >> 4) % 6))
    time = min(max(times[event] + sign * step, jobs.soonest[event]), jobs.latest[event])
    if time == times[event]:
        return 15
    touched, steps = _set_event(jobs, board, event, time, bits & 4 > 0, 0), 30
    board.waiting[0], waiting = job, 1
    while 0 < waiting <= MOST_PUSHED and touched <= MOST_PUSHED:
        waiting -= 1
        links, moved = jobs.forwards if sign > 0 else jobs.backwards, board.waiting[waiting]
        for link in range(unsigned(links.indptr[moved]), unsigned(links.indptr[moved + 1])):
            held, other = times[unsigned(links.own[link])] + links.lags[link], links.other[link]
            steps += 2
            if sign * held > sign * times[unsigned(other)]:
                touched = _set_event(jobs, board, other, held, bits & 8 > 0, touched)
                board.waiting[waiting] = other >> 1
                waiting += 1
    accepted = False
    if waiting == 0 and touched <= MOST_PUSHED:
        score = simd.splat(0.0)
        for place in range(touched):
            score = score + _shift(jobs, board, board.touched[place], board.before, times)
        loss, steps = simd.total(score), steps + touched * (30 + 3 * min(step, lasts))
        accepted = loss <= 0 or (
            loss < 10 * heat and random_unit(board.random) < math.exp(-loss / heat)
        )
        for place in range(0 if accepted else touched):
            _shift(jobs, board, board.touched[place], times, board.before)
    for place in range(touched):
        for own in range(2 * board.touched[place], 2 * board.touched[place] + 2):
            times[own] = times[own] if accepted else board.before[own]
            board.before[own] = UNTOUCHED
    return steps


@inline
def scan(jobs: LinkedJobs, board: Board, job: int, heat: float) -> int:
    """Give the job the best start that its neighbours leave it. Returns the steps taken."""
    times, crews, prices = board.times, board.crews, board.prices
    start, lasted = times[2 * job], times[2 * job + 1] - times[2 * job]
    lasts, choices = lasted, jobs.longest[job] - jobs.shortest[job] + 1
    if choices > 1 and random_below(board.random, 2):
        lasts = jobs.shortest[job] + random_below(board.random, choices)
    first, last, steps = free_starts(jobs, times, job, lasts)
    if first > last or (first == last and lasts == lasted):
        return steps
    if last - first >= MOST_STARTS:
        first += random_below(board.random, last - first - MOST_STARTS + 2)
        last = first + MOST_STARTS - 1
    place_job(jobs, board, job, -1.0)
    least, days = 0.0, last + lasts - first
    for day in range(days + 1):
        prices[day] = 0.0
    for entry in range(crews.indptr[job], crews.indptr[job + 1]):
        row, score = crews.groups[entry] * board.days, simd.splat(0.0)
        cap, crew = (
            simd.load(board.caps, LANES * crews.groups[entry]),
            crew_of(jobs, crews, entry, lasted),
        )
        for day in range(row + start, row + start + lasted):
            score = score + _price(board, LANES * day, cap, crew)
        least, score = least + simd.total(score), simd.splat(0.0)
        crew = crew_of(jobs, crews, entry, lasts)
        for day in range(days):
            score = score + _price(board, LANES * (row + first + day), cap, crew)
            prices[unsigned(day + 1)] += simd.total(score)
        steps += 30 + 3 * lasted + 2 * days
    # A little noise breaks ties at random, so that jobs drift over days where they fit.
    noise, best = unsigned(random_below(board.random, 1 << 30)), -1
    least += 2 * heat
    for place in range(last - first + 1):
        noise = noise * unsigned(6364136223846793005) + unsigned(1442695040888963407)
        price = prices[unsigned(place + lasts)] - prices[unsigned(place)]
        price += 3 * heat * np.int64(noise >> unsigned(44)) / 2**20
        best, least = place if price < least else best, min(price, least)
    if best >= 0:
        times[2 * job], times[2 * job + 1] = first + best, first + best + lasts
    place_job(jobs, board, job, 1.0)
    return steps + 2 * (last - first)


@inline
def free_starts(jobs: LinkedJobs, times: IntArray, job: int, lasts: int) -> tuple[int, int, int]:
    """The first and the last start that move no other job, and the steps taken."""
    first = max(jobs.soonest[2 * job], jobs.soonest[2 * job + 1] - lasts)
    last = min(jobs.latest[2 * job], jobs.latest[2 * job + 1] - lasts)
    ahead, behind = jobs.forwards, jobs.backwards
    for link in range(unsigned(behind.indptr[job]), unsigned(behind.indptr[job + 1])):
        held = times[unsigned(behind.other[link])] - behind.lags[link]
        first = max(first, held - (behind.own[link] & 1) * lasts)
    for link in range(unsigned(ahead.indptr[job]), unsigned(ahead.indptr[job + 1])):
        held = times[unsigned(ahead.other[link])] - ahead.lags[link]
        last = min(last, held - (ahead.own[link] & 1) * lasts)
    links = ahead.indptr[job + 1] - ahead.indptr[job] + behind.indptr[job + 1] - behind.indptr[job]
    return first, last, 25 + links
