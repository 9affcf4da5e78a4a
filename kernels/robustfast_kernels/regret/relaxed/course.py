"""From a sequence of arcs to the rival's moves and the path's stops and legs.

A node gets a new stop whenever an arc leaves it after one has arrived. Where the path turns into an
arc that the sequence has passed, it *jumps*: it takes the best way over passed arcs to a node that
it can leave in time. The rival can lose no more than an arc's width by sharing it, so a jump that
earns the upper weight on the rival's arcs never overstates the regret.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.graph.tree import Tree, farthest, reach
from robustfast_kernels.runtime.arrays import (
    NONE,
    BoolArray,
    FloatArray,
    IndexArray,
    IntArray,
    RecordArray,
    record,
    signed,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel

MOVE = record(
    upper=np.float64,
    lower=np.float64,
    tail=np.uint32,  # columns; the first is never used
    head=np.uint32,
    frees_tail=np.bool_,  # whether it is the last move from its tail
    frees_head=np.bool_,  # and the first to its head
)
LEG = record(
    length=np.float64,
    tail=np.uint32,
    head=np.uint32,
    arc=np.uint32,  # NONE for waiting at a node
    shared=np.uint32,  # that arc's move, or NONE
    hop=np.uint32,  # the last of a jump after that arc, or 0
)
HOP = record(length=np.float64, parent=np.uint32, via=np.uint32, after=np.uint32)
"""An arc that a jump may take after the arc ``after``, with the jump's length up to its head."""

_NODE = record(
    first_time=np.int64,  # of the arcs on which the path may leave
    last_time=np.int64,
    stop=np.int64,  # its latest
    arrivals=np.int64,  # the legs that end at its next stop, linked by their heads
)
_COUNTS = record(time=np.int64, moves=np.int64, stops=np.int64, legs=np.int64, hops=np.int64)


class Outlook(NamedTuple):
    """What the mixed rival says: a better path is longer than ``floor`` under ``weights``."""

    weights: FloatArray  # -inf on arcs that no better path uses
    behind: FloatArray  # the longest distances from the source
    ahead: FloatArray  # and to the target
    floor: float
    earnings: FloatArray  # what each arc gives a jump, which is no less than its weight


class Legs(NamedTuple):
    counts: RecordArray
    nodes: RecordArray
    times: IntArray  # each arc's place in the sequence
    stops: IntArray  # the moves before each
    legs: RecordArray
    hops: RecordArray
    touched: IndexArray


def new_legs(network: Network) -> Legs:
    """With no room yet for legs or hops."""
    nodes, arcs = len(network.indptr) - 1, len(network.heads)
    return Legs(
        np.zeros(1, _COUNTS),
        np.empty(nodes, _NODE),
        np.empty(arcs, np.int64),
        np.empty(arcs + 2, np.int64),
        np.empty(0, LEG),
        np.zeros(1, HOP),
        np.empty(nodes, np.uint32),
    )


@kernel
def list_moves(
    network: Network, tails: IndexArray, sequence: IndexArray, allowed: BoolArray
) -> tuple[RecordArray, IndexArray, int]:
    """The allowed arcs on some forward walk, each arc's move or NONE, and the columns needed."""
    nodes, heads = len(network.indptr) - 1, network.heads
    first_in, last_out = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    columns, free = np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    moves, numbers = np.empty(len(sequence), MOVE), np.empty(len(heads), np.uint32)
    first_in[:], last_out[:], numbers[:] = len(sequence), -1, NONE
    first_in[0], last_out[-1] = -1, len(sequence)
    for time, arc in enumerate(sequence):
        if allowed[arc] and first_in[tails[arc]] < time:
            first_in[heads[arc]] = min(first_in[heads[arc]], time)
    for time in range(len(sequence) - 1, -1, -1):
        arc = sequence[time]
        if allowed[arc] and first_in[tails[arc]] < time < last_out[heads[arc]]:
            last_out[tails[arc]] = max(last_out[tails[arc]], time)
    columns[0], used, spare, count = 1, 2, 0, 0
    for time, arc in enumerate(sequence):
        tail, head = tails[arc], heads[arc]
        if allowed[arc] and first_in[tail] < time < last_out[head] and tail != head:
            move, numbers[arc] = moves[count], count
            move.frees_tail, move.frees_head = time == last_out[tail], columns[head] == 0
            if move.frees_head and spare:
                columns[head], spare = free[spare - 1], spare - 1
            elif move.frees_head:
                columns[head], used = used, used + 1
            move.tail, move.head, count = columns[tail], columns[head], count + 1
            move.upper, move.lower = network.upper[arc], network.lower[arc]
            if move.frees_tail:
                free[spare], spare = columns[tail], spare + 1
    return moves[:count], numbers, used


@kernel
def list_legs(
    network: Network,
    tails: IndexArray,
    sequence: IndexArray,
    moves: IndexArray,
    outlook: Outlook,
    tree: Tree,
    made: Legs,
    step_limit: int,
) -> int:
    """Returns the steps taken. It pauses before the legs or the hops could outgrow their room, and
    it has finished once the time is past the sequence."""
    counts, nodes, steps = made.counts[0], made.nodes, 0
    if counts.stops == 0:
        _start(tails, sequence, outlook, tree, made)
    while steps < step_limit and counts.time <= len(sequence):
        time, hops = counts.time, counts.hops
        if counts.legs + len(nodes) + 2 > len(made.legs):
            break
        if time == len(sequence):
            _add_stop(made, len(nodes) - 1)
            counts.time += 1
            break
        arc = signed(sequence[time])
        tail, head = signed(tails[arc]), signed(network.heads[arc])
        is_open, jumps = made.times[arc] == time, nodes[head].first_time < time
        if is_open and jumps and hops + time > len(made.hops):
            break
        if is_open and nodes[tail].arrivals != NONE:
            _add_stop(made, tail)
        if is_open and nodes[tail].stop >= 0:
            leg = made.legs[len(made.legs) - 1]  # it holds what the arc's legs have in common
            leg.tail, leg.arc, leg.shared = nodes[tail].stop, arc, moves[arc]
            leg.length = network.lower[arc]
            _add_leg(made, head, time, 0.0, 0)
            if jumps:
                _jump(network, outlook, tree, made, tail, arc)
        counts.time, counts.moves = time + 1, counts.moves + (moves[arc] != NONE)
        steps += 30 + 30 * (counts.hops - hops)
    return steps


@helper
def _start(
    tails: IndexArray, sequence: IndexArray, outlook: Outlook, tree: Tree, made: Legs
) -> None:
    nodes = made.nodes
    for node in nodes:
        node.first_time, node.last_time, node.stop, node.arrivals = len(sequence), -1, -1, NONE
    made.times[:], tree.distance[:] = len(sequence), -np.inf
    for time, arc in enumerate(sequence):
        if outlook.weights[arc] > -np.inf:
            node, made.times[arc] = nodes[tails[arc]], time
            node.first_time, node.last_time = min(node.first_time, time), time
    nodes[0].stop, nodes[len(nodes) - 1].last_time, made.stops[0] = 0, len(sequence), 0
    made.counts[0].stops = made.counts[0].hops = 1


@helper
def _add_stop(made: Legs, index: int) -> None:
    counts, node = made.counts[0], made.nodes[index]
    if node.stop >= 0:
        wait = made.legs[len(made.legs) - 1]
        wait.tail, wait.arc, wait.shared, wait.length = node.stop, NONE, NONE, 0.0
        _add_leg(made, index, -1, 0.0, 0)
    node.stop, made.stops[counts.stops] = counts.stops, counts.moves
    counts.stops += 1
    while node.arrivals != NONE:
        leg = made.legs[node.arrivals]
        node.arrivals, leg.head = leg.head, node.stop


@inline
def _add_leg(made: Legs, index: int, time: int, length: float, hop: int) -> None:
    counts, node = made.counts[0], made.nodes[index]
    if node.last_time > time:
        made.legs[counts.legs] = made.legs[len(made.legs) - 1]
        leg = made.legs[counts.legs]
        leg.head, leg.length, leg.hop = node.arrivals, leg.length + length, hop
        node.arrivals, counts.legs = counts.legs, counts.legs + 1


@helper
def _jump(
    network: Network,
    outlook: Outlook,
    tree: Tree,
    made: Legs,
    barred: int,
    after: int,
) -> None:
    """Dijkstra's method over the passed arcs. A simple path never returns to ``barred``."""
    counts, time, start = made.counts[0], made.times[after], signed(network.heads[after])
    floor = outlook.floor - outlook.behind[barred] - outlook.weights[after]
    size, reached = reach(tree, 0, start, 0.0, 0), 0
    while size:
        node, size = signed(farthest(tree, size)), size - 1
        made.touched[reached], reached = node, reached + 1
        if node != start:
            _add_leg(made, node, time, tree.distance[node], signed(tree.via[node]))
        for arc in range(network.indptr[node], network.indptr[node + 1]):
            head = signed(network.heads[arc])
            length = tree.distance[node] + outlook.earnings[arc]
            is_wanted = made.times[arc] < time and length + outlook.ahead[head] > floor
            if is_wanted and head != barred and head != start:
                hop = made.hops[counts.hops]
                hop.length, hop.parent, hop.via, hop.after = length, tree.via[node], arc, after
                if length > tree.distance[head]:
                    size = reach(tree, size, head, length, counts.hops)
                counts.hops += 1
    for node in made.touched[:reached]:
        tree.distance[node] = -np.inf
