"""Every plan that can have the least regret, and a quick way to rule most of them out.

Two ways to one state have the same continuations. If one earns no less than the other in every
scenario, the other is dropped. Without extras, that leaves one *candidate* for each state.

A candidate is out as soon as any rival beats it by the best regret so far. Such a rival is nearly
always near one that has served before, so it is sought by climbing from state to state. Only a
candidate that survives needs its worst rival, which takes a pass over all states.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.disassembly.earnings import Earnings, total
from robustfast_kernels.runtime.arrays import IndexArray, IntArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, inline, kernel

RIVALS = 16
"""The worst rivals that are kept to climb from."""

_STATE = record(
    listed=np.int64,  # the states whose candidates are known
    is_complete=np.bool_,  # whether all have found room
    state=np.int64,  # this and the next are where the screening has come to
    next=np.int64,
    rivals=np.int64,
)


class Candidates(NamedTuple):
    state: RecordArray
    room: int  # for each state
    first: IntArray  # each state's first candidate, which is its best at the midpoints
    earned: IntArray  # a row of words for each candidate
    middles: IntArray  # twice its profit at the midpoints, less a constant for each state
    parents: IndexArray
    arcs: IndexArray
    rivals: IntArray  # rows of words, and then the state; the last row is the one that climbs


def new_candidates(graph: Earnings, room: int) -> Candidates:
    states, words = graph.at_state.shape
    size = states * room + 2  # one more to try, and one to swap by
    own = Candidates(
        np.array([(1, True, 0, 0, 0)], _STATE),
        room,
        np.zeros(states + 1, np.int64),
        np.zeros((size, words), np.int64),
        np.zeros(size, np.int64),
        np.zeros(size, np.uint32),
        np.zeros(size, np.uint32),
        np.zeros((RIVALS + 1, words + 1), np.int64),
    )
    own.first[1], own.earned[0] = 1, graph.at_state[0]
    return own


@inline
def _lead(
    graph: Earnings, earned: IntArray, one: int, other: int, low: IntArray, high: IntArray
) -> int:
    """What one candidate earns more than another, with its own unknowns at ``low``."""
    lead = 0
    for word in range(earned.shape[1]):
        own, others = earned[one, word], earned[other, word]
        lead += total(low, word, own & ~others) - total(high, word, others & ~own)
    return lead


@inline
def _copy(own: Candidates, source: int, target: int) -> None:
    for word in range(own.earned.shape[1]):
        own.earned[target, word] = own.earned[source, word]
    own.middles[target], own.parents[target] = own.middles[source], own.parents[source]
    own.arcs[target] = own.arcs[source]


@kernel
def list_candidates(graph: Earnings, own: Candidates, step_limit: int) -> int:
    """Returns the steps taken: 0 once all states are done."""
    state, steps = own.state[0], 0
    while steps < step_limit and state.listed < len(graph.may_stop):
        here = state.listed
        first = end = own.first[here]
        entries = signed(graph.into[here + 1] - graph.into[here]) if len(graph.flips) > 1 else 1
        for entry in range(signed(graph.into[here]), signed(graph.into[here]) + entries):
            tail = graph.tails[entry]
            for parent in range(own.first[tail], own.first[tail + 1]):
                for word in range(own.earned.shape[1]):
                    flips = own.earned[parent, word] ^ graph.at_state[tail, word]
                    flips ^= graph.flips[graph.extras[entry], word]
                    own.earned[end, word] = graph.at_state[here, word] ^ flips
                own.parents[end], own.arcs[end] = parent, graph.arcs[entry]
                steps += 20 + 20 * (end - first)
                end = _add(graph, own, first, end)
        own.first[here + 1], state.listed = end, here + 1
    return steps


@inline
def _add(graph: Earnings, own: Candidates, first: int, end: int) -> int:
    """Keep the candidate at ``end`` among those before it, best first. Returns their new end."""
    earned, lower, upper, new = own.earned, graph.lower, graph.upper, end
    for other in range(first, end):
        if _lead(graph, earned, other, new, lower, upper) >= 0:
            return end
    middle = own.middles[first] * (end > first)
    middle += _lead(graph, earned, new, first, lower, lower) + _lead(
        graph, earned, new, first, upper, upper
    )
    own.middles[new], kept = middle, first
    for other in range(first, end + 1):
        if other == new or _lead(graph, earned, new, other, lower, upper) < 0:
            _copy(own, other, kept)
            kept += 1
    spare, place = len(own.middles) - 1, kept - 1
    _copy(own, place, spare)
    while place > first and own.middles[place - 1] < middle:
        _copy(own, place - 1, place)
        place -= 1
    _copy(own, spare, place)
    own.state[0].is_complete &= kept - first <= own.room
    return min(kept, first + own.room)


@kernel
def screen(graph: Earnings, own: Candidates, regret: int, step_limit: int) -> tuple[int, int]:
    """Go on to the next candidate that may have less than this regret. Also returns the steps.

    It is -1 if none has been met yet. There must be one rival at least.
    """
    state, steps, words = own.state[0], 0, own.earned.shape[1]
    while steps < step_limit and state.next < own.first[-1]:
        candidate = state.next
        state.next += 1
        while own.first[state.state + 1] <= candidate:
            state.state += 1
        if not graph.may_stop[state.state]:
            continue
        for tried in range(min(state.rivals, RIVALS) + 1):
            for word in range((words + 1) * (tried > 0)):
                own.rivals[RIVALS, word] = own.rivals[(state.rivals - tried) % RIVALS, word]
            is_beaten, taken = _climb(graph, own, candidate, regret)
            steps += taken
            if is_beaten:
                break
        else:
            return candidate, steps
    return -1, steps


@helper
def _climb(graph: Earnings, own: Candidates, candidate: int, regret: int) -> tuple[bool, int]:
    """Move the last rival to better neighbours, until it leads by the regret or has none."""
    rival, plan, words = own.rivals[RIVALS], own.earned[candidate], own.earned.shape[1]
    lead, steps, has_moved = 0, 40, True
    for word in range(words):
        lead += total(graph.upper, word, rival[word] & ~plan[word])
        lead -= total(graph.lower, word, plan[word] & ~rival[word])
    while lead < regret and has_moved:
        here, has_moved = rival[words], False
        onward, back = (
            graph.out[here + 1] - graph.out[here],
            signed(graph.into[here + 1] - graph.into[here]),
        )
        for place in range(onward + back):
            is_onward = place < onward
            entry = (
                graph.out[here] + place if is_onward else signed(graph.into[here]) + place - onward
            )
            there = signed(graph.heads[entry] if is_onward else graph.tails[entry])
            other, gain = own.earned[own.first[there]], 0
            for word in range(words):
                won, lost = other[word] & ~rival[word], rival[word] & ~other[word]
                gain += total(graph.upper, word, won & ~plan[word]) + total(
                    graph.lower, word, won & plan[word]
                )
                gain -= total(graph.upper, word, lost & ~plan[word]) + total(
                    graph.lower, word, lost & plan[word]
                )
            steps += 30
            if gain > 0 and graph.may_stop[there]:
                for word in range(words):
                    rival[word] = other[word]
                rival[words], lead, has_moved = there, lead + gain, True
                break
    return lead >= regret, steps
