"""Which operations to do, in which order, and where to stop."""

import itertools
from dataclasses import dataclass
from typing import Any

from robustfast._budget import Progress
from robustfast._result import Result, Solution
from robustfast.errors import InputError
from robustfast.paths._critical import bound_fields, solve_as_path
from robustfast.paths._product import Product
from robustfast.paths._results import RegretPath
from robustfast.paths._states import named


@dataclass(frozen=True, eq=False, repr=False)
class Operation(Result):
    """Cutting ``joints`` parts one subassembly into the two ``sides``.

    ``profit_range`` is the value of the parts that this frees, less its cost.
    """

    joints: list[Any]
    sides: list[list[Any]]
    profit_range: tuple[float, float]

    _SHOWN = ("joints", "profit_range")

    def _columns(self) -> dict[str, Any]:
        return {"joint": self.joints}


@dataclass(frozen=True, eq=False, repr=False)
class DisassemblyPlan(Solution):
    """The ``operations`` to do before stopping, which no plan can beat by more than ``regret``.

    They leave the free parts ``recovered`` and the subassemblies ``remaining``. ``alternative``
    is the plan that beats this one by most.
    """

    operations: list[Operation]
    recovered: list[Any]
    remaining: list[list[Any]]
    profit_range: tuple[float, float]
    regret: float
    lower_bound: float
    alternative: list[Operation]
    states: int

    _SHOWN = ("regret", "profit_range", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        def listed(names: list[Any]) -> str:
            return ", ".join(map(str, names))

        steps = self.operations
        return {
            "step": list(range(1, len(steps) + 1)),
            "joints": [listed(step.joints) for step in steps],
            "takes_off": [listed(step.sides[0]) for step in steps],
            "leaves": [listed(step.sides[1]) for step in steps],
            "profit_lower": [step.profit_range[0] for step in steps],
            "profit_upper": [step.profit_range[1] for step in steps],
        }


def plan_disassembly(
    product: Product,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> DisassemblyPlan:
    """The disassembly plan of least regret, as Kang (2009) models it.

    The methods and further options are those of `minmax_regret_path`. ``time_limit`` starts once
    the states are listed.

    >>> jar = Product({"lid": (1, 2), "jar": (3, 6)}, {"thread": ("lid", "jar", (1, 3))})
    >>> plan_disassembly(jar).recovered
    ['lid', 'jar']
    """
    if not isinstance(product, Product):
        raise InputError(f"Expected a Product, not {type(product).__name__}.")
    options.update(method=method, time_limit=time_limit, seed=seed, progress=progress)
    return solve_as_path(product._states.graph, lambda path: _as_plan(product, path), options)


def _as_plan(product: Product, path: RegretPath) -> DisassemblyPlan:
    recovered, remaining = left_in_state(product, path.nodes[-2])
    return DisassemblyPlan(
        operations=operations_along(product, path.arcs.tolist()),
        recovered=recovered,
        remaining=remaining,
        profit_range=path.length_range,
        alternative=operations_along(product, path.alternative.tolist()),
        states=len(product._states.cut),
        **bound_fields(path),
    )


def left_in_state(product: Product, state: int) -> tuple[list[Any], list[list[Any]]]:
    """The free parts, and the subassemblies."""
    masks = product._model.pieces(int(product._states.cut[state]))
    pieces = [named(mask, product.parts) for mask in masks]
    return [piece[0] for piece in pieces if len(piece) == 1], [p for p in pieces if len(p) > 1]


def operations_along(product: Product, arcs: list[int]) -> list[Operation]:
    """The last arc is the stop, which is no operation."""
    graph, pieces = product._states.graph, product._model.pieces
    cuts = product._states.cut[graph._nodes.tails[arcs]].tolist()
    operations = []
    for arc, (before, after) in zip(arcs, itertools.pairwise(cuts), strict=False):
        sides = sorted(set(pieces(after)) - set(pieces(before)), key=lambda s: (s.bit_count(), s))
        operations.append(
            Operation(
                named(after & ~before, product.joints),
                [named(side, product.parts) for side in sides],
                (float(graph.lower[arc]), float(graph.upper[arc])),
            )
        )
    return operations
