"""The heaviest closed set of parts, as a minimum cut (Picard).

A part's profit flows, without limit, to the parts that it needs, and pays for those that lose. Once
no profit can reach a loss, the parts that profit can reach are the smallest best set, and the
profit that is left is its weight. Weights are integers. The flow is kept when they change, so a new
scenario starts from the last one's answer.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import BoolArray, IntArray, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel

_UNLIMITED = 2**62

_PATIENCE = 200
"""Steps for each part and arc, after which paths are no longer found one by one."""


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
    return flow.amounts[unsigned(side >> 1)] if side & 1 else _UNLIMITED


@inline
def _send(flow: Flow, side: int, amount: int) -> None:
    flow.amounts[unsigned(side >> 1)] += -amount if side & 1 else amount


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
def reweigh(flow: Flow, weights: IntArray, largest: bool) -> None:
    """Find the best flow for these weights.

    Afterwards ``marks`` is 0 on the largest best set, or else off the smallest.
    """
    excess, limit = flow.excess, flow.steps[0] + _PATIENCE * (len(flow.others) + len(weights))
    for part in range(len(excess)):
        excess[part] += weights[part] - flow.weights[part]
        flow.weights[part], flow.marks[part] = weights[part], 0
    send_to_losses(flow, limit)
    if flow.steps[0] >= limit:
        _push_in_rounds(flow)
    if largest or flow.steps[0] >= limit:
        search_from(flow, -1 if largest else 1)


@kernel
def send_to_losses(flow: Flow, step_limit: int) -> None:
    """Send each profit along whole paths. What finds no loss marks its reach as hopeless."""
    for part in range(len(flow.excess)):
        while flow.excess[part] > 0 and not flow.marks[part] and flow.steps[0] < step_limit:
            _draw_once(flow, part, 0, -1, -1)


@helper
def _push_in_rounds(flow: Flow) -> None:
    """Where profits lie far from losses, they must travel together."""
    excess, marks = flow.excess, flow.marks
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
def draw_to(flow: Flow, part: int, most: int, sign: int, reach: int) -> int:
    """Bring up to ``most`` of the profit left to this part, or of the loss if ``sign`` is -1.

    What comes is the weight lost by leaving the part out, or by taking it. The flow stays a best
    one. It keeps off the parts that have ``marks``, and leaves those as they are. All this is exact
    unless a search is cut off after ``reach`` parts.
    """
    while 0 <= sign * flow.excess[part] < most and _draw_once(flow, part, most, sign, reach):
        pass
    return max(min(sign * flow.excess[part], most), 0)


@inline
def _draw_once(flow: Flow, part: int, most: int, sign: int, reach: int) -> bool:
    """Draw from each part that a breadth-first search meets, until a path is the limit.

    Returns whether to try again. A ``reach`` of -1 says that the flow is no best one yet: there is
    then no limit, and a search that fails leaves its marks.
    """
    excess, marks, queue = flow.excess, flow.marks, flow.queue
    queue[0], marks[part] = part, 1
    count, done, is_cut_short, is_best = 1, 0, False, reach >= 0
    while done != reach and done < count and not is_cut_short:
        own = unsigned(queue[unsigned(done)])
        done += 1
        if done > 1 and sign * excess[own] > 0:
            amount, at = min(sign * excess[own], most - sign * excess[part]), signed(own)
            while at != part:
                amount = min(amount, _room(flow, flow.trail[unsigned(at)]))
                at = marks[unsigned(at)] - 1
            at = signed(own)
            while at != part:
                _send(flow, flow.trail[unsigned(at)], amount)
                is_cut_short |= _room(flow, flow.trail[unsigned(at)]) == 0
                at = marks[unsigned(at)] - 1
            excess[own] -= sign * amount
            excess[part] += sign * amount
            is_cut_short |= sign * excess[part] >= most
        if is_best and sign * excess[own] < 0:  # no way leads on, or the flow would be no best one
            continue
        for place in range(unsigned(flow.indptr[own]), unsigned(flow.indptr[own + unsigned(1)])):
            other, side = unsigned(flow.others[place]), flow.sides[place] ^ (sign > 0)
            if not marks[other] and _room(flow, side):
                marks[other], flow.trail[other] = signed(own) + 1, side
                queue[unsigned(count)] = other
                count += 1
    for place in range(count * (is_cut_short or is_best)):
        marks[unsigned(queue[place])] = 0
    flow.steps[0] += 30 + 12 * count
    return is_cut_short


@kernel
def best_closure(flow: Flow, weights: IntArray, largest: bool) -> BoolArray:
    """The largest or the smallest of the heaviest closed sets."""
    reweigh(flow, weights, largest)
    chosen = np.empty(len(weights), np.bool_)
    for part in range(len(chosen)):
        chosen[part] = (flow.marks[part] == 0) == largest
    return chosen
