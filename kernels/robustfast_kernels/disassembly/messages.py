"""A bound on a piece's regret, by passing messages along its rules.

Round the profits to whole *cells*. The best rival in a rounded scenario has a certificate, which is
a flow in whole cells: each part that it takes is left with no loss, and each other part with no
profit. That rival is a real one, so the least true lead over all plans, rivals and certificates is
a lower bound. Each of those conditions is about one part and its arcs.

So let every part choose alone: whether the plan takes it, whether the rival does, and a *label* for
each of its arcs. Each label has a price that one end pays and the other earns. At any prices, the
parts' cheapest choices add up to a bound. The prices are improved one part at a time (sequential
reweighted message passing: Kolmogorov, 2015). On a tree that finds the least lead.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import BoolArray, IntArray, SingleArray
from robustfast_kernels.runtime.jit import helper, inline, kernel

FLOWS = 64
"""An arc carries fewer cells than this. If it may need more, its last label stands for those."""

_DEAREST = 96.0
"""The most by which one update moves a price, in cells. An impossible label costs no more."""

_PAD = 2 * FLOWS


class Labels(NamedTuple):
    """A *case* is 2 if the plan takes a part, plus 1 if the rival does.

    A label is a flow and a case, which lies between those of the arc's two ends. As in `Flow`, a
    side is ``2a`` at the part that needs, which pays, and ``2a + 1`` at the other.
    """

    indptr: IntArray
    others: IntArray
    sides: IntArray
    limits: IntArray  # for each arc, its most flow
    overflows: BoolArray  # whether it may need more than that
    leads: SingleArray  # by part and case, in cells; infinite where the case is ruled out
    rounded: IntArray  # by part, and by whether the plan takes it
    prices: SingleArray  # by arc, case and flow
    own: SingleArray  # room for one part: by arc, case and flow, what it pays
    rest: SingleArray  # and what all else costs it
    before: SingleArray  # by arc and balance, the least cost of the earlier arcs
    after: SingleArray  # and of the later ones


def room_for(degree: int, span: int) -> tuple[SingleArray, SingleArray, SingleArray, SingleArray]:
    """For parts with up to ``degree`` arcs, whose limits add up to at most ``span``."""
    own, rest = np.zeros((2, 4 * FLOWS * degree), np.float32)
    before, after = np.zeros((2, (degree + 1) * (span + 2 * _PAD)), np.float32)
    return own, rest, before, after


@inline
def _row(array: SingleArray, index: int) -> simd.Vector:
    return simd.load_lanes(array, index, FLOWS)


@kernel
def pass_messages(labels: Labels, forwards: bool) -> tuple[float, int]:
    """Visit each part once. Returns the bound in cells, and the steps taken."""
    count, bound, steps = len(labels.leads), 0.0, 0
    for turn in range(count):
        part = turn if forwards else count - 1 - turn
        least = np.float32(np.inf)
        for case in range(4):
            cost, own_steps = _cheapest(labels, part, case)
            least, steps = min(least, cost), steps + own_steps
        _send(labels, part, least, forwards)
        bound += float(least)  # later parts send nothing back in this pass, so it stands
    return bound, steps


@inline
def _direction(labels: Labels, entry: int, case: int) -> int:
    """1 if more flow helps the part to keep its condition, and else -1."""
    return 1 if (labels.sides[entry] ^ case) & 1 == 0 else -1


@helper
def _gather(labels: Labels, entry: int, case: int, at: int) -> np.float32:
    """Fill in what each flow costs a part in this case, and return the least."""
    side, prices = labels.sides[entry], labels.prices
    sign, first = np.float32(1 - 2 * (side & 1)), (side >> 1) * 4 * FLOWS
    # A label may take more than the part that needs, and less than the other. The rival's
    # choice may differ only where nothing flows.
    wider = case & ~2 if side & 1 else case | 2
    costs = simd.smaller(
        _row(prices, first + case * FLOWS) * sign, _row(prices, first + wider * FLOWS) * sign
    )
    simd.store(labels.own, at, costs)
    if (side ^ case) & 1 == 0:
        for other in (case ^ 1, wider ^ 1):
            labels.own[at] = min(labels.own[at], sign * prices[first + other * FLOWS])
    labels.own[at + labels.limits[side >> 1] + 1 : at + FLOWS] = np.inf
    return np.float32(simd.smallest(_row(labels.own, at)))


@helper
def _cheapest(labels: Labels, part: int, case: int) -> tuple[np.float32, int]:
    """The part's least cost in this case, and the steps taken. Fills ``own`` and ``rest``.

    The *balance* is the flow that helps the part, less that which does not. A forward and a
    backward pass over its arcs find the least cost of each balance.
    """
    own, rest, before, after = labels.own, labels.rest, labels.before, labels.after
    first, lead, never = labels.indptr[part], labels.leads[part, case], np.float32(np.inf)
    degree, span, low, steps = labels.indptr[part + 1] - first, 0, _PAD, 20
    nothing = simd.larger(_row(own, 0), never)
    if lead == never:
        for k in range(degree):
            simd.store(rest, (4 * k + case) * FLOWS, nothing)
        return never, steps
    for entry in range(first, first + degree):
        span += labels.limits[labels.sides[entry] >> 1]
        low += labels.limits[labels.sides[entry] >> 1] * (_direction(labels, entry, case) < 0)
    width, high = span + 2 * _PAD, low
    enough = low - labels.rounded[part, case >> 1] * (1 if case & 1 else -1)
    # ``free`` is the cost with no condition, and ``overflowed`` that with an unlimited flow.
    free, overflowed = lead, never
    before[low - FLOWS : low + _PAD] = never
    before[low] = lead
    for k in range(degree):
        arc, way = labels.sides[first + k] >> 1, _direction(labels, first + k, case)
        at, limit = (4 * k + case) * FLOWS, labels.limits[arc]
        least = _gather(labels, first + k, case, at)
        rest[at], rest[at + 1], rest[at + 2] = free, overflowed, least  # kept for the way back
        overflowed += least
        if way > 0 and labels.overflows[arc]:
            overflowed = min(overflowed, free + own[at + limit])
        free += least
        low, high = (low, high + limit) if way > 0 else (low - limit, high)
        if k + 1 < degree:
            row = (k + 1) * width
            simd.store(before, row + low - FLOWS, nothing)
            simd.store(before, row + high + 1, nothing)
            simd.store(before, row + high + FLOWS, nothing)
            for balance in range(low, high + 1, FLOWS):
                best = nothing
                for flow in range(limit + 1):
                    step = _row(before, row - width + balance - way * flow) + own[at + flow]
                    best = simd.smaller(best, step)
                simd.store(before, row + balance, best)
                steps += 3 * limit
    row, later = degree * width, np.float32(0)
    after[row + low : row + high + 1] = 0
    after[row + low : row + min(max(enough, low), high + 1)] = never
    for k in range(degree - 1, -1, -1):
        arc, way = labels.sides[first + k] >> 1, _direction(labels, first + k, case)
        at, limit, row = (4 * k + case) * FLOWS, labels.limits[arc], k * width
        free, overflowed, least = rest[at], rest[at + 1], rest[at + 2]
        low, high = (low, high - limit) if way > 0 else (low + limit, high)
        best = simd.smaller(nothing, overflowed + later)
        if way > 0:
            for balance in range(low, high + 1):
                step = _row(after, row + width + balance) + before[row + balance]
                best = simd.smaller(best, step)
        elif k == 0:
            simd.store(rest, at, best)
            for flow in range(limit + 1):
                rest[at + flow] = min(rest[at + flow], lead + after[width + low - flow])
            best = _row(rest, at)
        else:
            for balance in range(low - limit, high + 1):
                step = _row(before, row + balance) + after[row + width + balance]
                best = simd.smaller(best, step)
        simd.store(rest, at, best)
        escape = never
        if way > 0 and labels.overflows[arc]:
            rest[at + limit], escape = free + later, own[at + limit] + later
        later += least
        for balance in range(low, high + 1, FLOWS):
            best = simd.smaller(nothing, escape)
            for flow in range(limit + 1):
                step = _row(after, row + width + balance + way * flow) + own[at + flow]
                best = simd.smaller(best, step)
            simd.store(after, row + balance, best)
        steps += 100 + 6 * (high - low + limit)
    return lead + after[low], steps


@helper
def _send(labels: Labels, part: int, least: np.float32, forwards: bool) -> None:
    """Share what each label costs above the least among the parts that come later."""
    first, end, later = labels.indptr[part], labels.indptr[part + 1], 0
    for other in labels.others[first:end]:
        later += (other > part) == forwards
    share = np.float32(1 / max(later, end - first - later, 1))
    for entry in range(first, end):
        if (labels.others[entry] > part) != forwards:
            continue
        side, rest, at = labels.sides[entry], labels.rest, (entry - first) * 4 * FLOWS
        sign = np.float32(1 - 2 * (side & 1))
        for case in range(4):
            place = ((side >> 1) * 4 + case) * FLOWS
            narrower = case | 2 if side & 1 else case & ~2
            others = simd.smaller(_row(rest, at + case * FLOWS), _row(rest, at + narrower * FLOWS))
            simd.store(labels.own, 0, others)
            if (side ^ case) & 1:
                for other in (case ^ 1, narrower ^ 1):
                    labels.own[0] = min(labels.own[0], rest[at + other * FLOWS])
            prices = _row(labels.prices, place)
            above = simd.smaller(_row(labels.own, 0) + prices * sign - least, _DEAREST)
            simd.store(labels.prices, place, prices - simd.larger(above, 0) * (sign * share))
