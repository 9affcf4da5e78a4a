"""A NetworkX graph in CSR form. Each part is converted when a function first needs it."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.frozen import lazy
from robustfast.nx_backend._weights import Weights, read_weights
from robustfast_kernels.graph.order import topological_levels
from robustfast_kernels.runtime.arrays import IndexArray, freeze
from robustfast_kernels.search.fringe import Adjacency, Fringe, new_fringe

_NO_WEIGHTS = freeze(np.empty(0))


class Converted:
    """``backwards`` asks for the predecessors, in the order of ``G.pred``, which settles ties."""

    __networkx_backend__ = "robustfast"

    def __init__(self, original: Any) -> None:
        self.original = original
        self._arcs: dict[bool, Adjacency] = {}
        self._weights: dict[tuple[Any, ...], Weights | str] = {}
        self._spare: list[Fringe] = []

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled and copied with its graph's cache, and is cheaper to make again."""
        return type(self), (self.original,)

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    @lazy
    def nodes(self) -> NDArray[np.object_]:
        return np.fromiter(self.original, object, len(self.original))

    @lazy
    def numbers(self) -> dict[Any, int]:
        return dict(zip(self.original, itertools.count()))

    @lazy
    def levels(self) -> tuple[IndexArray, IndexArray]:
        """The nodes in NetworkX's topological order, and where each generation starts."""
        return topological_levels(self.arcs().indptr.copy(), self.arcs().heads.copy())

    @property
    def acyclic(self) -> bool:
        return len(self.levels[0]) == len(self.nodes)

    def named(self, numbers: Any) -> list[Any]:
        names: list[Any] = self.nodes.take(numbers).tolist()
        return names

    def arcs(self, backwards: bool = False) -> Adjacency:
        """Without weights."""
        if (way := backwards and self.is_directed()) not in self._arcs:
            around = self._around(way)
            indptr = np.fromiter(itertools.accumulate(map(len, around), initial=0), np.uint32)
            ends = map(self.numbers.__getitem__, itertools.chain.from_iterable(around))
            heads = np.fromiter(ends, np.uint32, indptr[-1])
            self._arcs[way] = freeze(Adjacency(indptr, heads, _NO_WEIGHTS))
        return self._arcs[way]

    def weights(
        self, weight: Any, backwards: bool = False, default: Any = 1, pick: Callable[..., Any] = min
    ) -> Weights:
        """``pick`` chooses among parallel edges. On this error, NetworkX tries the next backend."""
        key = way, *_ = self._key(weight, backwards, default, pick)
        if key not in self._weights:
            of_parallel = pick if self.is_multigraph() else None
            self._weights[key] = read_weights(self._around(way), weight, default, of_parallel)
        if isinstance(found := self._weights[key], str):
            raise NotImplementedError(found)
        return found

    def has_ready(self, weight: Any, backwards: bool) -> bool:
        """Whether a search needs no more converting. A weight of None asks only for the arcs."""
        key = self._key(weight, backwards, 1, min)
        return key[0] in self._arcs and (
            weight is None or isinstance(self._weights.get(key), Weights)
        )

    @contextlib.contextmanager
    def fringe(self) -> Iterator[Fringe]:
        """One that no other thread is using."""
        try:
            fringe = self._spare.pop()
        except IndexError:
            some = next(iter(self._arcs.values()))
            fringe = new_fringe(len(self.nodes), len(some.heads))
        yield fringe
        self._spare.append(fringe)

    def _key(self, weight: Any, backwards: bool, default: Any, pick: Any) -> tuple[Any, ...]:
        way = backwards and self.is_directed()
        return way, weight, default, type(default), self.is_multigraph() and pick

    def _around(self, backwards: bool) -> list[Any]:
        adjacency = self.original._pred if backwards else self.original._adj
        return list(map(adjacency.__getitem__, self.original))


def current(graph: Converted) -> Converted:
    """A view changes with the graph behind it, and NetworkX clears only that graph's cache."""
    return Converted(graph.original) if hasattr(graph.original, "_graph") else graph
