"""What the loads force. A job that can no longer avoid a day counts on it, with its least crew.

Crews are in whole units of cost, rounded down, so that nothing feasible is ruled out.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline
from robustfast_kernels.workforce.learning.trail import Trail, because, deduce
from robustfast_kernels.workforce.linked import NEARLY_ONE

_NOBODY = -1


class Loads(NamedTuple):
    """The needs, grouped by trade with the largest first. Job ``j`` starts at the term ``2j``."""

    indptr: IntArray
    jobs: IntArray
    work: FloatArray
    prices: FloatArray  # for each trade, the units of cost that a person takes
    whole: bool
    ends: IntArray  # for each job, a term: its own if its duration can vary, and else its start's
    offsets: IntArray  # the job ends this long after that term
    longest: IntArray
    peaks: int  # the term of the first trade's peak; those of the others and of their sum follow
    base: IntArray  # for each trade and day
    crews: IntArray  # for each need, its least crew as things stand
    profile: IntArray


@inline
def crew_units(work: float, duration: int, whole: bool, price: float) -> int:
    crew = np.ceil(work / duration * NEARLY_ONE) if whole else work / duration
    return signed(crew * price * (1 + 1e-14))


@inline
def _most_days(trail: Trail, loads: Loads, job: int) -> int:
    return loads.offsets[job] - trail.bounds[loads.ends[job] ^ 1] - trail.bounds[2 * job]


@inline
def _because_of_crew(trail: Trail, loads: Loads, job: int) -> None:
    if _most_days(trail, loads, job) < loads.longest[job]:
        because(trail, 2 * job, trail.bounds[2 * job])
        because(trail, loads.ends[job] ^ 1, trail.bounds[loads.ends[job] ^ 1])


@helper
def _because_of_day(trail: Trail, loads: Loads, trade: int, day: int, enough: int, but: int) -> int:
    """Give jobs on this day as reasons, until their load is ``enough``. Returns that load."""
    load, bounds = loads.base[trade, day], trail.bounds
    for need in range(unsigned(loads.indptr[trade]), unsigned(loads.indptr[trade + 1])):
        job = loads.jobs[need]
        if load >= enough:
            break
        if (
            -bounds[2 * job + 1] <= day < bounds[loads.ends[job]] + loads.offsets[job]
            and job != but
        ):
            load += loads.crews[need]
            because(trail, 2 * job + 1, -day)
            because(trail, loads.ends[job], day + 1 - loads.offsets[job])
            _because_of_crew(trail, loads, job)
    trail.tops[0].steps += 20 + 2 * (loads.indptr[trade + 1] - loads.indptr[trade])
    return load


@helper
def follow_loads(trail: Trail, loads: Loads, trade: int) -> bool:
    """Raise the trade's peak, and push jobs off the days that are too full. False is a dead end."""
    bounds, profile, term = trail.bounds, loads.profile, loads.peaks + 2 * trade
    needs = range(unsigned(loads.indptr[trade]), unsigned(loads.indptr[trade + 1]))
    for day in range(len(profile)):
        profile[day] = 0
    for need in needs:
        job = loads.jobs[need]
        if loads.offsets[job] == 0:
            most = min(_most_days(trail, loads, job), loads.longest[job])
            loads.crews[need] = crew_units(loads.work[need], most, loads.whole, loads.prices[trade])
        first = unsigned(-bounds[unsigned(2 * job + 1)])
        end = max(unsigned(bounds[unsigned(loads.ends[job])] + loads.offsets[job]), first)
        profile[first] += loads.crews[need]
        profile[end] -= loads.crews[need]
    load = peak = busiest = 0
    for day in range(len(profile) - 1):
        load += profile[day]
        profile[day] = load + loads.base[trade, day]
        busiest, peak = day if profile[day] > peak else busiest, max(peak, profile[day])
    cap = -bounds[term ^ 1]
    trail.tops[0].steps += 30 + len(profile) + 6 * len(needs)
    if peak > bounds[term]:
        load = _because_of_day(trail, loads, trade, busiest, min(peak, cap + 1), _NOBODY)
        if not deduce(trail, term, load, False):
            return False
    for need in needs:
        if peak + loads.crews[need] > cap and not _push_off(trail, loads, trade, need, cap):
            return False
    return True


@inline
def _push_off(trail: Trail, loads: Loads, trade: int, need: int, cap: int) -> bool:
    """The profile holds the job's own crew only from its last start to its first end."""
    job, crew, bounds, profile = loads.jobs[need], loads.crews[need], trail.bounds, loads.profile
    end, offset, peak = loads.ends[job], loads.offsets[job], loads.peaks + 2 * trade
    last_start, first_end = -bounds[2 * job + 1], bounds[end] + offset
    day = min(last_start, first_end) - 1
    while day >= bounds[2 * job]:
        if profile[unsigned(day)] + crew > cap:  # it ends after this day, so it must start after it
            load = _because_of_day(trail, loads, trade, day, cap + 1 - crew, job)
            because(trail, peak ^ 1, 1 - load - crew)
            because(trail, end, day + 1 - offset)
            _because_of_crew(trail, loads, job)
            if not deduce(trail, 2 * job, day + 1, False):
                return False
            day = min(last_start, bounds[end] + offset)
        day -= 1
    day = max(last_start, first_end)
    while day < offset - bounds[end ^ 1]:
        if profile[unsigned(day)] + crew > cap:  # it starts by this day, so it must end before it
            load = _because_of_day(trail, loads, trade, day, cap + 1 - crew, job)
            because(trail, peak ^ 1, 1 - load - crew)
            because(trail, 2 * job + 1, -day)
            _because_of_crew(trail, loads, job)
            if not deduce(trail, end ^ 1, offset - day, False):
                return False
            day = max(-bounds[2 * job + 1], first_end) - 1
        day += 1
    return True


@helper
def follow_cost(trail: Trail, loads: Loads) -> bool:
    """No trade's peak can take more of the cost than the others leave. False is a dead end."""
    bounds, cost, least = trail.bounds, loads.peaks + 2 * len(loads.prices), 0
    for term in range(loads.peaks, cost, 2):
        least += bounds[term]
    for term in range(cost, loads.peaks - 1, -2):
        raised, value = (
            (cost, least) if term == cost else (term ^ 1, least - bounds[term] + bounds[cost ^ 1])
        )
        if value > bounds[raised]:
            for other in range(loads.peaks, cost, 2):
                if other != term:
                    because(trail, other, bounds[other])
            if term != cost:
                because(trail, cost ^ 1, bounds[cost ^ 1])
            if not deduce(trail, raised, value, False):
                return False
    return True
