"""What a sweep holds between slices of work."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.trail import LINK
from robustfast_kernels.runtime.arrays import (
    NONE,
    BoolArray,
    FloatArray,
    IndexArray,
    RecordArray,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.runtime.simd import LANES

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
    best_link=np.int64,  # 0 unless the sweep has finished with a path
    tolerance=np.float64,  # entries closer than this differ by rounding alone
)
_NODE = record(
    low=np.float64,  # the least `low` and `high` of the labels here
    high=np.float64,
    wanted=np.float64,  # a label here can only go on if its `low` is at most this
    column=np.uint32,
    row_column=np.uint32,  # the column once the current level is gone
    first=np.uint32,  # a list of labels during `select`, and a range of them after it
    count=np.uint32,
)
_LABEL = record(
    mean=np.float64,  # of its entries
    low=np.float64,  # its least and its greatest entry, each less that node's reference
    high=np.float64,
    link=np.uint32,
    next=np.uint32,
)
_CANDIDATE = record(
    mean=np.float64,
    entry=np.float64,  # its own node's entry, before the arc's weight is taken off
    parent=np.uint32,
    node=np.uint32,
    arc=np.uint32,  # NONE for a label that waits at a later level
)
_PICKED = record(arc=np.uint32, tail=np.uint32)


class Sweep(NamedTuple):
    state: RecordArray
    nodes: RecordArray
    pending: IndexArray
    labels: RecordArray
    parents: RecordArray  # the labels that the current level goes on from
    candidates: RecordArray
    order: IndexArray  # of the candidates, then scratch to sort them
    picked: RecordArray  # the level's arcs that a rival or a prefix may use
    links: RecordArray
    floats: FloatArray


class Tables(NamedTuple):
    """Views of ``Sweep.floats``. Matrices are flat, with the stride that the level needs."""

    rows: FloatArray  # the labels' entries, a label to a row
    relaxed: FloatArray  # the parents' after the level's arcs, for the candidates to start from
    best: FloatArray  # the same, a pending node to a row, so that relaxing vectorises
    second: FloatArray  # the second best way to each node, for when a prefix lowers the best
    mean: FloatArray  # of each parent's entries
    # For each column:
    low_base: FloatArray  # its reference, twice, padded so that spare lanes are neither low
    high_base: FloatArray  # nor high
    column_floor: FloatArray
    # For each node:
    reference: FloatArray  # the longest upper distance so far
    floor: FloatArray  # what every label's rival reaches here, if the label's `high` is taken off
    limit: FloatArray  # the least `high` of a label that can be made here


class Shape(NamedTuple):
    """The most that any level of a network needs."""

    columns: int
    arcs: int
    fans: BoolArray  # the nodes whose heads are consecutive and many, so that vectors fit them


@kernel
def measure(network: Network) -> tuple[int, int, BoolArray]:
    """The fields of its `Shape`. O(n + m)."""
    indptr, heads, levels = network.indptr, network.heads, network.levels
    reached, fans = np.zeros(len(indptr) - 1, np.bool_), np.zeros(len(indptr) - 1, np.bool_)
    frontier = columns = arcs = 1
    for level in range(len(levels) - 1):
        last_fan = (0, 0)
        for node in range(signed(levels[level]), signed(levels[level + 1])):
            first, degree = signed(indptr[node]), signed(indptr[node + 1] - indptr[node])
            if degree >= LANES and first + degree + LANES <= len(heads):
                start, strays = signed(heads[first]), 0
                for step in range(degree):
                    strays |= heads[unsigned(first + step)] - start - step
                fans[node] = strays == 0
                if fans[node] and (start, degree) == last_fan:
                    continue
                last_fan = (start, degree) if fans[node] else last_fan
            for arc in range(indptr[node], indptr[node + 1]):
                frontier += not reached[heads[arc]]
                reached[heads[arc]] = True
        columns = max(columns, frontier)
        arcs = max(arcs, signed(indptr[levels[level + 1]] - indptr[levels[level]]))
        frontier -= signed(levels[level + 1] - levels[level])
    return padded(columns), arcs, fans


_CANDIDATES_A_LABEL = 8  # most candidates are dominated, so room for one each would starve a level
_STAGGER = 17 * LANES  # matrices a multiple of 4 KiB apart would fight over the same cache sets


def widest(network: Network, shape: Shape, memory: int) -> int:
    """The most labels that a sweep can hold in ``memory`` bytes."""
    fixed = (_NODE.itemsize + 25) * len(network.indptr) + 48 * shape.arcs + 52 * shape.columns
    each = 32 * shape.columns + 72 + 40 * _CANDIDATES_A_LABEL + LINK.itemsize * len(network.levels)
    most = min((memory - fixed) // each, (NONE - 1) // len(network.levels))
    return max(most, 0) // LANES * LANES


def new_sweep(network: Network, shape: Shape, width: int) -> Sweep:
    """Room for ``width`` labels. Pages that the sweep never touches take no memory."""
    lanes, nodes = -(-width // LANES) * LANES, len(shape.fans)
    candidates = _CANDIDATES_A_LABEL * width + shape.arcs
    return Sweep(
        np.zeros(1, _STATE),
        np.empty(nodes, _NODE),
        np.empty(shape.columns, np.uint32),
        np.empty(width, _LABEL),
        np.empty(width, _LABEL),
        np.empty(candidates, _CANDIDATE),
        np.empty(2 * candidates + 2, np.uint32),
        np.empty(shape.arcs + 1, _PICKED),
        np.empty(width * len(network.levels), LINK),
        np.empty(
            lanes * (4 * shape.columns + 1) + 3 * shape.columns + 3 * nodes + 4 * (LANES + _STAGGER)
        ),
    )


@inline
def padded(count: int) -> int:
    """``count``, rounded up to whole vectors."""
    return (count + LANES - 1) & -LANES


@kernel
def split_tables(sweep: Sweep) -> Tables:
    lanes, columns, nodes = padded(len(sweep.labels)), len(sweep.pending), len(sweep.nodes) + LANES
    cells = lanes * columns + _STAGGER
    # Start on a cache line, so that no vector straddles two.
    block = sweep.floats[-signed(sweep.floats.ctypes.data) // 8 % LANES :]
    by_column = block[4 * cells + lanes :]
    by_node = by_column[3 * columns :]
    return Tables(
        block[:cells],
        block[cells : 2 * cells],
        block[2 * cells : 3 * cells],
        block[3 * cells : 4 * cells],
        block[4 * cells : 4 * cells + lanes],
        by_column[:columns],
        by_column[columns : 2 * columns],
        by_column[2 * columns : 3 * columns],
        by_node[:nodes],
        by_node[nodes : 2 * nodes],
        by_node[2 * nodes : 3 * nodes],
    )
