"""Plans on the graph of states, as the sets of unknowns that they earn.

An unknown is a bit in a row of words, and a cost is a negative profit. The state in which a plan
stops tells the parts that are free, the joints that are cut and the subassemblies that are left. A
few operations add *extras*: a sequence's cost, or their own cost in place of their joints'. Those
flip bits. States are numbered so that every operation leads to a later one.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.runtime.arrays import BoolArray, IndexArray, IntArray, signed, unsigned
from robustfast_kernels.runtime.jit import inline, kernel

PARTS, JOINTS = range(2)
"""The words of these. The later words have the subassemblies, the operations and the sequences."""

_NOTHING = -(2**62)


class Earnings(NamedTuple):
    at_state: IntArray  # a row for each state
    may_stop: BoolArray
    out: IntArray  # for each state, where its operations begin
    heads: IndexArray
    into: IndexArray  # for each state, where the operations into it begin in the next two
    tails: IndexArray
    arcs: IndexArray
    extras: IndexArray  # for each of those, its row of `flips`
    flips: IntArray  # row 0 is for no extras
    lower: IntArray  # for each unknown
    upper: IntArray


@inline
def total(profits: IntArray, word: int, bits: int) -> int:
    profit = 0
    while bits:
        profit += profits[unsigned(64 * word + trailing_zeros(bits))]
        bits &= bits - 1
    return profit


@kernel
def best_plan(graph: Earnings, profits: IntArray, earned: IntArray, path: IndexArray) -> int:
    """Write the best plan's unknowns and, from the last on, its operations. Returns their count."""
    states, words = graph.at_state.shape
    gains = np.zeros(len(graph.flips), np.int64)
    for row in range(len(gains)):
        for word in range(words):
            gains[row] += total(profits, word, graph.flips[row, word]) * (
                -1 if word == JOINTS else 1
            )
    # The profit of a state differs from that of one before it in a few bits.
    plain, extra, came_by = (
        np.zeros(states, np.int64),
        np.zeros(states, np.int64),
        np.zeros(states, np.int64),
    )
    last, most = 0, _NOTHING
    for state in range(states):
        first, end = np.int64(graph.into[state]), np.int64(graph.into[state + 1])
        before = graph.tails[first] if state else state
        for word in range(words):
            own, other = graph.at_state[state, word], graph.at_state[before, word] * (state > 0)
            plain[state] += total(profits, word, own & ~other) - total(profits, word, other & ~own)
        plain[state] += plain[before] * (state > 0)
        extra[state], came_by[state] = _NOTHING * (state > 0), first
        for entry in range(first, end if len(gains) > 1 else min(end, first + 1)):
            through = extra[graph.tails[entry]] + gains[graph.extras[entry]]
            if through > extra[state]:
                extra[state], came_by[state] = through, entry
        if graph.may_stop[state] and plain[state] + extra[state] > most:
            last, most = state, plain[state] + extra[state]
    count = 0
    for word in range(words):
        earned[word] = graph.at_state[last, word]
    while last:
        entry = came_by[last]
        for word in range(words):
            earned[word] ^= graph.flips[graph.extras[entry], word]
        path[count], last, count = graph.arcs[entry], signed(graph.tails[entry]), count + 1
    return count
