"""A network's forward pass as a short list of steps, whose times fit the fastest cache.

A step takes the latest of some times, and adds one arc's weight. An activity and the links into it
make one step. A time's slot is used again as soon as no later step needs it.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.runtime.arrays import NONE, IndexArray, signed
from robustfast_kernels.runtime.jit import helper, kernel


class Steps(NamedTuple):
    """The last step gives the target's time. Slot 0 holds the source's, which is 0."""

    indptr: IndexArray  # each step's inputs
    inputs: IndexArray  # the slot of each
    arrivals: IndexArray  # the arc that each arrives by, where a step has several
    arcs: IndexArray  # the arc whose weight each step adds, or NONE
    slots: IndexArray  # where each step leaves its time


def plan_steps(network: Network, into: InArcs) -> Steps:
    """The steps of an acyclic network. O(n + m)."""
    room = 2 * len(network.heads) + len(network.indptr)
    steps = Steps(*np.zeros((len(Steps._fields), room), np.uint32))
    count = _list_steps(network, into, steps)
    inputs = steps.indptr[count]
    return Steps(
        steps.indptr[: count + 1].copy(),
        steps.inputs[:inputs].copy(),
        steps.arrivals[:inputs].copy(),
        steps.arcs[:count].copy(),
        steps.slots[:count].copy(),
    )


@kernel
def _list_steps(network: Network, into: InArcs, steps: Steps) -> int:
    """Until the slots are given out, a time is named by its step's number plus one."""
    nodes, count = len(network.indptr) - 1, 0
    at_node = np.zeros(nodes, np.uint32)
    along = np.full(len(network.heads), NONE, np.uint32)  # the time at which each arc arrives
    for node in range(1, nodes):
        first, last = signed(into.indptr[node]), signed(into.indptr[node + 1])
        for place in range(first, last):
            arc = into.arcs[place]
            if along[arc] == NONE:
                along[arc] = at_node[into.tails[place]]
                if network.lower[arc] != 0 or network.upper[arc] != 0:
                    steps.inputs[steps.indptr[count]] = along[arc]
                    count = along[arc] = _close_step(steps, count, 1, signed(arc))
        if last - first == 1 and node < nodes - 1:
            at_node[node] = along[into.arcs[first]]
            continue
        for place in range(first, last):
            entry = signed(steps.indptr[count]) + place - first
            steps.inputs[entry], steps.arrivals[entry] = along[into.arcs[place]], into.arcs[place]
        onward = signed(network.indptr[node])
        if network.indptr[node + 1] == onward + 1:  # only one arc needs this node's time
            count = along[onward] = _close_step(steps, count, last - first, onward)
        else:
            count = at_node[node] = _close_step(steps, count, last - first, NONE)
    _give_slots(steps, count, np.zeros(count + 1, np.uint32), np.empty(count + 1, np.uint32))
    return count


@helper
def _close_step(steps: Steps, count: int, inputs: int, arc: int) -> int:
    steps.indptr[count + 1], steps.arcs[count] = steps.indptr[count] + inputs, arc
    return count + 1


@helper
def _give_slots(steps: Steps, count: int, readers: IndexArray, free: IndexArray) -> None:
    for entry in range(steps.indptr[count]):
        readers[steps.inputs[entry]] += 1
    spare, used = 0, 1
    for step in range(count):
        for entry in range(steps.indptr[step], steps.indptr[step + 1]):
            time = signed(steps.inputs[entry])
            readers[time] -= 1
            if time > 0:
                steps.inputs[entry] = free[spare] = steps.slots[time - 1]
                spare += readers[time] == 0
        if spare == 0:
            free[0], spare, used = used, 1, used + 1
        spare -= 1
        steps.slots[step] = free[spare]
