"""What a sweep holds between slices of work."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.arrays import (
    NONE,
    FloatArray,
    IndexArray,
    RecordArray,
    freeze,
    record,
    signed,
)
from robustfast_kernels.graph.network import Network
from robustfast_kernels.jit import inline, kernel
from robustfast_kernels.regret.trail import LINK
from robustfast_kernels.simd import LANES

RUNNING, FINISHED, OVERFLOWED = range(3)

PADDING = -1e300
"""Fills a row's last vector. Adding a weight leaves it as it is, and zero times it is zero."""

_STATE = record(
    status=np.int64,
    level=np.int64,
    frontier=np.int64,  # pending nodes
    columns=np.int64,  # the same, plus the level being processed
    labels=np.int64,
    candidates=np.int64,
    selected=np.int64,  # candidates dealt with so far
    links=np.int64,
    best_link=np.int64,
    least=np.float64,  # the regret of the best path found
    dropped=np.float64,  # the least bound of any label dropped for lack of room
    cutoff=np.float64,  # candidates with this bound or more are not wanted
    rival_ahead=np.float64,  # the mixed rival's upper length on arcs not yet processed
    tolerance=np.float64,  # entries closer than this differ by rounding alone
)
_NODE = record(
    reference=np.float64,  # the longest upper distance so far; entries are measured against it
    floor=np.float64,  # what every rival reaches here, on the same scale
    limit=np.float64,  # the least `high` of a label that can be made here
    low=np.float64,  # the least `low` and `high` of the labels here
    high=np.float64,
    flow=np.float64,  # the share of the mixed rival that has arrived
    column=np.uint32,
    row_column=np.uint32,  # the column once the current level is gone
    first=np.uint32,  # a list of labels during `select`, and a range of them after it
    count=np.uint32,
)
_LABEL = record(bound=np.float64, link=np.uint32, next=np.uint32)
_CANDIDATE = record(
    bound=np.float64,
    entry=np.float64,  # its own node's entry, before the arc's weight is taken off
    parent=np.uint32,
    node=np.uint32,
    arc=np.uint32,  # NONE for a label that waits at a later level
)
_PICKED = record(arc=np.uint32, tail=np.uint32)


class Guide(NamedTuple):
    """What a sweep can prune with. All but ``own`` are empty in a plain sweep."""

    own: FloatArray  # the lower weights, with -inf on arcs that no better path uses
    flow: FloatArray  # a mixed rival
    ahead: FloatArray  # to the target: the longest under own + width * flow,
    most: FloatArray  # under upper,
    least: FloatArray  # under lower,
    overlap: FloatArray  # under width * flow,
    shortest: FloatArray  # and the shortest under own


class Sweep(NamedTuple):
    state: RecordArray
    nodes: RecordArray
    pending: IndexArray
    labels: RecordArray
    candidates: RecordArray
    order: IndexArray  # of the candidates, then scratch to sort them
    picked: RecordArray  # the level's arcs that a rival may use, then those that a prefix may
    links: RecordArray
    parent_links: IndexArray
    matrices: FloatArray


class Matrices(NamedTuple):
    """Views of ``Sweep.matrices``, flat, with the stride that the current level needs."""

    rows: FloatArray  # the labels' entries, a label to a row
    relaxed: FloatArray  # the same after the level's arcs, for the candidates to start from
    best: FloatArray  # transposed, a pending node to a row, so that relaxing vectorises
    second: FloatArray  # the second best way to each node, for when a prefix lowers the best
    low: FloatArray  # for each label, its least and greatest entry against the reference,
    high: FloatArray
    mean: FloatArray  # and the mean of its entries under the mixed rival
    flow: FloatArray  # for each pending node
    most: FloatArray
    least: FloatArray


class Shape(NamedTuple):
    """The most that any level of a network needs."""

    columns: int
    arcs: int


_EMPTY = freeze(np.empty(0))


def plain_guide(network: Network) -> Guide:
    return Guide(network.lower, _EMPTY, _EMPTY, _EMPTY, _EMPTY, _EMPTY, _EMPTY)


@kernel
def measure(network: Network) -> Shape:
    """O(n + m)."""
    reached = np.zeros(len(network.indptr) - 1, np.bool_)
    frontier = columns = arcs = 1
    for level in range(len(network.levels) - 1):
        first, last = network.levels[level], network.levels[level + 1]
        for arc in range(network.indptr[first], network.indptr[last]):
            frontier += not reached[network.heads[arc]]
            reached[network.heads[arc]] = True
        columns = max(columns, frontier)
        arcs = max(arcs, signed(network.indptr[last] - network.indptr[first]))
        frontier -= signed(last - first)
    return Shape(-(-columns // LANES) * LANES, arcs)


_CANDIDATES_A_LABEL = 8


def widest(network: Network, shape: Shape, memory: int) -> int:
    """The most labels that a sweep can hold in ``memory`` bytes."""
    fixed = _NODE.itemsize * len(network.indptr) + 48 * shape.arcs + 32 * shape.columns
    each = 32 * shape.columns + 44 + 40 * _CANDIDATES_A_LABEL + LINK.itemsize * len(network.levels)
    most = min((memory - fixed) // each, (NONE - 1) // len(network.levels))
    return max(most, 0) // LANES * LANES


def new_sweep(network: Network, shape: Shape, width: int) -> Sweep:
    """Room for ``width`` labels. Pages that the sweep never touches take no memory."""
    lanes = -(-width // LANES) * LANES
    candidates = _CANDIDATES_A_LABEL * width + shape.arcs
    return Sweep(
        np.zeros(1, _STATE),
        np.empty(len(network.indptr) - 1, _NODE),
        np.empty(shape.columns, np.uint32),
        np.empty(width, _LABEL),
        np.empty(candidates, _CANDIDATE),
        np.empty(2 * candidates + 2, np.uint32),
        np.empty(2 * shape.arcs + 2, _PICKED),
        np.empty(width * len(network.levels), LINK),
        np.empty(width, np.uint32),
        np.empty(4 * lanes * shape.columns + 3 * lanes + 3 * shape.columns + LANES),
    )


@inline
def padded(count: int) -> int:
    """``count``, rounded up to whole vectors."""
    return (count + LANES - 1) & -LANES


@kernel
def split_matrices(sweep: Sweep) -> Matrices:
    lanes, columns = padded(len(sweep.labels)), len(sweep.pending)
    cells = lanes * columns
    # Start on a cache line, so that no vector straddles two.
    block = sweep.matrices[-signed(sweep.matrices.ctypes.data) // 8 % LANES :]
    by_label, by_column = block[4 * cells :], block[4 * cells + 3 * lanes :]
    return Matrices(
        block[:cells],
        block[cells : 2 * cells],
        block[2 * cells : 3 * cells],
        block[3 * cells : 4 * cells],
        by_label[:lanes],
        by_label[lanes : 2 * lanes],
        by_label[2 * lanes : 3 * lanes],
        by_column[:columns],
        by_column[columns : 2 * columns],
        by_column[2 * columns : 3 * columns],
    )
