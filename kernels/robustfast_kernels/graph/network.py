"""The CSR forms of a graph."""

from typing import NamedTuple

from robustfast_kernels.runtime.arrays import FloatArray, IndexArray


class OutArcs(NamedTuple):
    """Arcs grouped by tail, in input order within a group."""

    indptr: IndexArray
    heads: IndexArray
    ids: IndexArray


class InArcs(NamedTuple):
    """A network's arcs grouped by head; ``arcs`` holds their positions in the network."""

    indptr: IndexArray
    tails: IndexArray
    arcs: IndexArray


class Network(NamedTuple):
    """Interval arcs grouped by tail. Every node lies on a walk from node 0 to the last node.

    In an acyclic network the nodes are numbered by topological level: level ``k`` is
    ``range(levels[k], levels[k + 1])``, and the source and the target are levels of their own.
    In a cyclic one ``levels`` is empty and no weight is above zero.
    """

    indptr: IndexArray
    heads: IndexArray
    lower: FloatArray
    upper: FloatArray
    levels: IndexArray
