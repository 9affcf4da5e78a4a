"""Simulated annealing on the plan of one piece. The rival's flow is mended after each change."""

import math
from typing import Any

from robustfast_kernels.disassembly.narrow import OPEN, TAKEN, Choice, weigh
from robustfast_kernels.graph.closure import Flow, draw_to, reweigh
from robustfast_kernels.runtime.arrays import MaskArray, RecordArray
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.runtime.random import random_unit

_MOST_CHANGES = 8
"""A part changes sides together with those that the rules tie to it, if they are this few."""


@kernel
def sweep_parts(
    choice: Choice,
    parts: RecordArray,
    flows: tuple[Flow, Flow],
    heat: float,
    reach: int,
    random: MaskArray,
) -> tuple[int, int]:
    """Try to change each open part's ``guess``. Returns the regret afterwards, and the steps.

    A first call with no ``heat`` sets up the flow. A move mends it among only ``reach`` parts, so
    it may misjudge, but the regret that is returned is exact.
    """
    plan, rival = flows
    began, weights, regret = rival.steps[0], plan.weights, 0
    plan.marks[:], rival.marks[:] = 0, 0
    for place, part in enumerate(parts):
        count = _tied_to(parts, plan, place) if part.plan == OPEN and heat else 0
        change = 0
        for own in plan.queue[:count]:
            change += _change_sides(choice, parts[own], rival, own, reach)
        if change > -heat * math.log(random_unit(random)):
            for own in plan.queue[:count]:
                _change_sides(choice, parts[own], rival, own, reach)
    for place, part in enumerate(parts):
        weights[place], besides = weigh(choice, part, part.guess)
        regret += besides
    reweigh(rival, weights, False)
    for excess in rival.excess:
        regret += max(excess, 0)
    return regret, 60 * len(parts) + rival.steps[0] - began


@helper
def _tied_to(parts: RecordArray, plan: Flow, place: int) -> int:
    """List the parts that must change sides with this one, and count them: 0 if too many."""
    queue, is_taken = plan.queue, parts[place].guess
    queue[0], plan.marks[place], count, done = place, 1, 1, 0
    while done < count <= _MOST_CHANGES:
        for entry in range(plan.indptr[queue[done]], plan.indptr[queue[done] + 1]):
            other, needs_it = plan.others[entry], plan.sides[entry] & 1 == 1
            if needs_it == is_taken == parts[other].guess and not plan.marks[other]:
                queue[count], plan.marks[other] = other, 1
                count += 1
        done += 1
    for own in queue[:count]:
        plan.marks[own] = 0
    return count if count <= _MOST_CHANGES else 0


@helper
def _change_sides(choice: Choice, part: Any, rival: Flow, place: int, reach: int) -> int:
    """Returns what that adds to the regret."""
    lower, upper = choice.lower[part.number], choice.upper[part.number]
    worth, sign = upper if part.rival == TAKEN else lower, -1 if part.guess else 1
    if part.rival == OPEN:
        drawn = draw_to(rival, place, upper - lower, sign, reach)
        worth = upper - drawn if part.guess else lower + drawn
        rival.excess[place] -= sign * (upper - lower)
        rival.weights[place] -= sign * (upper - lower)
    part.guess = not part.guess
    return -sign * worth
