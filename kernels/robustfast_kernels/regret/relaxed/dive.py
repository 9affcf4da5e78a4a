"""Good paths from a finished sweep's labels."""

import numpy as np

from robustfast_kernels.regret.relaxed.labels import (
    DEAD,
    Course,
    Labels,
    copy_row,
    follow,
    value_of,
)
from robustfast_kernels.runtime.arrays import NONE, IndexArray, MaskArray, signed
from robustfast_kernels.runtime.jit import kernel
from robustfast_kernels.runtime.random import random_unit


@kernel
def dive(
    course: Course, back: Course, labels: Labels, noise: float, random: MaskArray
) -> tuple[IndexArray, float, int]:
    """Walk back from the last stop, always along the leg that the labels rate best, but for noise.

    ``back`` is the course in the other direction. Returns the ids of the legs, the regret against
    the moves, and the steps taken. The last stop must have a label.
    """
    stride, moves, stop = course.stride, len(course.moves), len(course.stops) - 1
    rows, taken, count, steps = np.empty(3 * stride), np.empty(stop, np.uint32), 0, 0
    own, best, regret = stride, 2 * stride, 0.0  # and the first row is the one on trial
    rows[:] = DEAD
    rows[own + back.moves[0].tail] = 0.0
    while stop:
        least, chosen = np.inf, 0
        for place in range(signed(course.indptr[stop]), signed(course.indptr[stop + 1])):
            leg, steps = course.legs[place], steps + 4
            ways = labels.starts[leg.tail + 1] - labels.starts[leg.tail]
            if ways == 0:
                continue
            first, last = moves - course.stops[stop], moves - course.stops[leg.tail]
            copy_row(rows, own, rows, 0, stride, leg.length)
            follow(back, first, last, -1 if leg.shared == NONE else moves - 1 - leg.shared, rows, 1)
            value = value_of(rows, 0, labels, signed(leg.tail), stride)
            steps += 3 * (last - first) + (ways + 10) * (2 + stride // 8)
            rating = value + noise * random_unit(random)
            if rating < least:
                least, chosen, regret = rating, place, value
                copy_row(rows, 0, rows, best, stride, 0.0)
        taken[count], count, own, best = course.ids[chosen], count + 1, best, own
        stop = signed(course.legs[chosen].tail)
    return taken[:count], regret, steps
