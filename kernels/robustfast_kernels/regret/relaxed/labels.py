"""One sweep along a course, in either direction.

A label's *value* is its least regret with any of the last sweep's labels, which came from the other
end. Those are no worse than any true way on, so a label whose value reaches the best regret can go.

Which labels are merged decides only how good the bound is. A label's *score* is a soft maximum, as
a sum of exponentials, over the rival's ways to go on. Two labels are merged if that takes little
off the lower score, or if both are far from the best of their time.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import (
    FloatArray,
    IndexArray,
    IntArray,
    RecordArray,
    aligned,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.simd import LANES

DEAD = -1e300
"""The entry of a column that no node holds."""

BATCH = 3
"""The candidates that are sorted at once, as a multiple of the most labels at a stop."""

_WAYS = 4
"""The best ways on whose mean is the reference. One, or all of them, left wider gaps on grids."""

_STATE = record(
    stop=np.int64,
    leg=np.int64,  # the next one into that stop
    kept=np.int64,
    level=np.float64,  # about the least value of any label at this time
    weight=np.float64,  # of this stop's losses
    to_beat=np.float64,
    heat=np.float64,  # the softness of a score
    tolerance=np.float64,  # the loss up to which labels are merged
    drops=np.bool_,  # in place of merging, so that every label is a true one, and there is no bound
)
_CANDIDATE = record(value=np.float64, row=np.int64)


class Course(NamedTuple):
    """The moves, stops and legs in one direction."""

    moves: RecordArray
    stops: IntArray  # the moves before each
    indptr: IndexArray  # of the legs, which are grouped by head
    legs: RecordArray
    ids: IndexArray  # of each leg, the same in both directions
    stride: int


class Labels(NamedTuple):
    starts: IntArray  # each stop's first row
    rows: FloatArray


class Sweeping(NamedTuple):
    state: RecordArray
    candidates: RecordArray
    rows: FloatArray  # of the candidates
    terms: FloatArray  # of each kept label's score, and then of the candidate's
    scores: FloatArray
    reference: FloatArray  # a typical way on


def new_sweeping(stride: int, most_labels: int) -> Sweeping:
    return Sweeping(
        np.zeros(1, _STATE),
        np.empty(BATCH * most_labels, _CANDIDATE),
        aligned(BATCH * most_labels * stride),
        aligned((most_labels + 1) * stride),
        np.empty(most_labels),
        aligned(stride),
    )


@kernel
def advance_labels(
    course: Course, run: Sweeping, own: Labels, other: Labels, least: FloatArray, step_limit: int
) -> int:
    """Returns the steps taken: 0 if the sweep has ended, or needs more rows.

    ``least`` is raised to a bound on the regret of every better path along each leg.
    """
    state, stride, steps = run.state[0], course.stride, 0
    if state.stop == 0:
        own.starts[0], own.starts[1], state.stop = 0, 1, 1
        own.rows[:stride] = DEAD
        own.rows[course.moves[0].tail] = 0.0
    while steps < step_limit and state.stop < len(course.stops):
        if (own.starts[state.stop] + len(run.scores)) * stride > len(own.rows):
            break
        count, taken = _gather(course, run, own, other, least)
        steps += taken + 100
        if count:
            _sort(run.candidates, count)
            if state.kept == 0:
                _calibrate(course, run, other)
            steps += _merge(course, run, own, count)
        if state.leg == course.indptr[state.stop + 1]:
            own.starts[state.stop + 1] = own.starts[state.stop] + state.kept
            state.stop, state.kept = state.stop + 1, 0
            state.level += 2 * (state.to_beat - state.level) / (len(course.stops) + 2 - state.stop)
    return steps


@inline
def follow(
    course: Course, first: int, last: int, shared: int, rows: FloatArray, count: int
) -> None:
    """Make these moves in the first ``count`` rows."""
    stride = unsigned(course.stride)
    for number in range(first, last):
        move = course.moves[unsigned(number)]
        weight, tail, head = move.lower if number == shared else move.upper, move.tail, move.head
        freed, row = unsigned(tail * move.frees_tail), unsigned(0)
        for _ in range(count):
            rows[row + head] = max(rows[row + head], rows[row + tail] + weight)
            rows[row + freed] = DEAD
            row += stride


@inline
def value_of(rows: FloatArray, row: int, other: Labels, stop: int, stride: int) -> float:
    """``stop`` counts from the other end."""
    value = np.inf
    for way in range(other.starts[stop] * stride, other.starts[stop + 1] * stride, stride):
        lead = simd.load(rows, row) + simd.load(other.rows, way)
        for lane in range(LANES, stride, LANES):
            lead = simd.larger(
                lead, simd.load(rows, row + lane) + simd.load(other.rows, way + lane)
            )
        value = min(value, simd.largest(lead))
    return value


@inline
def copy_row(
    rows: FloatArray, row: int, new: FloatArray, at: int, stride: int, less: float
) -> None:
    for lane in range(0, stride, LANES):
        simd.store(new, at + lane, simd.load(rows, row + lane) - less)


@helper
def _gather(
    course: Course, run: Sweeping, own: Labels, other: Labels, least: FloatArray
) -> tuple[int, int]:
    """Bring labels along the next legs. Returns the candidates and the steps."""
    state, stride, count, rows, steps = run.state[0], course.stride, 0, 0, 0
    facing, is_judged = len(course.stops) - 1 - state.stop, len(other.starts) > 0
    ways = other.starts[facing + 1] - other.starts[facing] if is_judged else 1
    while state.leg < course.indptr[state.stop + 1] and rows + len(run.scores) <= len(
        run.candidates
    ):
        leg, number = course.legs[state.leg], course.ids[state.leg]
        first, state.leg, steps = own.starts[leg.tail], state.leg + 1, steps + 4
        labels = own.starts[leg.tail + 1] - first
        if labels == 0 or ways == 0 or least[number] >= state.to_beat:
            least[number] = np.inf
            continue
        new, best = run.rows[rows * stride :], np.inf
        for label in range(labels):
            copy_row(own.rows, (first + label) * stride, new, label * stride, stride, leg.length)
        times = course.stops[leg.tail], course.stops[state.stop]
        follow(course, times[0], times[1], signed(leg.shared), new, labels)
        for row in range(rows * stride, (rows + labels) * stride, stride):
            value = value_of(run.rows, row, other, facing, stride) if is_judged else DEAD
            run.candidates[count].value, run.candidates[count].row = value, row
            count, best = count + (value < state.to_beat), min(best, value)
        least[number], rows = max(least[number], best), rows + labels
        steps += (labels + 2) * (times[1] - times[0]) + labels * (ways + 8) * (2 + stride // 8)
    return count, steps


@helper
def _sort(candidates: RecordArray, count: int) -> None:
    """Shell's sort, by value."""
    gap = count
    while gap > 1:
        gap = gap // 3 + 1
        for place in range(gap, count):
            value, row = candidates[place].value, candidates[place].row
            while place >= gap and candidates[place - gap].value > value:
                candidates[place] = candidates[place - gap]
                place -= gap
            candidates[place].value, candidates[place].row = value, row


@helper
def _calibrate(course: Course, run: Sweeping, other: Labels) -> None:
    """Choose the reference so that the best candidate's largest term is 1."""
    state, stride, best, reference = run.state[0], course.stride, run.candidates[0], run.reference
    if len(run.scores) == 1:
        return
    facing = len(course.stops) - 1 - state.stop
    first, top = other.starts[facing], simd.splat(DEAD)
    ways = min(other.starts[facing + 1] - first, _WAYS)
    for lane in range(0, stride, LANES):
        total = simd.splat(0.0)
        for way in range(first, first + ways):
            total = total + simd.load(other.rows, way * stride + lane)
        simd.store(reference, lane, total * (1 / ways))
        top = simd.larger(top, simd.load(reference, lane) + simd.load(run.rows, best.row + lane))
    copy_row(reference, 0, reference, 0, stride, simd.largest(top))
    state.level = min(state.level, best.value)
    score = _write_terms(run, best.row, 0, stride)
    state.weight = score * score / (1 + min((best.value - state.level) / state.heat, 1e9) / 8) ** 8


@inline
def _write_terms(run: Sweeping, row: int, at: int, stride: int) -> float:
    """Returns their sum. (1 - x / 8)⁻⁸ stands for the exponential. Its long tail keeps in view a
    rival that is far behind, and has far to go."""
    score, slope = simd.splat(1e-30), -1 / (8 * run.state[0].heat)
    for lane in range(0, stride, LANES):
        lead = simd.load(run.rows, row + lane) + simd.load(run.reference, lane)
        term = simd.splat(1.0) / simd.smaller(simd.larger(lead * slope + 1.0, 0.1), 1e9)
        for _ in range(3):
            term = term * term
        simd.store(run.terms, at + lane, term)
        score = score + term
    return simd.total(score)


@helper
def _merge(course: Course, run: Sweeping, own: Labels, count: int) -> int:
    """Keep each candidate, or merge it where that loses least. Returns the steps."""
    state, stride, terms, steps = run.state[0], course.stride, run.terms, 0
    base, allowed = own.starts[state.stop] * stride, state.tolerance / max(state.weight, 1e-200)
    for candidate in run.candidates[:count]:
        at, nearest, least, merged = state.kept * stride, 0, np.inf, 0.0
        score = _write_terms(run, candidate.row, at, stride) if len(run.scores) > 1 else 0.0
        for label in range(state.kept if len(run.scores) > 1 else 0):
            sums = simd.splat(1e-30)
            for lane in range(0, stride, LANES):
                pair = simd.load(terms, at + lane), simd.load(terms, label * stride + lane)
                sums = sums + simd.smaller(pair[0], pair[1])
            both, lower = simd.total(sums), min(score, run.scores[label])
            loss = 1 / (both * both) - 1 / (lower * lower)
            steps += 4 + stride // 8
            if loss < least:
                nearest, least, merged = label, loss, both
                if both == run.scores[label]:  # it is dominated
                    break
        steps += 60 + stride
        if state.kept == 0 or (least > allowed and state.kept < len(run.scores)):
            copy_row(run.rows, candidate.row, own.rows, base + at, stride, 0.0)
            run.scores[state.kept], state.kept = score, state.kept + 1
        elif not state.drops:
            run.scores[nearest] = merged
            for lane in range(0, stride, LANES):
                into = nearest * stride + lane
                new = simd.load(run.rows, candidate.row + lane)
                simd.store(
                    own.rows, base + into, simd.smaller(simd.load(own.rows, base + into), new)
                )
                new = simd.load(terms, at + lane)
                simd.store(terms, into, simd.smaller(simd.load(terms, into), new))
    return steps
