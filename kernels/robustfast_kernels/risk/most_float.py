"""The most float: by how much one path can outlast every path through a node.

For one node this is polynomial (Fortin, Zieliński, Dubois and Fargier), and takes O(m) here. The
path leaves the node's ancestors by some arc. What comes before that arc decides how soon the node
is reached, and what comes after it decides how soon the end follows, so each half is chosen alone.

An activity with links into its finish and out of its start is two nodes, and the path must outlast
the paths through both. A node then keeps every pair of leads that no other pair beats.
"""

import numpy as np

from robustfast_kernels.risk.leads import STEPS_AN_ARC, Side, clear_marks, least_leads
from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.runtime.simd import LANES

FIRST, SECOND, EXCESS = range(3)
"""A label's parts: its two leads, and the least by which a rival will outlast its path."""


@kernel
def most_floats(ahead: Side, behind: Side, keys: IndexArray, most: FloatArray) -> int:
    """Fill ``most`` for one vector of nodes. Returns the steps taken."""
    last = len(ahead.indptr) - 2
    clear_marks(ahead)
    clear_marks(behind)
    for lane in range(LANES):
        ahead.marks[LANES * keys[lane] + lane] = behind.marks[
            LANES * (last - keys[lane]) + lane
        ] = 0
    least_leads(ahead)
    least_leads(behind)
    least = simd.splat(0.0)  # what a path through the node itself gives
    for arc in range(len(ahead.heads)):
        tail, head = signed(ahead.tails[arc]), signed(ahead.heads[arc])
        excess = simd.load(ahead.leads, LANES * tail) - ahead.upper[arc]
        excess = excess + simd.load(behind.leads, LANES * (last - head))
        # The head must be no ancestor of the node, and the tail no descendant.
        joined = simd.larger(
            simd.load(ahead.marks, LANES * head), simd.load(behind.marks, LANES * (last - tail))
        )
        least = simd.smaller(least, simd.where_above(joined, -np.inf, 0.0, excess))
    simd.store(most, 0, -least)
    return 3 * STEPS_AN_ARC * len(ahead.heads)


@kernel
def most_float_of_pair(
    ahead: Side,
    behind: Side,
    lane: int,
    found: float,
    bound: float,
    labels: FloatArray,
    counts: IntArray,
) -> tuple[float, float, int]:
    """Improve on ``found`` and ``bound``, for the nodes in this lane and the next. Also the steps.

    `most_floats` must have just run. ``labels`` has room for some labels at each node. A label that
    finds no room is dropped, and the bound then allows for the best that it could have led to.
    """
    last, steps, dropped = len(counts) - 1, 0, 0.0
    counts[:] = 0
    _add_label(labels, counts, 0, ahead.marks[lane], ahead.marks[lane + 1], -bound)
    for arc in range(len(ahead.heads)):
        tail, head, weight = signed(ahead.tails[arc]), signed(ahead.heads[arc]), ahead.upper[arc]
        here, mirrored = LANES * head + lane, LANES * (last - head) + lane
        steps += 2 + counts[tail] * (8 + 2 * counts[head])
        for label in range(counts[tail]):
            first = max(labels[tail, label, FIRST] - weight, ahead.marks[here])
            second = max(labels[tail, label, SECOND] - weight, ahead.marks[here + 1])
            excess = labels[tail, label, EXCESS]
            for place, lead in ((0, first), (1, second)):
                if ahead.marks[here + place] == -np.inf:  # no way on can do better than this
                    excess = max(excess, lead + behind.leads[mirrored + place])
                elif behind.marks[mirrored + place] > -np.inf:  # the path meets the activity
                    excess = 0.0
            if -excess > found:
                dropped = min(dropped, _add_label(labels, counts, head, first, second, excess))
    for label in range(counts[last]):
        found = max(found, -labels[last, label, EXCESS])
    return found, max(found, -dropped), steps


@helper
def _add_label(
    labels: FloatArray, counts: IntArray, node: int, first: float, second: float, excess: float
) -> float:
    """Returns the excess of a label that had to be dropped for lack of room, or else 0."""
    for label in range(counts[node]):
        if (
            labels[node, label, FIRST] <= first
            and labels[node, label, SECOND] <= second
            and labels[node, label, EXCESS] <= excess
        ):
            return 0.0
    kept = worst = 0
    for label in range(counts[node]):
        if (
            labels[node, label, FIRST] < first
            or labels[node, label, SECOND] < second
            or labels[node, label, EXCESS] < excess
        ):
            for part in range(3):
                labels[node, kept, part] = labels[node, label, part]
            if labels[node, kept, EXCESS] > labels[node, worst, EXCESS]:
                worst = kept
            kept += 1
    is_full = kept == labels.shape[1]
    if is_full and labels[node, worst, EXCESS] <= excess:
        return excess
    dropped, place = (labels[node, worst, EXCESS], worst) if is_full else (0.0, kept)
    labels[node, place, FIRST], labels[node, place, SECOND] = first, second
    labels[node, place, EXCESS], counts[node] = excess, kept + 1 - is_full
    return dropped
