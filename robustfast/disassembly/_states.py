"""A product's states as an interval graph.

An operation's arc weighs the value of the parts it frees, less its cost. Stopping is an arc to the
target that weighs the value of the subassemblies left whole. So every value is counted once, and a
path's length is its profit.
"""

import functools
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from robustfast._core.budget import SLICE
from robustfast._core.faults import show
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.paths import IntervalGraph
from robustfast_kernels.disassembly import states as kernel
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray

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

    def pieces(self, cut: int) -> list[int]:
        """The parts and subassemblies there are once the joints in ``cut`` are cut."""
        pieces = [1 << part for part in range(len(self.values))]
        for joint, ends in enumerate(self.ends):
            if not cut >> joint & 1:
                joined = sum(piece for piece in pieces if piece & ends)
                pieces = [*(piece for piece in pieces if not piece & ends), joined]
        return sorted(pieces, key=lambda piece: piece & -piece)


class States(NamedTuple):
    """Node ``k`` of the graph has the joints ``cut[k]`` cut. The target follows the last state."""

    graph: IntervalGraph
    cut: IntArray
    model: Model


def named(mask: int, names: Sequence[Any]) -> list[Any]:
    return [name for bit, name in enumerate(names) if mask >> bit & 1]


def explore(model: Model, parts: Sequence[Any], joints: Sequence[Any]) -> States:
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
    operations = _operation_profits(model, cut, last, tails, heads, joints)
    lower, upper = np.concatenate([operations, _value_left_whole(model, cut[stops])]).T
    ends = np.concatenate([tails, stops]), np.concatenate([heads, np.full(len(stops), len(cut))])
    return States(IntervalGraph(*ends, lower, upper, 0, len(cut)), cut, model)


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
    return graph.cut[:states].copy(), graph.last[:states], graph.tails[:arcs], graph.heads[:arcs]


def _operation_profits(
    model: Model,
    cut: IntArray,
    last: IntArray,
    tails: IndexArray,
    heads: IndexArray,
    joint_names: Sequence[Any],
) -> FloatArray:
    before, after = cut[tails], cut[heads]
    operations, operation_of = np.unique(after & ~before, return_inverse=True)
    costs = np.zeros((len(operations), 2))
    for joint, cost in enumerate(model.costs):
        costs[operations >> joint & 1 == 1] += cost
    for joints, cost in model.operations.items():
        if joints not in operations:
            names = " + ".join(map(show, named(joints, joint_names)))
            raise InputError(
                f"The operation {names} has a cost, but no step cuts just those joints."
            )
        costs[operations == joints] = cost
    profits: FloatArray = -costs[operation_of, ::-1]
    for first, then, cost in model.sequences:
        profits[(last[tails] & first != 0) & (after & ~before & then != 0)] -= cost[::-1]
    for part, value in enumerate(model.values):
        holding = model.touching(1 << part)
        profits[(after & holding == holding) & (before & holding != holding)] += value
    return profits


def _value_left_whole(model: Model, cut: IntArray) -> FloatArray:
    values = np.zeros((len(cut), 2))
    for parts, value in model.subassemblies.items():
        touching = model.touching(parts)
        values[cut & touching == touching & model.touching(~parts)] += value
    return values
