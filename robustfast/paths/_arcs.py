"""A graph's arcs without its ends, which all trips on it share."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from robustfast._core.frozen import Frozen, lazy
from robustfast.paths._nodes import Nodes
from robustfast.paths._routes import Ordered, Routes, order_arcs
from robustfast_kernels.graph.build import reachable
from robustfast_kernels.graph.network import OutArcs
from robustfast_kernels.graph.order import group_by_tail
from robustfast_kernels.graph.region import Scratch, acyclic_region, new_scratch, shortest_region
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray


class Arcs(Frozen):
    """What a trip needs beyond these is made for the first one, in linear time."""

    nodes: Nodes
    lower: FloatArray
    upper: FloatArray
    cycle: list[Hashable]
    """The nodes of one cycle, or none."""
    arrivals: Mapping[Hashable, Hashable]
    """For a node that no path may pass through, the dead end that takes its incoming arcs."""

    def __init__(
        self,
        nodes: Nodes,
        lower: FloatArray,
        upper: FloatArray,
        cycle: list[Hashable],
        arrivals: Mapping[Hashable, Hashable],
    ) -> None:
        self._set(nodes=nodes, lower=lower, upper=upper, cycle=cycle, arrivals=arrivals)

    @lazy
    def ordered(self) -> Ordered:
        return order_arcs(len(self.nodes.names), self.nodes.tails, self.nodes.heads)

    def number(self, name: Any) -> int | None:
        """As `Nodes.number`, in constant time."""
        name, names = name.item() if isinstance(name, np.generic) else name, self.nodes.names
        try:
            number = names.index(name) if isinstance(names, range) else self._numbers[name]
        except (KeyError, TypeError, ValueError):
            return None
        sides = self.ordered.out.indptr, self._into.indptr
        return number if any(side[number] < side[number + 1] for side in sides) else None

    def surely_joins(self, source: int, target: int) -> bool:
        """Most nodes of a road network lead to its busiest one, and most can be reached from it."""
        return bool(self._by_hub[0][source] and self._by_hub[1][target])

    def region(self, source: int, target: int) -> Routes | None:
        """Without cycles, all routes between the two. With them, those that can be good routes."""
        out, ends = self.ordered.out, (source, target)
        try:
            scratch = self._spare.pop()
        except IndexError:
            scratch = new_scratch(len(self.nodes.names), len(self.lower))
        if self.cycle:
            nodes, count = shortest_region(out, self._into, self.lower, self.upper, ends, scratch)
        else:
            nodes, count = acyclic_region(out, self._places, ends, scratch)
        ids, tails, heads = (row[:count].copy() for row in scratch.arcs)
        reached = scratch.reached_behind[:nodes].copy()
        self._spare.append(scratch)
        if len(found := np.flatnonzero(reached == target)) == 0:
            return None
        arcs = order_arcs(nodes, tails, heads)
        if not self.cycle:  # keep the whole graph's order, so that ties fall as they do there
            places = self._places[reached]
            levels = self.ordered.levels.searchsorted(np.sort(places), "right")
            starts = np.flatnonzero(np.diff(levels, prepend=0, append=0)).astype(np.uint32)
            arcs = arcs._replace(order=places.argsort().astype(np.uint32), levels=starts)
        arcs.out.ids[:] = ids[arcs.out.ids]
        return Routes.between(arcs, self.lower, self.upper, 0, int(found[0]))

    @lazy
    def _numbers(self) -> dict[Hashable, int]:
        return {name: number for number, name in enumerate(self.nodes.names)}

    @lazy
    def _into(self) -> OutArcs:
        return group_by_tail(len(self.nodes.names), self.nodes.heads, self.nodes.tails)

    @lazy
    def _places(self) -> IndexArray:
        return np.argsort(self.ordered.order).astype(np.uint32)

    @lazy
    def _by_hub(self) -> tuple[BoolArray, BoolArray]:
        sides, hub = (self._into, self.ordered.out), np.zeros(len(self.nodes.names), np.bool_)
        hub[np.minimum(*(np.diff(side.indptr) for side in sides)).argmax()] = True
        return reachable(sides[0], hub), reachable(sides[1], hub)

    @lazy
    def _spare(self) -> list[Scratch]:
        """One for each thread that has been here."""
        return []
