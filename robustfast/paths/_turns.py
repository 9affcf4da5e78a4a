"""The sequence in which the relaxed sweep takes the arcs."""

import numpy as np

from robustfast.paths._routes import Routes
from robustfast_kernels.graph.order import group_by_tail
from robustfast_kernels.regret.relaxed.order import respect_turns
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray


class Turns:
    """Which arc has followed which in the known walks, and in which walk it last did."""

    def __init__(self, routes: Routes, weights: FloatArray) -> None:
        self._routes, self._walks = routes, 0
        self._turns, self._last_used = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        if not routes.acyclic:
            progress = routes.tree(weights).distance - routes.longest_from_source(weights)
            progress[[0, -1]] = -1e300, 1e300
            self._times = progress[routes.tails] + progress[routes.network.heads]

    def add(self, walk: IndexArray) -> None:
        if not self._routes.acyclic:
            self._turns.append(walk[:-1].astype(np.int64) << 32 | walk[1:])
            self._last_used.append(np.full(len(walk) - 1, self._walks))
            self._walks += 1

    def sequence(self) -> IndexArray:
        """The arcs by their progress from source to target, shifted to keep the turns forwards.

        The last walk must be simple, and then runs forwards all the way.
        """
        count = self._routes.arc_count
        if self._routes.acyclic:
            return np.arange(count, dtype=np.uint32)
        turns, latest = np.unique(np.concatenate(self._turns)[::-1], return_index=True)
        self._turns, self._last_used = [turns], [np.concatenate(self._last_used)[::-1][latest]]
        first, second = (turns >> 32).astype(np.uint32), turns.astype(np.uint32)
        after, before = group_by_tail(count, first, second), group_by_tail(count, second, first)
        order = respect_turns(after, before, self._last_used[0], times := self._times.copy())
        return order[np.argsort(times[order], kind="stable")]


def without_loops(walk: IndexArray, heads: IndexArray) -> IndexArray:
    nodes = heads[walk].tolist()
    last = {node: step for step, node in enumerate(nodes)}
    if len(last) == len(nodes):
        return walk
    steps = [0]
    while last[nodes[steps[-1]]] + 1 < len(nodes):
        steps.append(last[nodes[steps[-1]]] + 1)
    return walk[steps]
