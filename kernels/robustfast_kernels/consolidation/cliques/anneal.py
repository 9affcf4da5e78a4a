"""Simulated annealing on batches of any number of orders.

What an order has outside its mixed and its single batches is its *rest*. A move takes a rest into a
partner's batch, and turns out whoever is incompatible with it or has no place left. Mixed batches
may be part-filled meanwhile, whatever the aim.

The score is the material that is lost, in batches. For the most full batches, a rest is lost, and
the room in a mixed batch is penalised. For a cover, the room is lost, and a small rest is penalised
as an overflow. Either way, a rest that is large enough to be placed costs only a flat price, so it
can wander until it fits. That price rises during a run. A fee for each batch keeps the price from
luring rests into poor batches.
"""

import math
from typing import NamedTuple

import numpy as np

from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    Orders,
    Shares,
    are_compatible,
    candidate,
    is_near,
    new_shares,
    write_share,
)
from robustfast_kernels.runtime.arrays import (
    NONE,
    FloatArray,
    IntArray,
    MaskArray,
    RecordArray,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.random import random_below, random_unit

SHARES_AN_ORDER = 4
"""A forest of batches needs fewer than two. The others let cycles come and go."""

_PENALTY = 25.0
"""For each unit of a breach. From 15 to 100 did equally well, and 4 much worse."""

_SCANNED = 48
"""The candidates that are looked at for further orders for a new batch."""

PART = record(
    first=np.int64,  # a component's orders are range(first, last)
    last=np.int64,
    bound=np.int64,  # in a cover, counts are negative, so that more is always better
    best=np.int64,
    count=np.int64,
    free=np.int64,  # the first of its unused shares, which are linked by `next`
    room=np.int64,  # how many those are
)
_STATE = record(
    part=np.int64,
    sweep=np.int64,
    sweeps=np.int64,
    order=np.int64,
    heat=np.float64,
    price=np.float64,
    of_rest=np.float64,  # what a unit of a small rest costs
    of_room=np.float64,
    fee=np.float64,
)
_ORDER = record(rest=np.int64, singles=np.int64, share=np.uint32)
# `beside` leads round a batch's shares, and `next` and `previous` round an order's.
_SHARE = record(
    amount=np.int64,
    order=np.uint32,
    beside=np.uint32,
    next=np.uint32,
    previous=np.uint32,
    opens=np.bool_,
)
_MEMBER = record(order=np.int64, gave=np.int64, gives=np.int64)


class Annealing(NamedTuple):
    state: RecordArray
    parts: RecordArray
    orders: RecordArray
    shares: RecordArray
    members: RecordArray  # of the batch that a move changes
    kept: Shares  # each part's best plan, if it is new, where its shares are; other amounts are 0
    schedule: FloatArray  # rows of heat, price and fee, which the sweeps pass evenly
    random: MaskArray


def new_annealing(
    book: Orders,
    parts: RecordArray,
    start: Shares,
    schedule: FloatArray,
    sweeps: int,
    random: MaskArray,
) -> Annealing:
    """A run that cools each part in turn, from the plan ``start``."""
    orders, room = np.zeros(len(book.quantities), _ORDER), SHARES_AN_ORDER * len(book.quantities)
    orders["singles"], orders["rest"] = np.divmod(book.quantities, book.batch)
    orders["share"], state = NONE, np.zeros(1, _STATE)
    state["sweeps"], members = sweeps, np.zeros(book.most + 1, _MEMBER)
    kept = new_shares(room)
    run = Annealing(state, parts, orders, np.empty(room, _SHARE), members, kept, schedule, random)
    _load(book, run, start, np.searchsorted(parts["last"], start.orders, "right"))
    return run


@kernel
def _load(book: Orders, run: Annealing, start: Shares, parts: IntArray) -> None:
    for part in run.parts:
        part.free, part.room = (
            SHARES_AN_ORDER * part.first,
            SHARES_AN_ORDER * (part.last - part.first),
        )
        for share in range(part.free, part.free + part.room):
            run.shares[share].next, run.shares[share].amount = share + 1, 0
        part.count = 0
        for own in run.orders[part.first : part.last]:
            part.count += -own.singles - (own.rest > 0) if book.covers else own.singles
    size = 0
    for place, order in enumerate(start.orders):
        member, size = run.members[size], size + 1
        member.order, member.gave, member.gives = order, 0, start.amounts[place]
        if place + 1 == len(parts) or start.opens[place + 1]:
            run.state[0].part = parts[place]
            if parts[place] < len(run.parts) and order >= run.parts[parts[place]].first:
                _commit(book, run, NONE, size)
            size = 0
    run.state[0].part = 0


@kernel
def advance_annealing(book: Orders, rules: Compatible, run: Annealing, step_limit: int) -> int:
    """Anneal for about ``step_limit`` steps. Returns the steps taken: 0 once all have cooled."""
    state, done = run.state[0], 0
    while done < step_limit and state.part < len(run.parts):
        part = run.parts[state.part]
        first = max(state.order, part.first)
        last = min(part.last, first + 4096)
        _set_scores(book, run)
        done += 3 * (last - first) + 100
        for order in range(first, last):
            own = run.orders[unsigned(order)]
            # Small rests are many, and seldom move.
            if own.rest * state.of_rest >= state.price / 2 or (
                own.rest and (order + state.sweep) & 3 == 0
            ):
                done += _move_rest(book, rules, run, order)
            elif (order + state.sweep) & 31 == 1 and own.share != NONE:
                _try(book, run, signed(own.share), _gather(run, signed(own.share)))
                done += 30
        state.order = last
        if last == part.last:
            state.order, state.sweep = 0, state.sweep + 1
            if part.count > part.best:
                _keep(book, run)
            if state.sweep == state.sweeps or part.best >= part.bound:
                state.part, state.sweep = state.part + 1, 0
    return done


@helper
def _set_scores(book: Orders, run: Annealing) -> None:
    state, rows = run.state[0], run.schedule
    reached = (len(rows) - 1) * (state.sweep + 0.5) / state.sweeps
    row, share = int(reached), reached - int(reached)
    state.heat = rows[row, 0] * (rows[row + 1, 0] / rows[row, 0]) ** share
    state.price = rows[row, 1] * (rows[row + 1, 1] / rows[row, 1]) ** share
    state.fee = rows[row, 2] + (rows[row + 1, 2] - rows[row, 2]) * share
    state.of_rest = (_PENALTY if book.covers else 1.0) / book.batch
    state.of_room = (1.0 if book.covers else _PENALTY) / book.batch


@helper
def _keep(book: Orders, run: Annealing) -> None:
    part = run.parts[run.state[0].part]
    part.best, made = part.count, SHARES_AN_ORDER * part.first
    for share in range(made, SHARES_AN_ORDER * part.last):
        if run.shares[share].amount and run.shares[share].opens:
            size, load = _gather(run, share), 0
            for k, member in enumerate(run.members[:size]):
                write_share(run.kept, made + k, k == 0, member.order, member.gave)
                load += member.gave
            made += size * (book.covers or load == book.batch)
    run.kept.amounts[made : SHARES_AN_ORDER * part.last] = 0


@inline
def _gather(run: Annealing, first: int) -> int:
    """List a batch's members as giving nothing, and count them."""
    share, size = first, 0
    while size == 0 or share != first:
        own, member = run.shares[unsigned(share)], run.members[unsigned(size)]
        member.order, member.gave, member.gives = own.order, own.amount, 0
        share, size = signed(own.beside), size + 1
    return size


@inline
def _add_member(run: Annealing, size: int, order: int) -> int:
    member = run.members[unsigned(size)]
    member.order, member.gave, member.gives = order, 0, run.orders[unsigned(order)].rest
    return size + 1


@inline
def _move_rest(book: Orders, rules: Compatible, run: Annealing, order: int) -> int:
    """Returns the steps taken."""
    orders, members, random, steps = run.orders, run.members, run.random, 45
    host, first = order, signed(rules.first[unsigned(order)])
    if orders[unsigned(order)].share == NONE or random_below(random, 3):
        if first == rules.last[unsigned(order)]:
            return 10
        host = candidate(rules, first + random_below(random, rules.last[unsigned(order)] - first))
        if not is_near(rules, order, host):
            return 10
    own = orders[unsigned(host)]
    share = signed(own.share)
    if host != order and (own.singles or own.rest) and random_below(random, 2):
        share = NONE
    if share == NONE:
        size = _add_member(run, _add_member(run, 0, host), order)
        if book.most > 2:
            size, steps = _recruit(book, rules, run), steps + 3 * _SCANNED
    else:
        own.share, size = run.shares[unsigned(share)].next, _gather(run, share)
        staying, is_in = 0, False
        for k in range(size):
            member = members[unsigned(k)]
            is_in |= member.order == order
            if member.order in (order, host) or are_compatible(rules, order, member.order):
                member.gives = member.gave + orders[unsigned(member.order)].rest
                staying += 1
        if not is_in:
            if staying == book.most:
                members[unsigned(random_below(random, size))].gives = 0
            size = _add_member(run, size, order)
    _settle(book, run, order, size)
    _try(book, run, share, size)
    return steps + 5 * size


@helper
def _recruit(book: Orders, rules: Compatible, run: Annealing) -> int:
    """Add compatible rests to a new batch of two. Returns its size."""
    members, size, order = run.members, 2, run.members[1].order
    need, nearest, least_miss = book.batch - members[0].gives - members[1].gives, -1, book.batch
    first, count = signed(rules.first[order]), signed(rules.last[order] - rules.first[order])
    place = random_below(run.random, count)
    for _ in range(min(count, _SCANNED + 4 * book.most)):
        if need <= 0 or least_miss == 0:
            break
        place = place + 1 if place + 1 < count else 0
        other = candidate(rules, first + place)
        rest = run.orders[unsigned(other)].rest
        fits = rest > 0 and (size + 1 < book.most or abs(rest - need) < least_miss)
        for member in members[:size]:
            fits = fits and are_compatible(rules, member.order, other)
        if fits and size + 1 < book.most:
            size, need = _add_member(run, size, other), need - rest
        elif fits:
            nearest, least_miss = other, abs(rest - need)
    return _add_member(run, size, nearest) if nearest >= 0 else size


@inline
def _settle(book: Orders, run: Annealing, mover: int, size: int) -> None:
    """Each member offers all it can. Leave any excess with as few as may be, and not the mover."""
    members, excess, givers = run.members, -book.batch, 0
    for k in range(size):
        excess += members[unsigned(k)].gives
    place = random_below(run.random, size)
    for _ in range(size):
        place = place + 1 if place + 1 < size else 0
        member = members[unsigned(place)]
        is_member = member.gives or not member.gave
        if excess < 0 and is_member and run.orders[unsigned(member.order)].singles:
            member.gives, excess = member.gives - excess, 0
        elif excess > 0 and member.order != mover:
            back = min(member.gives, excess)
            member.gives, excess = member.gives - back, excess - back
        givers += member.gives > 0
    if givers == 1:  # that is no mixed batch
        for k in range(size):
            members[unsigned(k)].gives = 0


@inline
def _rest_after(book: Orders, rest: int, change: int) -> tuple[int, int]:
    """The rest after a change of at most a batch, and the single batches that it makes."""
    carry = (rest + change >= book.batch) - (rest + change < 0)
    return rest + change - carry * book.batch, carry


@inline
def _try(book: Orders, run: Annealing, share: int, size: int) -> None:
    state, batch, loss, gave, gives = run.state[0], book.batch, 0.0, 0, 0
    for k in range(size):
        member = run.members[unsigned(k)]
        before = run.orders[unsigned(member.order)].rest
        after, carry = _rest_after(book, before, member.gave - member.gives)
        loss += carry * state.fee
        loss += min(after * state.of_rest, state.price, state.fee + (batch - after) * state.of_room)
        loss -= min(
            before * state.of_rest, state.price, state.fee + (batch - before) * state.of_room
        )
        gave, gives = gave + member.gave, gives + member.gives
    loss += ((batch - gives) * (gives > 0) - (batch - gave) * (gave > 0)) * state.of_room
    loss += ((gives > 0) - (gave > 0)) * state.fee
    heat = state.heat
    if loss <= 0 or (loss < 12 * heat and random_unit(run.random) < math.exp(-loss / heat)):
        _commit(book, run, share, size)


@helper
def _commit(book: Orders, run: Annealing, old: int, size: int) -> None:
    """Put the members' batch in place of the one with the share ``old``, if there is room."""
    part, shares, gave, gives, more = run.parts[run.state[0].part], run.shares, 0, 0, 0
    for member in run.members[:size]:
        more += (member.gives > 0) - (member.gave > 0)
    if more > part.room:
        return
    part.room -= more
    while old != NONE and shares[old].amount:
        share = shares[old]
        shares[share.previous].next, shares[share.next].previous = share.next, share.previous
        run.orders[share.order].share = NONE if share.next == old else share.next
        share.amount, share.next, part.free, old = 0, part.free, old, signed(share.beside)
    first = last = NONE
    for member in run.members[:size]:
        own, had_rest = run.orders[member.order], run.orders[member.order].rest > 0
        own.rest, carry = _rest_after(book, own.rest, member.gave - member.gives)
        own.singles, gave, gives = own.singles + carry, gave + member.gave, gives + member.gives
        part.count += had_rest - (own.rest > 0) - carry if book.covers else carry
        if member.gives:
            new, share = part.free, shares[part.free]
            part.free, share.amount, share.order, share.beside = (
                share.next,
                member.gives,
                member.order,
                last,
            )
            share.opens = first == NONE
            share.next = new if own.share == NONE else own.share
            share.previous = new if own.share == NONE else shares[own.share].previous
            shares[share.previous].next = shares[share.next].previous = new
            own.share, first, last = share.next, new if first == NONE else first, new
    if first != NONE:
        shares[first].beside = last
    if book.covers:
        part.count += (gave > 0) - (gives > 0)
    else:
        part.count += (gives == book.batch) - (gave == book.batch)
