"""The third step of a level: list the ways in which prefixes go on, before building any row.

A candidate's bound is the mean of its entries under the mixed rival, plus that rival's length from
here on, less the most that the rest of a path can take off. In a plain sweep it is the bare mean,
which only orders the candidates.
"""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.state import Guide, Sweep, Tables, padded
from robustfast_kernels.runtime.arrays import NONE, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline


@helper
def branch(network: Network, guide: Guide, sweep: Sweep, tables: Tables, arcs: int) -> None:
    """List the labels that wait, and the extensions along the first ``arcs`` arcs picked."""
    state, nodes, best = sweep.state[0], sweep.nodes, tables.best
    stride, tolerance, count = padded(state.labels), state.tolerance, 0
    for index in sweep.pending[: state.frontier]:
        node, rest = nodes[index], rest_of_bound(guide, sweep, index)
        for label in range(signed(node.first), signed(node.first + node.count)):
            entry = best[node.column * stride + label]
            count = _offer(sweep, count, True, tables.mean[label] + rest, entry, label, index, NONE)
    for picked in sweep.picked[:arcs]:
        arc, index = picked.arc, network.heads[picked.arc]
        lower, upper, tail, head = (
            guide.own[arc],
            network.upper[arc],
            nodes[picked.tail],
            nodes[index],
        )
        if lower == -np.inf:
            continue
        rest, share = rest_of_bound(guide, sweep, index) - lower, tables.flow[head.row_column]
        reference, limit = tables.reference[index], tables.limit[index] + tolerance
        at_tail, at_head = unsigned(tail.column * stride), unsigned(head.column * stride)
        for parent in range(unsigned(tail.first), unsigned(tail.first + tail.count)):
            reach, unlowered = best[at_tail + parent], best[at_head + parent]
            lowered = max(reach + lower, tables.second[at_head + parent])
            entry = lowered if reach + upper == unlowered else unlowered
            can_win = min(sweep.parents[parent].low, entry - reference) - lower <= limit
            bound = tables.mean[parent] - share * (unlowered - entry) + rest
            count = _offer(sweep, count, can_win, bound, entry, parent, index, arc)
    state.candidates, state.selected = count, 0
    for index in sweep.pending[: state.frontier]:
        node = nodes[index]
        node.column, node.first, node.low, node.high = node.row_column, NONE, np.inf, np.inf
    state.labels = 0


@inline
def rest_of_bound(guide: Guide, sweep: Sweep, node: int) -> float:
    return sweep.state[0].rival_ahead - guide.ahead[node] if len(guide.flow) else 0.0


@inline
def _offer(
    sweep: Sweep,
    count: int,
    can_win: bool,
    bound: float,
    entry: float,
    parent: int,
    node: int,
    arc: int,
) -> int:
    """Write the candidate after the ``count`` there are, and return the new count. Writing it
    either way is cheaper than a mispredicted branch."""
    candidate = sweep.candidates[unsigned(count)]
    candidate.bound, candidate.entry = bound, entry
    candidate.parent, candidate.node, candidate.arc = parent, node, arc
    count += can_win & (bound < sweep.state[0].cutoff)
    return count if count < len(sweep.candidates) else _drop_worse_half(sweep)


@helper
def _drop_worse_half(sweep: Sweep) -> int:
    state, candidates = sweep.state[0], sweep.candidates
    state.candidates = len(candidates)
    sort_candidates(sweep)
    half = state.candidates // 2
    for place in sweep.order[half : state.candidates]:
        state.cutoff = min(state.cutoff, candidates[place].bound)
        candidates[place].node = NONE
    state.dropped = min(state.dropped, state.cutoff)
    state.candidates = 0
    for place in range(len(candidates)):
        if candidates[place].node != NONE:
            candidates[state.candidates] = candidates[place]
            state.candidates += 1
    return state.candidates


@helper
def sort_candidates(sweep: Sweep) -> None:
    """Order the candidates by bound, to within one of as many equal steps as there are of them.

    No result depends on the order being exact, and a counting sort mispredicts no branches.
    """
    count = sweep.state[0].candidates
    candidates, order, starts = sweep.candidates, sweep.order, sweep.order[count:]
    if count <= min(2 * sweep.state[0].frontier + 32, len(sweep.labels)):
        # With room for all and few at each node, a wasted row costs less than sorting.
        for place in range(count):
            order[place] = place
        return
    least, most = np.inf, -np.inf
    for place in range(count):
        least, most = min(least, candidates[place].bound), max(most, candidates[place].bound)
    scale = (count - 1) / max(most - least, 1e-200)
    starts[: count + 1] = 0
    for place in range(count):
        starts[unsigned(signed((candidates[place].bound - least) * scale) + 1)] += 1
    for step in range(count):
        starts[step + 1] += starts[step]
    for place in range(count):
        step = unsigned(signed((candidates[place].bound - least) * scale))
        order[starts[step]] = place
        starts[step] += 1
