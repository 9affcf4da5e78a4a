"""Learnt clauses. Each lists facts of which one must hold, and watches two that still can."""

from typing import Any, NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper, inline
from robustfast_kernels.workforce.learning.trail import (
    FACT,
    ROOT,
    Trail,
    because,
    deduce,
    go_back,
    place_of,
)

MOST_CLAUSES = 6000
"""More clauses cost more to watch than they save."""

_LISTS = 64
"""A term's watches are spread over this many lists by their value, so a small rise meets few."""

_END = -1
_CLAUSE = record(first=np.int64, size=np.int64, levels=np.int64)
_WATCH = record(next=np.int64, broken_at=np.int64)
_TOPS = record(clauses=np.int64, facts=np.int64, bump=np.float64)
_FADING = 0.95
"""How much of a variable's activity outlasts each dead end, as in MiniSat."""


class Clauses(NamedTuple):
    tops: RecordArray
    clauses: RecordArray
    facts: RecordArray
    heads: IntArray  # for each term, the first watch of each list
    watches: RecordArray  # 2c and 2c + 1 are on the first two facts of clause c
    activity: FloatArray  # for each variable, how often it was in recent dead ends
    splits: IntArray  # and the value at which it last was


def new_clauses(terms: int) -> Clauses:
    return Clauses(
        np.array([(0, 0, 1.0)], _TOPS),
        np.zeros(MOST_CLAUSES, _CLAUSE),
        np.zeros(64 * MOST_CLAUSES + 4 * terms, FACT),
        np.full(terms * _LISTS, _END),
        np.zeros(2 * MOST_CLAUSES, _WATCH),
        np.zeros(terms // 2),
        np.zeros(terms // 2, np.int64),
    )


@inline
def is_crowded(store: Clauses) -> bool:
    tops = store.tops[0]
    return tops.clauses == len(store.clauses) or tops.facts + 2 * len(store.splits) > len(
        store.facts
    )


@inline
def _is_broken(trail: Trail, fact: Any) -> bool:
    return trail.bounds[fact.term ^ 1] > -fact.value


@inline
def _watch(store: Clauses, watch: int) -> None:
    fact = store.facts[store.clauses[watch >> 1].first + (watch & 1)]
    head = _LISTS * (fact.term ^ 1) + (1 - fact.value) % _LISTS
    store.watches[watch].next, store.heads[head] = store.heads[head], watch
    store.watches[watch].broken_at = 1 - fact.value


@inline
def _swap(facts: RecordArray, one: int, other: int) -> None:
    facts[one].term, facts[other].term = facts[other].term, facts[one].term
    facts[one].value, facts[other].value = facts[other].value, facts[one].value


@inline
def _force(trail: Trail, facts: RecordArray, first: int, size: int, last_hope: int) -> bool:
    for place in range(first, first + size):
        if place != last_hope:
            because(trail, facts[place].term ^ 1, 1 - facts[place].value)
    return deduce(trail, facts[last_hope].term, facts[last_hope].value, False)


@inline
def follow_clauses(trail: Trail, store: Clauses, term: int, before: int, value: int) -> bool:
    """Draw the consequences of a term's rise from ``before`` to ``value``. False is a dead end."""
    for passed in range(max(before, value - _LISTS) + 1, value + 1):
        if not _follow_list(trail, store, _LISTS * term + passed % _LISTS, before, value):
            return False
    return True


@inline
def _follow_list(trail: Trail, store: Clauses, head: int, before: int, value: int) -> bool:
    facts, previous, watch = store.facts, _END, store.heads[head]
    while watch != _END:
        following, clause = store.watches[watch].next, store.clauses[watch >> 1]
        trail.tops[0].steps += 3
        if before < store.watches[watch].broken_at <= value:
            own, other = clause.first + (watch & 1), clause.first + 1 - (watch & 1)
            if trail.bounds[facts[other].term] < facts[other].value:
                spare, end = clause.first + 2, clause.first + clause.size
                while spare < end and _is_broken(trail, facts[spare]):
                    spare += 1
                trail.tops[0].steps += 30 + 2 * (spare - clause.first)
                if spare < end:
                    if previous == _END:
                        store.heads[head] = following
                    else:
                        store.watches[previous].next = following
                    _swap(facts, own, spare)
                    _watch(store, watch)  # on another term, since none stands twice in a clause
                    watch = following
                    continue
                if not _force(trail, facts, clause.first, clause.size, other):
                    return False
        previous, watch = watch, following
    return True


@inline
def _need(trail: Trail, store: Clauses, term: int, value: int) -> int:
    """Mark a fact that led to the dead end. Returns its level, or 0 if it needs no new mark."""
    place = place_of(trail, term, value)
    if place == ROOT:
        return 0
    entry = trail.entries[place]
    is_new, entry.needed = (
        not entry.is_needed,
        max(entry.needed, value) if entry.is_needed else value,
    )
    entry.is_needed = True
    store.activity[term >> 1] += store.tops[0].bump * is_new
    store.splits[term >> 1] = 1 - value if term & 1 else value
    return entry.level * is_new


@helper
def learn(trail: Trail, store: Clauses) -> bool:
    """Learn from a dead end, go back, and apply the clause. False if no decision is to blame.

    Facts are replaced by their reasons, the latest first, until only one is left of the last level.
    """
    tops, entries, level = trail.tops[0], trail.entries, 0
    for reason in trail.reasons[entries[tops.entries].reasons : tops.reasons]:
        level = max(level, _need(trail, store, reason.term, reason.value))
    if level == 0:
        return False
    last = tops.entries - 1
    left = 0
    for place in range(tops.entries):
        left += entries[place].is_needed and entries[place].level == level
    while left > 1 or not entries[last].is_needed:
        entry = entries[last]
        if entry.is_needed:
            entry.is_needed, left = False, left - 1
            weaker = (entry.value - entry.needed) * entry.slides
            for reason in trail.reasons[entry.reasons : entries[last + 1].reasons]:
                left += _need(trail, store, reason.term, reason.value - weaker) == level
                tops.steps += 10
        last -= 1
    first, size, levels, back = _write_clause(trail, store, last)
    own = store.tops[0]
    own.bump /= _FADING
    if own.bump > 1e100:
        for variable in range(len(store.activity)):
            store.activity[variable] /= own.bump
        own.bump = 1.0
    if size > 1:
        clause = store.clauses[own.clauses]
        clause.first, clause.size, clause.levels = first, size, levels
        _watch(store, 2 * own.clauses)
        _watch(store, 2 * own.clauses + 1)
        own.clauses, own.facts = own.clauses + 1, first + size
    go_back(trail, back)
    _force(trail, store.facts, first, size, first)
    return True


@helper
def _write_clause(trail: Trail, store: Clauses, last: int) -> tuple[int, int, int, int]:
    """Deny the needed facts. Returns where, how many, on how many levels, and the second level."""
    entries, first = trail.entries, store.tops[0].facts
    size = levels = back = 0
    level = -1
    for place in range(last, -1, -1):
        entry = entries[place]
        if not entry.is_needed:
            continue
        entry.is_needed = False
        if place < last and _is_implied(trail, place):
            continue
        # A weaker bound on the same term adds nothing.
        earlier = entry.previous
        while earlier != ROOT:
            entries[earlier].is_needed, earlier = False, entries[earlier].previous
        fact = store.facts[first + size]
        fact.term, fact.value = entry.term ^ 1, 1 - entry.needed
        back = entry.level if size == 1 else back
        size, levels, level = size + 1, levels + (entry.level != level), entry.level
    trail.tops[0].steps += 200 + 3 * last + 30 * size
    return first, size, levels, back


@inline
def _is_implied(trail: Trail, place: int) -> bool:
    """Whether a fact follows from others that are needed anyway. A decision has no reasons."""
    entry, end = trail.entries[place], trail.entries[place + 1].reasons
    weaker = (entry.value - entry.needed) * entry.slides
    for reason in trail.reasons[entry.reasons : end]:
        cause = place_of(trail, reason.term, reason.value - weaker)
        if cause != ROOT and not (
            trail.entries[cause].is_needed and trail.entries[cause].needed >= reason.value - weaker
        ):
            return False
    return end > entry.reasons


@helper
def forget(trail: Trail, store: Clauses) -> None:
    """Keep the newest clauses, and the older ones that span few levels. No decision may be open."""
    tops, counts = store.tops[0], store.heads
    for term in range(len(counts)):
        counts[term] = 0
    for clause in store.clauses[: tops.clauses]:
        counts[min(clause.levels, len(counts) - 1)] += 1
    most_levels, room = 0, tops.clauses // 3
    while most_levels < len(counts) - 1 and counts[most_levels] <= room:
        most_levels, room = most_levels + 1, room - counts[most_levels]
    for term in range(len(counts)):
        store.heads[term] = _END
    kept = written = 0
    for number in range(tops.clauses):
        clause, size = store.clauses[number], 0
        is_kept = clause.levels < most_levels or 6 * number >= 5 * tops.clauses
        for place in range(clause.first, clause.first + clause.size * is_kept):
            fact = store.facts[place]
            is_kept &= trail.bounds[fact.term] < fact.value
            if not _is_broken(trail, fact):
                _swap(store.facts, written + size, place)
                size += 1
        if is_kept and size > 1 and 4 * (written + size) < 3 * len(store.facts):
            new = store.clauses[kept]
            new.first, new.size, new.levels = written, size, clause.levels
            _watch(store, 2 * kept)
            _watch(store, 2 * kept + 1)
            kept, written = kept + 1, written + size
    tops.clauses, tops.facts = kept, written
