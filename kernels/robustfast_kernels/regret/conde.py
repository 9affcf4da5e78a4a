"""Conde's (2009) heuristic, as Kang describes it.

Each node keeps one prefix and one rival that ends at the node too. The rival is chosen among the
predecessors' stored rivals, and no longest path is ever solved.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.runtime.arrays import RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, kernel

_STATE = record(node=np.int64)
_PREFIX = record(
    length=np.float64,  # of the prefix, under the lower weights
    rival_length=np.float64,  # under the upper weights
    shared=np.float64,  # the total width of the arcs on both
    parent=np.uint32,
    via=np.uint32,
    rival_parent=np.uint32,
    rival_via=np.uint32,
)


class Conde(NamedTuple):
    state: RecordArray
    prefixes: RecordArray


def new_conde(network: Network) -> Conde:
    return Conde(np.ones(1, _STATE), np.zeros(len(network.indptr) - 1, _PREFIX))


@kernel
def advance_conde(network: Network, into: InArcs, conde: Conde, step_limit: int) -> bool:
    """Settle nodes for about ``step_limit`` steps; true once the target is settled."""
    state, prefixes = conde.state[0], conde.prefixes
    while state.node < len(prefixes) and step_limit > 0:
        first, last = signed(into.indptr[state.node]), signed(into.indptr[state.node + 1])
        best, least = prefixes[state.node], np.inf
        for own in range(first, last):
            tail, arc = signed(into.tails[own]), into.arcs[own]
            length = prefixes[tail].length + network.lower[arc]
            longest, rival, overlap = -np.inf, first, 0.0
            for other in range(first, last):
                rival_tail = signed(into.tails[other])
                reach = prefixes[rival_tail].rival_length + network.upper[into.arcs[other]]
                step_limit -= 1
                if reach <= longest:
                    continue
                shared, steps = _shared_width(prefixes, tail, rival_tail)
                step_limit -= steps
                if other == own:
                    shared += network.upper[arc] - network.lower[arc]
                if reach - shared > longest:
                    longest, rival, overlap = reach - shared, other, shared
                    if longest - length >= least:
                        break
            if longest - length < least:
                least = longest - length
                best.length, best.rival_length, best.shared = length, longest + overlap, overlap
                best.parent, best.via = tail, arc
                best.rival_parent, best.rival_via = into.tails[rival], into.arcs[rival]
        state.node += 1
    return state.node == len(prefixes)


@helper
def _shared_width(prefixes: RecordArray, own: int, other: int) -> tuple[float, int]:
    """The total width of the arcs on both node ``own``'s prefix and node ``other``'s rival."""
    steps = 0
    while own != other:
        if own > other:
            own = signed(prefixes[own].parent)
        else:
            other = signed(prefixes[other].rival_parent)
        steps += 1
    return prefixes[own].shared, steps
