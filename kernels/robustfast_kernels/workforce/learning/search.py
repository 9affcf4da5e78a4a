"""The search itself: decide, draw the consequences, and learn from each dead end.

It starts afresh now and then, and keeps what it has learnt. Every other start first supposes a cost
near the bound, so that the bound rises even where no proof is in reach.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.workforce.learning.clauses import (
    Clauses,
    follow_clauses,
    forget,
    is_crowded,
    learn,
    new_clauses,
)
from robustfast_kernels.workforce.learning.loads import Loads, follow_cost, follow_loads
from robustfast_kernels.workforce.learning.trail import (
    Trail,
    because,
    deduce,
    go_back,
    new_trail,
    take_as_given,
)
from robustfast_kernels.workforce.linked import NEARLY_ONE, LinkedJobs

SEARCHING, FOUND, FINISHED, GAVE_UP = range(4)

_STATE = record(
    status=np.int64,
    most=np.int64,  # the highest cost that is still of interest, in units
    least=np.int64,  # no cost is lower
    followed=np.int64,  # the facts on the trail whose links and clauses have been looked at
    starts=np.int64,
    dead_ends=np.int64,  # since the last start
)
_BITS = 62
"""Further trades share these bits."""

_DEAD_ENDS = 100
"""A start lasts for this many, times the next number of Luby, Sinclair and Zuckerman's sequence."""


class Gaps(NamedTuple):
    """For each term, the others that are at least a gap above it."""

    indptr: IntArray
    others: IntArray
    gaps: IntArray


class Learning(NamedTuple):
    state: RecordArray
    trail: Trail
    store: Clauses
    gaps: Gaps
    loads: Loads
    terms: IntArray  # for each event
    offsets: IntArray
    trades: IntArray  # for each variable, a bit for each trade that it bears on
    guide: IntArray  # the value that each variable is tried at first


def new_learning(jobs: LinkedJobs, floors: FloatArray, scale: float, most: int) -> Learning:
    """A search for a cost of up to ``most`` units, where a cost of 1 is ``scale`` units."""
    count, needs, prices = len(jobs.shortest), jobs.needs, jobs.costs * scale
    flexible = np.flatnonzero(jobs.shortest < jobs.longest)
    terms, offsets = 2 * (np.arange(2 * count) // 2), np.zeros(2 * count, np.int64)
    terms[2 * flexible + 1] = 2 * (count + np.arange(len(flexible)))
    offsets[1::2] = np.where(jobs.shortest < jobs.longest, 0, jobs.shortest)
    events = np.concatenate([2 * np.arange(count), 2 * flexible + 1])
    peaks = (floors * prices * (1 + 1e-14)).astype(np.int64)
    least = np.concatenate([jobs.soonest[events], peaks, [peaks.sum()]])
    highest = np.concatenate([jobs.latest[events], np.full(len(peaks) + 1, max(most, peaks.sum()))])

    lasts = jobs.longest[needs.jobs]
    crews = np.ceil(needs.work / lasts * NEARLY_ONE) if jobs.whole else needs.work / lasts
    order = np.lexsort((-crews, needs.trades))
    loads = Loads(
        np.searchsorted(needs.trades[order], np.arange(len(prices) + 1)),
        needs.jobs[order],
        needs.work[order],
        prices,
        jobs.whole,
        terms[1::2].copy(),
        offsets[1::2].copy(),
        jobs.longest,
        2 * len(events),
        (jobs.base * prices[:, np.newaxis] * (1 + 1e-14)).astype(np.int64),
        (crews * prices[needs.trades] * (1 + 1e-14)).astype(np.int64)[order],
        np.zeros(jobs.base.shape[1] + 1, np.int64),
    )
    trades = np.zeros(count, np.int64)
    np.bitwise_or.at(trades, needs.jobs, 1 << needs.trades % _BITS)
    store = new_clauses(2 * len(least))
    work = np.bincount(needs.jobs, needs.work * jobs.costs[needs.trades], count)
    store.activity[: len(events)] = work[events // 2] / (work.max() or 1)
    return Learning(
        np.array([(SEARCHING, most, 0, 0, 0, 0)], _STATE),
        new_trail(least, highest),
        store,
        _gaps(jobs, flexible, terms, offsets, 2 * len(least)),
        loads,
        terms,
        offsets,
        np.concatenate([trades[events // 2], 1 << np.arange(len(prices)) % _BITS, [0]]),
        least.copy(),
    )


def _gaps(
    jobs: LinkedJobs, flexible: IntArray, terms: IntArray, offsets: IntArray, count: int
) -> Gaps:
    links, starts, ends = jobs.forwards, 2 * flexible, 2 * flexible + 1
    low, high = (
        np.concatenate([links.own, starts, ends]),
        np.concatenate([links.other, ends, starts]),
    )
    gaps = np.concatenate([links.lags, jobs.shortest[flexible], -jobs.longest[flexible]])
    gaps += offsets[low] - offsets[high]
    own, others = np.append(terms[low], terms[high] ^ 1), np.append(terms[high], terms[low] ^ 1)
    order = np.argsort(own, kind="stable")
    return Gaps(
        np.searchsorted(own[order], np.arange(count + 1)), others[order], np.tile(gaps, 2)[order]
    )


@kernel
def advance_learning(run: Learning, step_limit: int) -> int:
    """Returns the steps taken. With the status ``FOUND``, ``guide`` holds a better schedule."""
    state, trail, tops = run.state[0], run.trail, run.trail.tops[0]
    cost, tops.steps = len(trail.bounds) - 2, 0
    while state.status == SEARCHING and tops.steps < step_limit:
        is_open = True
        if state.most < (trail.bounds[cost] if tops.level else -trail.bounds[cost ^ 1]):
            _go_back(run, 0)
            is_open = deduce(trail, cost ^ 1, -state.most, False)
        if not (is_open and _follow(run)):
            state.dead_ends += 1
            if tops.full or tops.level == 0:
                state.status = GAVE_UP if tops.full else FINISHED
            elif is_crowded(run.store):
                _go_back(run, 0)
            elif learn(trail, run.store):
                state.followed = tops.entries - 1
                state.status = GAVE_UP if tops.full else SEARCHING
            else:
                state.status = FINISHED
            continue
        if tops.level == 0:
            take_as_given(trail)
            state.followed, state.least = 0, trail.bounds[cost]
            if is_crowded(run.store):
                forget(trail, run.store)
        if tops.level and state.dead_ends >= _DEAD_ENDS * _luby(state.starts // 2):
            state.starts, state.dead_ends = state.starts + 1, 0
            _go_back(run, 0)
        elif not _decide(run):
            for variable in range(len(run.guide)):
                run.guide[variable] = trail.bounds[2 * variable]
            state.status = FOUND
            _go_back(run, 0)
    return tops.steps


@helper
def _go_back(run: Learning, level: int) -> None:
    go_back(run.trail, level)
    run.state[0].followed = min(run.state[0].followed, run.trail.tops[0].entries)


@helper
def _luby(number: int) -> int:
    size = 1
    while size < number + 1:
        size = 2 * size + 1
    while size - 1 != number:
        size //= 2
        number %= size
    return (size + 1) // 2


@helper
def _follow(run: Learning) -> bool:
    """Draw all consequences, the cheap ones first. False is a dead end."""
    state, trail, tops, gaps = run.state[0], run.trail, run.trail.tops[0], run.gaps
    trade, stale = 0, 0 if tops.level else -1  # a bit for each trade whose load may force more
    while True:
        while state.followed < tops.entries:
            entry = trail.entries[state.followed]
            state.followed += 1
            stale, tops.steps = stale | run.trades[entry.term >> 1], tops.steps + 60
            for gap in range(gaps.indptr[entry.term], gaps.indptr[entry.term + 1]):
                if entry.value + gaps.gaps[gap] > trail.bounds[gaps.others[gap]]:
                    because(trail, entry.term, entry.value)
                    if not deduce(trail, gaps.others[gap], entry.value + gaps.gaps[gap], True):
                        return False
            if not follow_clauses(trail, run.store, entry.term, entry.before, entry.value):
                return False
        if not follow_cost(trail, run.loads):
            return False
        if state.followed < tops.entries:
            continue
        trades = len(run.loads.prices)
        if not stale & ((1 << min(trades, _BITS)) - 1):
            return True
        while not stale >> trade & 1:
            trade = (trade + 1) % min(trades, _BITS)
        stale ^= 1 << trade
        for own in range(trade, trades, _BITS):
            if state.followed < tops.entries:  # the links must be followed first
                stale |= 1 << trade
            elif not follow_loads(trail, run.loads, own):
                return False
        trade = (trade + 1) % min(trades, _BITS)


@helper
def _decide(run: Learning) -> bool:
    """Split the variable that was most in recent dead ends. False if every event is fixed."""
    trail, store, bounds = run.trail, run.store, run.trail.bounds
    chosen, cost, is_fixed = -1, len(bounds) - 2, True
    for variable in range(cost // 2):
        least, most = bounds[2 * variable], -bounds[2 * variable + 1]
        is_event = 2 * variable < run.loads.peaks
        is_fixed &= least == most or not is_event
        can_split = least < most if is_event else least < store.splits[variable] <= most
        if can_split and (chosen < 0 or store.activity[variable] > store.activity[chosen]):
            chosen = variable
    trail.tops[0].steps += cost
    if is_fixed:
        return False
    supposed = bounds[cost] + (-bounds[cost ^ 1] - bounds[cost]) // 4
    trail.tops[0].level += 1
    if trail.tops[0].level == 1 and run.state[0].starts % 2 and supposed < -bounds[cost ^ 1]:
        deduce(trail, cost ^ 1, -supposed, False)
        return True
    least, most, split = bounds[2 * chosen], -bounds[2 * chosen + 1], store.splits[chosen]
    if not least < split <= most:
        split = min(max(run.guide[chosen], least + 1), most)
    if run.guide[chosen] >= split:
        deduce(trail, 2 * chosen, split, False)
    else:
        deduce(trail, 2 * chosen + 1, 1 - split, False)
    return True
