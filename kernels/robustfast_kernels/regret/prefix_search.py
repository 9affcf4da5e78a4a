"""Branch and bound on path prefixes, for cyclic networks and for frontiers too wide to sweep.

The search is depth first under a threshold that rises from pass to pass, so each finished pass
raises the lower bound. A pool of mixed rivals bounds a prefix in a few vector instructions. Time is
shared evenly between that search and fitting a new mixed rival to the shortest prefix on the stack
that has had none, so easy subtrees never pay for a fit and hard ones always get one.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import follow_tree
from robustfast_kernels.regret.fictitious_play import (
    FictitiousPlay,
    mix_in_rival,
    new_play,
    price,
    respond,
    try_path,
)
from robustfast_kernels.runtime.arrays import (
    BoolArray,
    FloatArray,
    IndexArray,
    RecordArray,
    record,
    signed,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.simd import LANES, larger, largest, load, splat, store

_FIT_ROUNDS = 24  # a fit's error falls as one over its rounds, so more would buy little
_WARM_START = 8  # the pool's best rival counts as this many rounds of a fit

_UNUSED = -1e300  # the bound of a place in the pool that has no rival yet

_STATE = record(
    depth=np.int64,
    fitted=np.int64,  # prefixes on the stack shorter than this have had a fit
    credit=np.int64,  # steps of search that have not yet been matched by fitting
    rivals=np.int64,  # fits so far
    steps=np.int64,  # of this pass
    last_steps=np.int64,
    threshold=np.float64,
    rise=np.float64,
    pruned=np.float64,  # the least bound cut off in this pass
    bound=np.float64,  # proved by the last pass
)


class PrefixSearch(NamedTuple):
    state: RecordArray
    play: FictitiousPlay  # its path is the stack of arcs
    flows: FloatArray  # the pool, a rival to a row
    losses: FloatArray  # for each arc, what taking it adds to each rival's bound
    bounds: FloatArray  # for each depth, each rival's bound
    cursors: IndexArray  # for each depth, the next arc to try
    visited: BoolArray


def pool_size(network: Network, memory: int) -> int:
    """How many mixed rivals fit in ``memory`` bytes; 0 if the search does not."""
    nodes, arcs = len(network.indptr), len(network.heads)
    fits = (memory - 40 * (nodes + arcs)) // (16 * arcs + 8 * nodes)
    # Adding a rival writes across the whole pool and cannot pause, so large networks get few.
    return min(max(fits, 0), max(2**22 // arcs, LANES), 64) // LANES * LANES


def new_prefix_search(network: Network, root: FictitiousPlay, rivals: int) -> PrefixSearch:
    """A search that starts from the bound and the mixed rival of ``root``."""
    nodes, arcs = len(network.indptr), len(network.heads)
    bound, least = root.state[0]["bound"], root.state[0]["least"]
    state = np.zeros(1, _STATE)
    state["depth"], state["bound"], state["rise"] = -1, bound, (least - bound) / 8
    play = new_play(network, root.own, least)
    play.best_flow[:] = root.best_flow
    bounds = np.empty(nodes * rivals)
    bounds[:rivals] = _UNUSED
    return PrefixSearch(
        state,
        play,
        np.zeros((rivals, arcs)),
        np.zeros(arcs * rivals),
        bounds,
        np.empty(nodes, np.uint32),
        np.zeros(nodes, np.bool_),
    )


@kernel
def advance_prefix_search(
    network: Network, into: InArcs, search: PrefixSearch, step_limit: int
) -> int:
    """Search for about ``step_limit`` steps, or until the bound meets the least regret."""
    state, play = search.state[0], search.play
    pass_steps = len(network.heads) * (3 if len(network.levels) else 12)
    if state.rivals == 0:
        _add_to_pool(network, into, search)
    done = 0
    while done < step_limit and state.bound < play.state[0].least:
        if state.depth < 0:
            _start_pass(network, search)
        if state.credit > 0 and state.fitted <= state.depth:
            steps = _fit_next(network, into, search) * pass_steps
            state.credit -= steps
        else:
            steps = _search(network, into, search, pass_steps)
            state.credit = min(state.credit, 0) + steps
        done += steps
        state.steps += steps
        if state.depth < 0:
            state.bound = max(state.bound, min(state.pruned, play.state[0].least))
    return done


@helper
def _start_pass(network: Network, search: PrefixSearch) -> None:
    """Raise the threshold so that each pass takes a few times the steps of the last."""
    state = search.state[0]
    if state.steps < 3 * state.last_steps:
        state.rise *= 1.5
    elif state.steps > 6 * state.last_steps > 0:
        state.rise /= 1.5
    state.last_steps, state.steps = state.steps, 0
    # The threshold must pass the bound even where the rise is lost in rounding.
    state.threshold = state.bound + max(state.rise, 1e-15 * abs(state.bound), 1e-300)
    if state.threshold + state.rise / 2 >= search.play.state[0].least:
        state.threshold = np.inf
    state.pruned, state.depth, state.fitted = np.inf, 0, 1
    search.cursors[0] = network.indptr[0]


@helper
def _search(network: Network, into: InArcs, search: PrefixSearch, pass_steps: int) -> int:
    """Go on depth first for about the cost of one longest path. Returns the steps taken."""
    state, play, rivals = search.state[0], search.play, len(search.flows)
    steps = 0
    while steps < pass_steps and state.depth >= 0:
        depth = state.depth
        node = signed(network.heads[play.path[depth - 1]]) if depth else 0
        arc = signed(search.cursors[depth])
        if arc == network.indptr[node + 1]:
            _back_up(network, search, depth - 1)
            continue
        search.cursors[depth] += 1
        head = network.heads[arc]
        steps += 8 + rivals // 4
        if search.visited[head] or _is_cut_off(search, _extend(search, depth, arc)):
            continue
        play.path[depth] = arc
        if head == len(network.indptr) - 2:
            try_path(network, into, play, depth + 1)
            steps += pass_steps
        else:
            search.visited[head], search.cursors[depth + 1] = True, network.indptr[head]
            state.depth += 1
    return steps


@inline
def _extend(search: PrefixSearch, depth: int, arc: int) -> float:
    """Fill in the bounds one arc deeper and return the best of them."""
    rivals, best = len(search.flows), splat(_UNUSED)
    for lane in range(0, rivals, LANES):
        bounds = load(search.bounds, depth * rivals + lane)
        bounds = bounds + load(search.losses, arc * rivals + lane)
        store(search.bounds, (depth + 1) * rivals + lane, bounds)
        best = larger(best, bounds)
    return largest(best)


@inline
def _is_cut_off(search: PrefixSearch, bound: float) -> bool:
    """No completion has a regret below ``bound``. What only the threshold cuts off is recorded."""
    state = search.state[0]
    if bound < state.threshold and bound < search.play.state[0].least:
        return False
    state.pruned = min(state.pruned, bound)
    return True


@inline
def _back_up(network: Network, search: PrefixSearch, depth: int) -> None:
    state = search.state[0]
    for step in range(max(depth, 0), state.depth):
        search.visited[network.heads[search.play.path[step]]] = False
    state.depth, state.fitted = depth, min(state.fitted, depth + 1)


@helper
def _fit_next(network: Network, into: InArcs, search: PrefixSearch) -> int:
    """Fit a mixed rival to the shortest prefix without one. Returns the longest paths solved."""
    state, play, rivals = search.state[0], search.play, len(search.flows)
    fixed = state.fitted
    state.fitted += 1
    node = signed(network.heads[play.path[fixed - 1]])
    if network.indptr[node + 1] - network.indptr[node] == 1:
        return 0
    bounds, best = search.bounds[fixed * rivals :], 0
    for rival in range(rivals):
        best = rival if bounds[rival] > bounds[best] else best
    for arc in range(len(play.flow)):
        play.flow[arc] = search.flows[best, arc]
    play.state[0].bound = -np.inf
    goal, rounds = min(state.threshold, play.state[0].least), 0
    while rounds < _FIT_ROUNDS:
        respond(network, into, play, fixed, 2.0 / (rounds + 2))
        rounds += 1
        if play.state[0].bound >= goal:
            break
        mix_in_rival(network, into, play, 2.0 / (rounds + 2 + _WARM_START))
    # The fit wrote over the stack beyond the prefix, but each cursor is one past its arc.
    _restore_stack(search, fixed)
    _add_to_pool(network, into, search)
    if play.state[0].bound < play.state[0].least:
        _try_completion(network, into, search, fixed)
    for depth in range(state.depth):
        if _is_cut_off(search, _extend(search, depth, signed(play.path[depth]))):
            _back_up(network, search, depth)
            break
    return 2 * rounds + 3


@inline
def _restore_stack(search: PrefixSearch, fixed: int) -> None:
    for depth in range(fixed, search.state[0].depth):
        search.play.path[depth] = search.cursors[depth] - 1


@helper
def _add_to_pool(network: Network, into: InArcs, search: PrefixSearch) -> None:
    """Put the play's best flow in place of the oldest fit. The root's rival stays for good."""
    state, play, rivals = search.state[0], search.play, len(search.flows)
    slot = 1 + (state.rivals - 1) % (rivals - 1) if state.rivals else 0
    state.rivals += 1
    distance = play.tree.distance
    search.bounds[slot] = price(network, into, play, play.best_flow) - distance[0]
    for node in range(len(distance)):
        for arc in range(network.indptr[node], network.indptr[node + 1]):
            through = play.weights[arc] + distance[network.heads[arc]]
            loss = distance[node] - through if through > -np.inf else np.inf
            search.losses[signed(arc) * rivals + slot] = loss
            search.flows[slot, arc] = play.best_flow[arc]


@helper
def _try_completion(network: Network, into: InArcs, search: PrefixSearch, fixed: int) -> None:
    """Try the prefix with its best way on against the new rival, if the two make a simple path."""
    play = search.play
    node = signed(network.heads[play.path[fixed - 1]])
    arcs = follow_tree(network, play.tree, node, play.path, fixed)
    simple = True
    if len(network.levels) == 0:
        for arc in play.path[fixed:arcs]:
            simple &= not search.visited[network.heads[arc]]
    if simple:
        try_path(network, into, play, arcs)
    _restore_stack(search, fixed)
