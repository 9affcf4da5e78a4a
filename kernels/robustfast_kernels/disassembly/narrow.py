"""Deciding parts for the plan and for its rival, until what is left falls into separate pieces.

The more the plan takes, the less its best rival does. So the rival lies between its answers to the
least and to the most that the plan may still take. Regret is supermodular in the plan: a part
lowers it by more, the less else is taken. Those two plans therefore give each part a range of
*worth* that is narrower than its range of profit. The best closed set at the lowest worths belongs
to some best plan, and nothing outside the best one at the highest worths need. Each decision
narrows the worths again.
"""

from typing import Any, NamedTuple

import numpy as np

from robustfast_kernels.disassembly.closure import Flow, draw_to, new_flow, reweigh, search_from
from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper, inline, kernel

OPEN, TAKEN, LEFT = range(3)

PART = record(number=np.int32, plan=np.int8, rival=np.int8, guess=np.bool_)
"""A part within a piece: what is decided for each side, and whether a good plan takes it."""

PIECE = record(end=np.int64, bound=np.int64, regret=np.int64, pivot=np.int64, score=np.float64)
"""Where its parts end, a bound, the regret of its guess, and the part to branch on."""


class Needs(NamedTuple):
    """For each part, those that must be out first."""

    indptr: IntArray
    heads: IntArray


class Choice(NamedTuple):
    """A choice of a closed set. The rival may have other rules than the plan."""

    lower: IntArray
    upper: IntArray
    plan: Needs
    rival: Needs
    places: IntArray  # room for each part's place in a piece; -1 between calls


@kernel
def _flow_among(choice: Choice, parts: RecordArray, of_rival: bool) -> Flow:
    """With the arcs whose ends are both open. Decisions keep to the rules, so no others bind."""
    needs, room, count = choice.rival if of_rival else choice.plan, 0, 0
    for place, part in enumerate(parts):
        if (part.rival if of_rival else part.plan) == OPEN:
            choice.places[part.number] = place
            room += needs.indptr[part.number + 1] - needs.indptr[part.number]
    tails, heads = np.empty(room, np.int64), np.empty(room, np.int64)
    for place, part in enumerate(parts):
        is_open = choice.places[part.number] >= 0
        for arc in range(needs.indptr[part.number], needs.indptr[part.number + 1] * is_open):
            tails[count], heads[count] = place, choice.places[needs.heads[arc]]
            count += heads[count] >= 0
    for part in parts:
        choice.places[part.number] = -1
    return new_flow(len(parts), tails[:count], heads[:count])


@kernel
def narrow(
    choice: Choice, given: RecordArray, pivot: int, decision: int, rounds: int
) -> tuple[RecordArray, RecordArray, int]:
    """Decide the pivot, if it is not -1, and what follows. Returns parts, pieces and the steps.

    The parts are sorted by piece. Piece 0 has those that are wholly decided, so its bound is exact.
    """
    parts, count, steps = given.copy(), len(given), 0
    room = np.zeros((6, count), np.int64)
    weights, lowest, highest, at_least, at_most = room[0], room[1], room[2], room[3], room[4]
    plan = _flow_among(choice, parts, False)
    if pivot >= 0:
        plan.excess[pivot] = 1 if decision == TAKEN else -1
        for place in range(search_from(plan, plan.excess[pivot])):
            parts[plan.queue[place]].plan = decision
    for left in range(rounds, -1, -1):
        plan, rival = _flow_among(choice, parts, False), _flow_among(choice, parts, True)
        changed = _answer(choice, parts, rival, TAKEN, weights, highest, at_least, left > 0)
        if not changed:
            changed = _answer(choice, parts, rival, LEFT, weights, lowest, at_most, left > 0)
            changed |= left > 0 and _decide(parts, plan, lowest, highest, weights)
        steps += 1500 + 40 * count + plan.steps[0] + rival.steps[0]
        if not changed:
            break
    labels = room[5]
    pieces = np.zeros(_label_pieces(parts, plan, rival, labels), PIECE)
    _bound_pieces(choice, parts, plan, rival, room, pieces)
    by_piece = np.empty(count, PART)
    for place in range(count):
        piece = pieces[labels[place]]
        piece.pivot = piece.end if piece.pivot == -1 - place else piece.pivot
        by_piece[piece.end], piece.end = parts[place], piece.end + 1
    return by_piece, pieces, steps


@inline
def _weigh(choice: Choice, part: Any, is_taken: bool) -> tuple[int, int]:
    """A part's weight in the rival's flow, and what it adds to the regret besides."""
    lower = choice.lower[part.number]
    profit = lower if is_taken else choice.upper[part.number]
    return profit * (part.rival == OPEN), profit * (part.rival == TAKEN) - lower * is_taken


@helper
def _answer(
    choice: Choice,
    parts: RecordArray,
    rival: Flow,
    decided: int,
    weights: IntArray,
    worths: IntArray,
    regrets: IntArray,
    may_decide: bool,
) -> bool:
    """Answer the plan that takes only what is ``TAKEN``, or all but what is ``LEFT``.

    Fills in each part's worth there, and its share of the regret. Returns whether it decided any.
    """
    is_least, changed = decided == TAKEN, False
    for place, part in enumerate(parts):
        weights[place], regrets[place] = _weigh(choice, part, (part.plan == decided) == is_least)
    reweigh(rival, weights)
    if is_least:
        search_from(rival, 1)
    for place, part in enumerate(parts):
        regrets[place] += max(rival.excess[place], 0)
        if part.rival == OPEN and not rival.marks[place] and may_decide:
            part.rival, changed = LEFT if is_least else TAKEN, True
        rival.marks[place] = 0
    for place, part in enumerate(parts):
        lower, upper = choice.lower[part.number], choice.upper[part.number]
        worths[place] = upper if part.rival == TAKEN else lower
        if part.plan == OPEN and part.rival == OPEN and not (changed and is_least):
            drawn = draw_to(rival, place, upper - lower, 1 if is_least else -1)
            worths[place] = lower + drawn if is_least else upper - drawn
    return changed


@helper
def _decide(
    parts: RecordArray, plan: Flow, lowest: IntArray, highest: IntArray, weights: IntArray
) -> bool:
    changed = False
    for decision in (TAKEN, LEFT):
        for place, part in enumerate(parts):
            # A part that has just been taken must not hold back those that need it.
            weights[place] = (lowest if decision == TAKEN else highest)[place] * (part.plan == OPEN)
        reweigh(plan, weights)
        if decision == LEFT:
            search_from(plan, 1)
        for place, part in enumerate(parts):
            if part.plan == OPEN and not plan.marks[place]:
                part.plan, changed = decision, True
    return changed


@helper
def _label_pieces(parts: RecordArray, plan: Flow, rival: Flow, labels: IntArray) -> int:
    count, queue = 1, plan.queue
    for first, part in enumerate(parts):
        if labels[first] or (part.plan != OPEN and part.rival != OPEN):
            continue
        queue[0], labels[first], waiting = first, count, 1
        while waiting:
            waiting -= 1
            own = queue[waiting]
            for flow in (plan, rival):
                for other in flow.others[flow.indptr[own] : flow.indptr[own + 1]]:
                    if not labels[other]:
                        queue[waiting], labels[other] = other, count
                        waiting += 1
        count += 1
    return count


@helper
def _bound_pieces(
    choice: Choice, parts: RecordArray, plan: Flow, rival: Flow, room: IntArray, pieces: RecordArray
) -> None:
    """The regret is at least that of either extreme plan, corrected by the worths there.

    So it is at least the mean of the two, whose least value is one more best closure. That is the
    guess. The pivot is the part whose worth, and whose neighbours' worths, are the least certain.
    """
    weights, lowest, highest, at_least, at_most, labels = (
        room[0],
        room[1],
        room[2],
        room[3],
        room[4],
        room[5],
    )
    for place, part in enumerate(parts):
        weights[place] = (lowest[place] + highest[place]) * (part.plan == OPEN)
    reweigh(plan, weights)
    for place, part in enumerate(parts):
        piece, is_open = pieces[labels[place]], part.plan == OPEN
        piece.bound += at_least[place] + at_most[place] + lowest[place] * is_open
        piece.bound -= max(plan.excess[place], 0)
        part.guess = not plan.marks[place] if is_open else part.plan == TAKEN
        weights[place], besides = _weigh(choice, part, part.guess)
        piece.regret, piece.end = piece.regret + besides, piece.end + 1
        score = 1.0 + highest[place] - lowest[place]
        for other in plan.others[plan.indptr[place] : plan.indptr[place + 1]]:
            score += 0.5 * (highest[other] - lowest[other])
        if is_open and score > piece.score:
            piece.score, piece.pivot = score, -1 - place
    reweigh(rival, weights)
    for place in range(len(parts)):
        pieces[labels[place]].regret += max(rival.excess[place], 0)
    first = 0
    for piece in pieces:
        piece.bound, piece.end, first = (piece.bound + 1) >> 1, first, first + piece.end
