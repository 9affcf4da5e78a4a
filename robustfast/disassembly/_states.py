"""A product's states, and the operations between them.

As an interval graph, an operation's arc weighs the value of the parts it frees, less its cost.
Stopping is an arc to the target that weighs the value of the subassemblies left whole. So every
value is counted once, and a path's length is its profit.
"""

import functools
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from robustfast._core.budget import SLICE
from robustfast._core.faults import show
from robustfast._core.frozen import Frozen, lazy
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.paths import IntervalGraph
from robustfast_kernels.disassembly import states as kernel
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray, IntArray

Interval: TypeAlias = FloatArray

OPERATIONS_A_STATE = 20
"""The room for operations. A product with more for each state has so few rules that it has too
many states as well."""


class Model(NamedTuple):
    """A product, with its sets of parts and of joints as bit masks."""

    ends: list[int]
    values: list[Interval]
    costs: list[Interval]
    rules: list[tuple[int, int]]  # one of the first joints is cut before the second
    subassemblies: dict[int, Interval]
    operations: dict[int, Interval]
    sequences: list[tuple[int, int, Interval]]
    required: int
    max_states: int

    def touching(self, parts: int) -> int:
        """The joints with an end in ``parts``."""
        return sum(1 << joint for joint, ends in enumerate(self.ends) if ends & parts)

    def leaves_whole(self, parts: int, cut: IntArray) -> BoolArray:
        """Whether these parts hang together, and on nothing else, once each of ``cut`` is cut."""
        touching = self.touching(parts)
        return np.asarray(cut & touching == touching & self.touching(~parts))

    def pieces(self, cut: int) -> list[int]:
        """The parts and subassemblies there are once the joints in ``cut`` are cut."""
        pieces = [1 << part for part in range(len(self.values))]
        for joint, ends in enumerate(self.ends):
            if not cut >> joint & 1:
                joined = sum(piece for piece in pieces if piece & ends)
                pieces = [*(piece for piece in pieces if not piece & ends), joined]
        return sorted(pieces, key=lambda piece: piece & -piece)


class States(Frozen):
    """State ``k`` has the joints ``cut[k]`` cut. Operations are listed by the state they leave."""

    model: Model
    cut: IntArray
    last: IntArray  # the joints of the operation before, as far as a later cost depends on them
    tails: IndexArray
    heads: IndexArray
    stops: IntArray  # the states in which all required parts are out

    def __init__(self, model: Model, parts: Sequence[Any], joints: Sequence[Any]) -> None:
        cut, last, tails, heads = _enumerate(model)
        stuck = _union([then for _, then in model.rules]) & ~int(np.bitwise_or.reduce(cut))
        if stuck:
            names = ", ".join(map(show, named(stuck, joints)))
            raise InputError(
                f"The rules cannot be met: no sequence cuts {names}. "
                "A joint cannot wait for one that is always cut in the same operation."
            )
        must_cut = model.touching(model.required)
        stops = np.flatnonzero(cut & must_cut == must_cut)
        if len(stops) == 0:
            required = ", ".join(map(show, named(model.required, parts)))
            raise InputError(f"The rules cannot be met: no sequence frees {required}.")
        self._set(model=model, cut=cut, last=last, tails=tails, heads=heads, stops=stops)
        for own in (own for own in model.operations if own not in self.operations):
            names = " + ".join(map(show, named(own, joints)))
            raise InputError(
                f"The operation {names} has a cost, but no step cuts just those joints."
            )

    @lazy
    def operations(self) -> IntArray:
        """The joints that each cuts."""
        return self.cut[self.heads] ^ self.cut[self.tails]

    @lazy
    def graph(self) -> IntervalGraph:
        """Kang's model. The arcs for stopping follow the operations, and the target the states."""
        stops, target = self.stops, len(self.cut)
        values = np.zeros((len(stops), 2))
        for parts, value in self.model.subassemblies.items():
            values[self.model.leaves_whole(parts, self.cut[stops])] += value
        lower, upper = np.concatenate([self.profits(slice(None)), values]).T
        ends = (
            np.concatenate([self.tails, stops]),
            np.append(self.heads, np.full(len(stops), target)),
        )
        return IntervalGraph(*ends, lower, upper, 0, target)

    def profits(self, arcs: Any) -> FloatArray:
        """The range of each of these operations: the parts that it frees, less its cost."""
        model, tails = self.model, self.tails[arcs]
        before, after = self.cut[tails], self.cut[self.heads[arcs]]
        operations, operation_of = np.unique(after & ~before, return_inverse=True)
        costs = np.zeros((len(operations), 2))
        for joint, cost in enumerate(model.costs):
            costs[operations >> joint & 1 == 1] += cost
        for joints, cost in model.operations.items():
            costs[operations == joints] = cost
        profits: FloatArray = -costs[operation_of, ::-1]
        for first, then, cost in model.sequences:
            profits[(self.last[tails] & first != 0) & (after & ~before & then != 0)] -= cost[::-1]
        for part, value in enumerate(model.values):
            holding = model.touching(1 << part)
            profits[(after & holding == holding) & (before & holding != holding)] += value
        return profits


def named(mask: int, names: Sequence[Any]) -> list[Any]:
    return [name for bit, name in enumerate(names) if mask >> bit & 1]


def _union(masks: list[int]) -> int:
    return functools.reduce(operator.or_, masks, 0)


def _enumerate(model: Model) -> tuple[IntArray, IntArray, IndexArray, IndexArray]:
    liaisons = kernel.Liaisons(
        np.array([model.touching(1 << part) for part in range(len(model.values))], np.int64),
        np.array(model.ends, np.int64),
        np.array([then for _, then in model.rules], np.int64),
        np.array([first for first, _ in model.rules], np.int64),
        _union([first for first, _, _ in model.sequences]),
    )
    most_operations = OPERATIONS_A_STATE * model.max_states
    graph = kernel.new_state_graph(model.max_states, most_operations)
    while (status := kernel.advance_states(liaisons, graph, SLICE)) == kernel.RUNNING:
        pass
    if status == kernel.TOO_MANY:
        raise InputError(
            f"The product has too many states: more than {model.max_states:,}, or more than "
            f"{most_operations:,} operations between them. Add precedence rules, merge parts that "
            f"come out together, or raise {option('max_states')}."
        )
    states, arcs = graph.counts[0]["states"], graph.counts[0]["operations"]
    own = graph.cut[:states], graph.last[:states], graph.tails[:arcs], graph.heads[:arcs]
    return own[0].copy(), own[1].copy(), own[2].copy(), own[3].copy()
