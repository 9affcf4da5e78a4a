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

from robustfast_kernels.graph.closure import Flow, draw_to, new_flow, reweigh, search_from
from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper, inline, kernel

OPEN, TAKEN, LEFT = range(3)

PART = record(number=np.int32, plan=np.int8, rival=np.int8, guess=np.bool_)
"""A part within a piece: what is decided for each side, and whether a good plan takes it."""

PIECE = record(
    end=np.int64,  # of its parts
    bound=np.int64,
    regret=np.int64,  # of its guess
    pivot=np.int64,  # the part to branch on
    score=np.float64,
    at_least=np.int64,
    at_most=np.int64,
)


class _Worths(NamedTuple):
    lowest: IntArray
    highest: IntArray
    weights: IntArray
    labels: IntArray  # each part's piece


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
def flow_among(choice: Choice, parts: RecordArray, of_rival: bool) -> Flow:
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
    parts, count, room = given.copy(), len(given), np.zeros((4, len(given)), np.int64)
    own = _Worths(room[0], room[1], room[2], room[3])
    plan, rival = flow_among(choice, parts, False), flow_among(choice, parts, True)
    if pivot >= 0:
        plan.excess[pivot] = 1 if decision == TAKEN else -1
        for place in range(search_from(plan, plan.excess[pivot])):
            parts[plan.queue[place]].plan = decision
        plan.excess[pivot] = 0
    # Taking parts changes only the least plan, and so only the highest worths; and the reverse.
    is_least, turns, changed = decision != LEFT, 0, True
    while turns < 2 or changed:
        _answer(choice, parts, rival, is_least, own)
        turns += 1
        changed = turns <= rounds and _decide(parts, plan, is_least, own)
        is_least = not is_least
    steps = (1500 + 20 * count) * turns + plan.steps[0] + rival.steps[0]
    plan, rival = flow_among(choice, parts, False), flow_among(choice, parts, True)
    pieces = np.zeros(_label_pieces(parts, plan, rival, own.labels), PIECE)
    _bound_pieces(choice, parts, plan, rival, own, pieces)
    _choose_pivots(parts, rival, own, pieces)
    by_piece = np.empty(count, PART)
    for place in range(count):
        piece = pieces[own.labels[place]]
        piece.pivot = piece.end if piece.pivot == -1 - place else piece.pivot
        by_piece[piece.end], piece.end = parts[place], piece.end + 1
    return by_piece, pieces, steps + plan.steps[0] + rival.steps[0]


@inline
def weigh(choice: Choice, part: Any, is_taken: bool) -> tuple[int, int]:
    """A part's weight in the rival's flow, and what it adds to the regret besides."""
    lower = choice.lower[part.number]
    profit = lower if is_taken else choice.upper[part.number]
    return profit * (part.rival == OPEN), profit * (part.rival == TAKEN) - lower * is_taken


@inline
def _is_in_extreme(part: Any, is_least: bool) -> bool:
    """Whether the least plan that is still possible takes the part, or else the most."""
    return part.plan == TAKEN if is_least else part.plan != LEFT


@helper
def _answer(choice: Choice, parts: RecordArray, rival: Flow, is_least: bool, own: _Worths) -> None:
    """Answer one extreme plan. That decides parts for the rival, and gives the worths there."""
    for place, part in enumerate(parts):
        own.weights[place] = weigh(choice, part, _is_in_extreme(part, is_least))[0]
    reweigh(rival, own.weights, not is_least)
    for place, part in enumerate(parts):
        if part.rival == OPEN and not rival.marks[place]:
            part.rival = LEFT if is_least else TAKEN
        rival.marks[place] = not rival.marks[place]  # nothing can be drawn through the others
    worths = own.highest if is_least else own.lowest
    for place, part in enumerate(parts):
        lower, upper = choice.lower[part.number], choice.upper[part.number]
        worths[place] = upper if part.rival == TAKEN else lower
        if part.plan == OPEN and part.rival == OPEN:
            drawn = draw_to(rival, place, upper - lower, 1 if is_least else -1, len(parts))
            worths[place] = lower + drawn if is_least else upper - drawn


@helper
def _decide(parts: RecordArray, plan: Flow, is_least: bool, own: _Worths) -> bool:
    """Leave what is no gain at the highest worths, or take what is no loss at the lowest."""
    changed, worths = False, own.highest if is_least else own.lowest
    for place, part in enumerate(parts):
        # Decided parts weigh nothing, so their arcs bind nothing.
        own.weights[place] = worths[place] * (part.plan == OPEN)
    reweigh(plan, own.weights, not is_least)
    for place, part in enumerate(parts):
        if part.plan == OPEN and not plan.marks[place]:
            part.plan, changed = LEFT if is_least else TAKEN, True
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
    choice: Choice, parts: RecordArray, plan: Flow, rival: Flow, own: _Worths, pieces: RecordArray
) -> None:
    """The regret is at least that of either extreme plan, corrected by the worths there.

    So it is at least any mix of the two, whose least value is one more best closure. The even
    mix gives the guess.
    """
    weights, labels = own.weights, own.labels
    for is_least in (True, False):
        for part in parts:
            part.guess = _is_in_extreme(part, is_least)
        _regrets_of_guess(choice, parts, rival, own, pieces)
        for piece in pieces:
            piece.at_least, piece.at_most = piece.at_most, piece.regret
    for place, part in enumerate(parts):
        pieces[labels[place]].at_most += own.lowest[place] * (part.plan == OPEN)
    for share in (1, 3, 2):
        for piece in pieces:
            piece.regret = share * piece.at_least + (4 - share) * piece.at_most
        for place, part in enumerate(parts):
            worth = share * own.highest[place] + (4 - share) * own.lowest[place]
            weights[place] = worth * (part.plan == OPEN)
        reweigh(plan, weights, False)
        for place in range(len(parts)):
            pieces[labels[place]].regret -= max(plan.excess[place], 0)
        for piece in pieces:
            bound = (piece.regret + 3) >> 2
            piece.bound = bound if share == 1 else max(piece.bound, bound)
    for place, part in enumerate(parts):
        part.guess = plan.marks[place] != 0 if part.plan == OPEN else part.plan == TAKEN
    _regrets_of_guess(choice, parts, rival, own, pieces)


@helper
def _regrets_of_guess(
    choice: Choice, parts: RecordArray, rival: Flow, own: _Worths, pieces: RecordArray
) -> None:
    for piece in pieces:
        piece.regret = 0
    for place, part in enumerate(parts):
        own.weights[place], besides = weigh(choice, part, part.guess)
        pieces[own.labels[place]].regret += besides
    reweigh(rival, own.weights, False)
    for place in range(len(parts)):
        pieces[own.labels[place]].regret += max(rival.excess[place], 0)


@helper
def _choose_pivots(parts: RecordArray, rival: Flow, own: _Worths, pieces: RecordArray) -> None:
    """The part whose worth, and whose neighbours' worths, are the least certain."""
    for place, part in enumerate(parts):
        piece, score = pieces[own.labels[place]], 1.0 + own.highest[place] - own.lowest[place]
        for other in rival.others[rival.indptr[place] : rival.indptr[place + 1]]:
            score += 0.5 * (own.highest[other] - own.lowest[other]) * (parts[other].plan == OPEN)
        if part.plan == OPEN and score > piece.score:
            piece.score, piece.pivot = score, -1 - place
        piece.end += 1
    first = 0
    for piece in pieces:
        piece.end, first = first, first + piece.end
