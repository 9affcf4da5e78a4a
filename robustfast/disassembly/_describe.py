"""From a plan as the searches have it to the fields of a `DisassemblyPlan`."""

from typing import Any

import numpy as np

from robustfast.disassembly._precedence import Precedence
from robustfast.disassembly._problem import Product, product_states
from robustfast.disassembly._result import Operation
from robustfast.disassembly._states import named
from robustfast_kernels.runtime.arrays import BoolArray


def state_fields(product: Product, arcs: list[int], rival: list[int]) -> dict[str, Any]:
    """``arcs`` and ``rival`` are operations, without the stop."""
    states = product_states(product)
    masks = states.model.pieces(int(states.cut[states.heads[arcs[-1]]]) if arcs else 0)
    pieces = [named(mask, product.parts) for mask in masks]
    return {
        "operations": _operations_along(product, arcs),
        "recovered": [piece[0] for piece in pieces if len(piece) == 1],
        "remaining": [piece for piece in pieces if len(piece) > 1],
        "alternative": _operations_along(product, rival),
        "states": len(states.cut),
    }


def _operations_along(product: Product, arcs: list[int]) -> list[Operation]:
    states, operations = product_states(product), []
    pieces, before = states.model.pieces, 0
    afters, profits = states.cut[states.heads[arcs]].tolist(), states.profits(arcs).tolist()
    for after, (lower, upper) in zip(afters, profits, strict=True):
        sides = sorted(set(pieces(after)) - set(pieces(before)), key=lambda s: (s.bit_count(), s))
        joints, before = named(after & ~before, product.joints), after
        operations.append(
            Operation(joints, [named(s, product.parts) for s in sides], (lower, upper))
        )
    return operations


def removal_fields(product: Precedence, plan: BoolArray, rival: BoolArray) -> dict[str, Any]:
    names, ranges = product.names, np.array(product.profits).T.tolist()

    def order(chosen: BoolArray) -> list[int]:
        return (
            product.rules.order(chosen) if product.rules.any_of else np.flatnonzero(chosen).tolist()
        )

    def removals(parts: list[int]) -> list[Operation]:
        return [Operation([], [[names[part]], []], tuple(ranges[part])) for part in parts]

    own, stay = order(plan), [names[part] for part in np.flatnonzero(~plan)]
    return {
        "operations": removals(own),
        "recovered": [names[part] for part in own],
        "remaining": [stay] if stay else [],
        "alternative": removals(order(rival)),
        "states": 0,
    }
