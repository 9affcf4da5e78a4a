"""What the shape of the compatibility graph says about the count."""

import numpy as np

from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    are_compatible,
    candidate,
    is_near,
)
from robustfast_kernels.runtime.arrays import BoolArray, IntArray, signed
from robustfast_kernels.runtime.jit import kernel


@kernel
def strangers(rules: Compatible, sequence: IntArray) -> BoolArray:
    """Orders of which no two are compatible, taken greedily in this sequence."""
    chosen, barred = np.zeros(len(sequence), np.bool_), np.zeros(len(sequence), np.bool_)
    for order in sequence:
        if not barred[order]:
            chosen[order] = True
            for place in range(signed(rules.first[order]), signed(rules.last[order])):
                barred[candidate(rules, place)] |= is_near(rules, order, candidate(rules, place))
    return chosen


@kernel
def count_triangles(rules: Compatible, most: int, step_limit: int) -> int:
    """Among listed pairs. It gives up with ``most`` once it has found those, or spent the steps."""
    count = 0
    for order in range(len(rules.first)):
        own = rules.neighbours[rules.first[order] : rules.last[order]]
        for other in own:
            # Each triangle counts at its order of highest degree, so a hub is never searched.
            theirs = rules.neighbours[rules.first[other] : rules.last[other]]
            if (len(theirs), signed(other)) < (len(own), order):
                for third in theirs:
                    rank = signed(rules.last[third]) - signed(rules.first[third]), signed(third)
                    if rank < (len(theirs), signed(other)):
                        count += are_compatible(rules, order, signed(third))
                step_limit -= 10 * len(theirs)
                if count >= most or step_limit < 0:
                    return most
    return count
