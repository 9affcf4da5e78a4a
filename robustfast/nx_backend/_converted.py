"""A NetworkX graph in CSR form. Each part is converted when a function first needs it."""

import itertools
from typing import Any

import numpy as np

from robustfast._core.frozen import lazy
from robustfast.nx_backend._weights import weights_by_head
from robustfast_kernels.graph.heaviest import heaviest_path
from robustfast_kernels.graph.order import topological_levels
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, freeze


class Converted:
    __networkx_backend__ = "robustfast"

    def __init__(self, original: Any, weights: dict[Any, list[Any]]) -> None:
        """``weights`` are those already read, by attribute and default."""
        self.original = original
        self.weights: dict[Any, FloatArray] = {k: np.array(v, float) for k, v in weights.items()}

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    @lazy
    def nodes(self) -> list[Any]:
        return list(self.original)

    @lazy
    def numbers(self) -> dict[Any, int]:
        return dict(zip(self.nodes, itertools.count()))

    @lazy
    def levels(self) -> tuple[IndexArray, IndexArray]:
        """The nodes in NetworkX's topological order, and where each generation starts."""
        return topological_levels(*self._csr(self.original._succ))

    @lazy
    def _predecessors(self) -> tuple[IndexArray, IndexArray]:
        """Ties follow the order in ``G.pred``, which transposing the successors would lose."""
        return self._csr(self.original._pred)

    @property
    def acyclic(self) -> bool:
        return len(self.levels[0]) == len(self.nodes)

    def named(self, numbers: IndexArray) -> list[Any]:
        return list(map(self.nodes.__getitem__, numbers.tolist()))

    def longest_path(self, weight: Any, default: Any, order: IndexArray) -> list[Any]:
        """Empty if ``order``, which has each node once, is not topological."""
        indptr, tails = self._predecessors
        if (weight, default) not in self.weights:
            listed = weights_by_head(self.original, weight, default)
            self.weights[weight, default] = np.fromiter(listed, np.float64, len(tails))
        weights = freeze(self.weights[weight, default])
        return self.named(heaviest_path(indptr, tails, weights, freeze(order)))

    def _csr(self, adjacency: Any) -> tuple[IndexArray, IndexArray]:
        around = list(map(adjacency.__getitem__, self.nodes))
        indptr = np.fromiter(itertools.accumulate(map(len, around), initial=0), np.uint32)
        ends = map(self.numbers.__getitem__, itertools.chain.from_iterable(around))
        return indptr, np.fromiter(ends, np.uint32, indptr[-1])
