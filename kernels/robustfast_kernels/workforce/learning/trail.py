"""Bounds on integers, each with the earlier bounds that force it.

A variable has two *terms*: ``2v`` is the variable, and ``2v + 1`` is minus it. So every bound is a
*fact* of one form: that a term is at least some value. The *trail* lists the facts in the order
found.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import inline

ROOT = -1
"""The place on the trail of a fact that holds without any decision."""

FACT = record(term=np.int64, value=np.int64)
_ENTRY = record(
    term=np.int64,
    value=np.int64,
    before=np.int64,  # the term's bound until then
    previous=np.int64,  # and its place
    level=np.int64,  # the decisions made by then
    reasons=np.int64,  # where its reasons begin; they end where those of the next begin
    slides=np.bool_,  # whether a weaker fact needs a reason that is weaker by as much
    is_needed=np.bool_,  # this and the next are for the analysis of a dead end
    needed=np.int64,
)
_TOPS = record(entries=np.int64, reasons=np.int64, level=np.int64, steps=np.int64, full=np.bool_)

_ENTRIES, _REASONS = 2**16, 2**21
"""Room for some twenty times what a search of 200 jobs uses. A search that fills it gives up."""


class Trail(NamedTuple):
    tops: RecordArray
    bounds: IntArray  # for each term
    places: IntArray  # of each term's bound
    entries: RecordArray
    reasons: RecordArray


def new_trail(least: IntArray, most: IntArray) -> Trail:
    bounds = np.stack([least, -most], axis=1).ravel()
    return Trail(
        np.zeros(1, _TOPS),
        bounds,
        np.full(len(bounds), ROOT),
        np.zeros(_ENTRIES + 1, _ENTRY),
        np.zeros(_REASONS, FACT),
    )


@inline
def because(trail: Trail, term: int, value: int) -> None:
    """Add a reason for the fact that is about to be given to `deduce`."""
    tops = trail.tops[0]
    if tops.reasons == len(trail.reasons):
        tops.full = True
    else:
        trail.reasons[tops.reasons].term, trail.reasons[tops.reasons].value = term, value
        tops.reasons += 1


@inline
def deduce(trail: Trail, term: int, value: int, slides: bool) -> bool:
    """Raise a bound. False is a dead end, whose reasons cannot all hold, or a full trail."""
    tops, most = trail.tops[0], -trail.bounds[term ^ 1]
    tops.full |= tops.entries == len(trail.entries) - 1
    if tops.full:
        return False
    if value > most:
        if slides:
            trail.reasons[tops.reasons - 1].value -= value - most - 1
        because(trail, term ^ 1, -most if slides else 1 - value)
        return False
    entry = trail.entries[tops.entries]
    entry.term, entry.value, entry.level, entry.slides = term, value, tops.level, slides
    entry.before, entry.previous = trail.bounds[term], trail.places[term]
    trail.bounds[term], trail.places[term] = value, tops.entries
    tops.entries += 1
    trail.entries[tops.entries].reasons = tops.reasons
    return True


@inline
def place_of(trail: Trail, term: int, value: int) -> int:
    """Where a true fact first became true."""
    place = trail.places[term]
    while place != ROOT and trail.entries[place].before >= value:
        place = trail.entries[place].previous
    return place


@inline
def go_back(trail: Trail, level: int) -> None:
    tops = trail.tops[0]
    while tops.entries and trail.entries[tops.entries - 1].level > level:
        tops.entries -= 1
        entry = trail.entries[tops.entries]
        trail.bounds[entry.term], trail.places[entry.term] = entry.before, entry.previous
    tops.level, tops.reasons = level, trail.entries[tops.entries].reasons


@inline
def take_as_given(trail: Trail) -> None:
    """With no decision made, the facts need no reasons, and leave the trail."""
    tops = trail.tops[0]
    for place in range(tops.entries):
        trail.places[trail.entries[place].term] = ROOT
    tops.entries = tops.reasons = 0
