"""Monte Carlo on an acyclic network: draws, longest paths and tallies, a block at a time.

The forward pass keeps one bit for each arc and scenario: whether the arc is *tight*, which means
that no other reaches its head later. The backward pass then needs no times. It follows tight arcs
from the target, for a whole block in each machine word.

An *item* is what the caller counts by: an activity of a project, or an arc of a graph.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.risk.draws import BLOCK, GENERATORS, Distributions, draw_block
from robustfast_kernels.risk.steps import Steps
from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import (
    FloatArray,
    IndexArray,
    IntArray,
    MaskArray,
    SingleArray,
    aligned,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, kernel

_COARSE = 1.5 * 2.0**28
"""Adding this and taking it away rounds to a multiple of 2⁻²⁴. Those add up exactly, and so alike
in any order, for up to `MOST_SAMPLES`."""

MOST_SAMPLES = 2**29


class Passes(NamedTuple):
    """A network as the two passes take it."""

    steps: Steps
    draws: IndexArray  # for each step, the draw that its weight follows
    bases: FloatArray  # for each step, its weight at a share of 0
    widths: FloatArray  # and what a share of 1 adds to that
    tails: IndexArray
    heads: IndexArray
    owners: IndexArray  # for each arc, its item, or the number of items if it has none
    rounding: float  # lengths this close are tied
    centre: float  # a usual length: the sums are of differences from it, so that they lose little
    scale: float  # those differences times this are at most 1 in size


class Tallies(NamedTuple):
    """Sums over scenarios."""

    critical: IntArray  # for each item, and last for the watched path
    sums: FloatArray  # for each draw: of its share, its square, its product with the length, and 0


class Room(NamedTuple):
    """What one thread works in."""

    state: MaskArray
    shares: SingleArray
    times: FloatArray
    differences: SingleArray
    tight: IntArray
    critical_nodes: IntArray
    critical_items: IntArray


def new_room(passes: Passes, draws: int, items: int) -> Room:
    return Room(
        aligned(3 * GENERATORS, np.uint64),
        aligned(BLOCK * max(draws, 1), np.float32),
        aligned(BLOCK * (int(passes.steps.slots.max()) + 1)),
        aligned(BLOCK, np.float32),
        np.full(len(passes.heads), -1),  # the only arc into a node is always tight
        np.zeros(passes.heads.max() + 1, np.int64),
        np.zeros(items + 1, np.int64),
    )


@kernel
def simulate_blocks(
    passes: Passes,
    given: Distributions,
    watched: IndexArray,
    first: int,
    last: int,
    room: Room,
    lengths: FloatArray,
    tallies: Tallies,
) -> None:
    """Fill in the lengths of blocks ``first`` to ``last``, and add to the tallies. O(m) a block."""
    for block in range(first, last):
        draw_block(given, block, room.state, room.shares)
        _forward(passes, room)
        lanes, target = min(len(lengths) - BLOCK * block, BLOCK), BLOCK * passes.steps.slots[-1]
        for lane in range(lanes):
            length = lengths[BLOCK * block + lane] = room.times[target + lane]
            room.differences[lane] = (length - passes.centre) * passes.scale
        for lane in range(lanes, BLOCK):
            for draw in range(len(given.peaks)):
                room.shares[BLOCK * draw + lane] = 0
        _backward(passes, watched, -1 if lanes == BLOCK else (1 << lanes) - 1, room, tallies)
        _add_sums(room, tallies.sums)


@helper
def _forward(passes: Passes, room: Room) -> None:
    steps, times, one = passes.steps, room.times, unsigned(1)
    doubt = simd.largest(simd.high_halves(simd.splat(passes.rounding + 1e-290)))
    for step in range(unsigned(len(steps.slots))):
        first, last = unsigned(steps.indptr[step]), unsigned(steps.indptr[step + one])
        time = simd.load_lanes(times, BLOCK * steps.inputs[first], BLOCK)
        if last == first + one + one:  # the usual case, which needs no second look at the times
            other = simd.load_lanes(times, BLOCK * steps.inputs[first + one], BLOCK)
            lead = simd.high_halves(time - other)
            room.tight[steps.arrivals[first]] = simd.lanes_above(lead, -doubt)
            room.tight[steps.arrivals[first + one]] = simd.lanes_above(-lead, -doubt)
            time = simd.larger(time, other)
        elif last > first + one:
            for entry in range(first + one, last):
                time = simd.larger(time, simd.load_lanes(times, BLOCK * steps.inputs[entry], BLOCK))
            tied = time - passes.rounding
            for entry in range(first, last):
                arrival = simd.load_lanes(times, BLOCK * steps.inputs[entry], BLOCK)
                room.tight[steps.arrivals[entry]] = ~simd.lanes_above(tied, arrival)
        share = simd.widened(simd.load_lanes(room.shares, BLOCK * passes.draws[step], BLOCK))
        time = time + simd.multiply_add(share, passes.widths[step], passes.bases[step])
        simd.store(times, BLOCK * steps.slots[step], time)


@helper
def _backward(
    passes: Passes, watched: IndexArray, lanes: int, room: Room, tallies: Tallies
) -> None:
    nodes, items = room.critical_nodes, room.critical_items
    for node in range(len(nodes)):
        nodes[node] = 0
    nodes[-1] = lanes
    for place in range(len(passes.heads) - 1, -1, -1):
        arc = unsigned(place)
        critical = nodes[passes.heads[arc]] & room.tight[arc]
        nodes[passes.tails[arc]] |= critical
        items[passes.owners[arc]] |= critical
    for arc in watched:
        lanes &= room.tight[arc]
    items[-1] = lanes
    for item in range(len(items)):
        tallies.critical[item] += simd.count_lanes(items[item])
        items[item] = 0


@helper
def _add_sums(room: Room, sums: FloatArray) -> None:
    differences = simd.load_lanes(room.differences, 0, BLOCK)
    for draw in range(len(sums)):
        share = simd.load_lanes(room.shares, BLOCK * draw, BLOCK)
        own = simd.widened(simd.totals(share, share * share, share * differences))
        simd.store(sums, 4 * draw, simd.load_lanes(sums, 4 * draw, 4) + (own + _COARSE - _COARSE))
