"""The heaviest closed set of parts, as a minimum cut (Picard).

A part's profit flows, without limit, to the parts that it needs, and pays for those that lose. Once
no profit can reach a loss, the parts that profit can reach are the smallest best set, and the
profit that is left is its weight. Weights are integers. The flow is kept when they change, so a new
scenario starts from the last one's answer.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import BoolArray, IntArray
from robustfast_kernels.runtime.jit import helper, inline, kernel

_UNLIMITED = 2**62


class Flow(NamedTuple):
    """Arc ``a`` is in both its ends' lists: as ``2a`` at the part that needs, else ``2a + 1``."""

    indptr: IntArray
    others: IntArray
    sides: IntArray
    amounts: IntArray  # for each arc
    weights: IntArray
    excess: IntArray
    queue: IntArray
    marks: IntArray
    trail: IntArray
    steps: IntArray  # of one element


@kernel
def new_flow(count: int, tails: IntArray, heads: IntArray) -> Flow:
    """Each tail needs its head. All weights are 0."""
    arcs, room = len(tails), np.zeros(6 * count + 5 * len(tails) + 3, np.int64)
    indptr, rest = room[: count + 2], room[count + 2 :]
    others, sides, amounts = rest[: 2 * arcs], rest[2 * arcs : 4 * arcs], rest[4 * arcs : 5 * arcs]
    for arc in range(arcs):
        indptr[tails[arc] + 2] += 1
        indptr[heads[arc] + 2] += 1
    for part in range(2, count + 2):
        indptr[part] += indptr[part - 1]
    for side in range(2 * arcs):
        own, other = (heads, tails) if side & 1 else (tails, heads)
        place = indptr[own[side >> 1] + 1]
        others[place], sides[place], indptr[own[side >> 1] + 1] = other[side >> 1], side, place + 1
    rest, size = rest[5 * arcs :], count
    return Flow(
        indptr[:-1],
        others,
        sides,
        amounts,
        rest[:size],
        rest[size : 2 * size],
        rest[2 * size : 3 * size],
        rest[3 * size : 4 * size],
        rest[4 * size : 5 * size],
        rest[-1:],
    )


@inline
def _room(flow: Flow, side: int) -> int:
    """What can go along this side of an arc: anything forwards, and back what has come."""
    return flow.amounts[side >> 1] if side & 1 else _UNLIMITED


@inline
def _send(flow: Flow, side: int, amount: int) -> None:
    flow.amounts[side >> 1] += -amount if side & 1 else amount


@helper
def search_from(flow: Flow, sign: int) -> int:
    """Mark the parts that a profit can reach or, if ``sign`` is -1, those that can reach a loss.

    ``marks`` gets each one's distance plus 1, and ``queue`` lists them. Returns how many they are.
    """
    count = done = 0
    for part in range(len(flow.excess)):
        flow.marks[part], flow.queue[count] = sign * flow.excess[part] > 0, part
        count += flow.marks[part]
    while done < count:
        part = flow.queue[done]
        done += 1
        for place in range(flow.indptr[part], flow.indptr[part + 1]):
            other = flow.others[place]
            if not flow.marks[other] and _room(flow, flow.sides[place] ^ (sign < 0)):
                flow.marks[other], flow.queue[count] = flow.marks[part] + 1, other
                count += 1
    flow.steps[0] += 20 + 3 * len(flow.excess) + 4 * len(flow.others)
    return count


@helper
def reweigh(flow: Flow, weights: IntArray) -> None:
    """Find the best flow for these weights. Afterwards, ``marks`` is 0 on the largest best set."""
    excess, marks = flow.excess, flow.marks
    for part in range(len(excess)):
        excess[part] += weights[part] - flow.weights[part]
        flow.weights[part] = weights[part]
    # Parts are numbered after those that they need. Passing all profit down settles a chain at
    # once, where the rounds below would take one for each loss on it.
    for part in range(len(excess) - 1, -1, -1):
        first = flow.indptr[part]
        if excess[part] > 0 and 0 < flow.indptr[part + 1] - first <= 2:
            for entry in range(first, flow.indptr[part + 1]):
                if not flow.sides[entry] & 1:
                    amount, excess[part] = excess[part], 0
                    _send(flow, flow.sides[entry], amount)
                    excess[flow.others[entry]] += amount
    is_moving = True
    while is_moving:  # in each round, all profit goes towards the nearest loss, the furthest first
        is_moving = False
        for place in range(search_from(flow, -1) - 1, -1, -1):
            part = flow.queue[place]
            is_moving |= excess[part] > 0
            for entry in range(flow.indptr[part], flow.indptr[part + 1] * (excess[part] > 0)):
                if marks[flow.others[entry]] == marks[part] - 1 > 0:
                    amount = min(excess[part], _room(flow, flow.sides[entry]))
                    _send(flow, flow.sides[entry], amount)
                    excess[part] -= amount
                    excess[flow.others[entry]] += amount


@helper
def draw_to(flow: Flow, part: int, most: int, sign: int) -> int:
    """Bring up to ``most`` of the profit left to this part, or of the loss if ``sign`` is -1.

    What comes is the weight lost by leaving the part out, or by taking it. The flow stays a best
    one. ``marks`` must be 0, and is left so.
    """
    excess, marks, queue = flow.excess, flow.marks, flow.queue
    found = part
    while found >= 0 and sign * excess[part] < most:
        queue[0], marks[part], found = part, 1, -1
        count, done = 1, 0
        while done < count and found < 0:
            own = queue[done]
            done += 1
            for place in range(flow.indptr[own], flow.indptr[own + 1]):
                other, side = flow.others[place], flow.sides[place] ^ (sign > 0)
                if not marks[other] and _room(flow, side):
                    marks[other], flow.trail[other], queue[count] = own + 1, side, other
                    count += 1
                    found = other if sign * excess[other] > 0 else found
        if found >= 0:
            amount, own = min(sign * excess[found], most - sign * excess[part]), found
            while own != part:
                amount, own = min(amount, _room(flow, flow.trail[own])), marks[own] - 1
            own = found
            while own != part:
                _send(flow, flow.trail[own], amount)
                own = marks[own] - 1
            excess[found] -= sign * amount
            excess[part] += sign * amount
        for place in range(count):
            marks[queue[place]] = 0
        flow.steps[0] += 30 + 20 * count
    return max(min(sign * excess[part], most), 0)


@kernel
def best_closure(flow: Flow, weights: IntArray, largest: bool) -> BoolArray:
    """The largest or the smallest of the heaviest closed sets."""
    reweigh(flow, weights)
    if not largest:
        search_from(flow, 1)
    chosen = np.empty(len(weights), np.bool_)
    for part in range(len(chosen)):
        chosen[part] = (flow.marks[part] == 0) == largest
    return chosen
