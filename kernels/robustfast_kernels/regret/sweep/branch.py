"""The second step of a level: list the ways in which prefixes go on, before building any row.

A candidate's bound is the mean of its entries under the mixed rival, plus that rival's length from
here on, less the most that the rest of a path can take off. In a plain sweep it is the bare mean,
which only orders the candidates.
"""

import numpy as np

from robustfast_kernels.arrays import NONE, signed, unsigned
from robustfast_kernels.graph.network import Network
from robustfast_kernels.jit import helper, inline
from robustfast_kernels.regret.sweep.state import Guide, Matrices, Sweep, padded


@helper
def branch(network: Network, guide: Guide, sweep: Sweep, matrices: Matrices, arcs: int) -> None:
    """List the labels that wait, and the extensions along the first ``arcs`` arcs picked."""
    state, nodes, best = sweep.state[0], sweep.nodes, matrices.best
    stride = padded(state.labels)
    state.candidates = state.selected = 0
    for index in sweep.pending[: state.frontier]:
        node, rest = nodes[index], rest_of_bound(guide, sweep, index)
        for label in range(signed(node.first), signed(node.first + node.count)):
            entry = best[node.column * stride + label]
            _offer(sweep, matrices.mean[label] + rest, entry, label, index, NONE)
    for picked in sweep.picked[len(sweep.picked) // 2 :][:arcs]:
        arc, index = picked.arc, network.heads[picked.arc]
        lower, tail, head = guide.own[arc], nodes[picked.tail], nodes[index]
        if lower == -np.inf:
            continue
        rest = rest_of_bound(guide, sweep, index) - lower
        share = matrices.flow[head.row_column]
        for label in range(signed(tail.first), signed(tail.first + tail.count)):
            cell = unsigned(head.column * stride + label)
            reach = best[unsigned(tail.column * stride + label)]
            lowers_best = reach + network.upper[arc] == best[cell]
            entry = max(reach + lower, matrices.second[cell]) if lowers_best else best[cell]
            low = min(matrices.low[unsigned(label)], entry - head.reference)
            if low - lower <= head.limit + state.tolerance:
                bound = matrices.mean[unsigned(label)] - share * (best[cell] - entry) + rest
                _offer(sweep, bound, entry, label, index, arc)
    for index in sweep.pending[: state.frontier]:
        nodes[index].column, nodes[index].first = nodes[index].row_column, NONE
    state.labels = 0


@inline
def rest_of_bound(guide: Guide, sweep: Sweep, node: int) -> float:
    return sweep.state[0].rival_ahead - guide.ahead[node] if len(guide.flow) else 0.0


@inline
def _offer(sweep: Sweep, bound: float, entry: float, parent: int, node: int, arc: int) -> None:
    state = sweep.state[0]
    if bound >= state.cutoff:
        return
    candidate = sweep.candidates[unsigned(state.candidates)]
    candidate.bound, candidate.entry = bound, entry
    candidate.parent, candidate.node, candidate.arc = parent, node, arc
    state.candidates += 1
    if state.candidates == len(sweep.candidates):
        _drop_worse_half(sweep)


@helper
def _drop_worse_half(sweep: Sweep) -> None:
    state, candidates = sweep.state[0], sweep.candidates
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


@helper
def sort_candidates(sweep: Sweep) -> None:
    """Order the candidates by bound, to within one of as many equal steps as there are of them.

    No result depends on the order being exact, and a counting sort mispredicts no branches.
    """
    count = sweep.state[0].candidates
    candidates, order, starts = sweep.candidates, sweep.order, sweep.order[count:]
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
