"""The disassembly plan of least regret."""

import itertools
from functools import partial
from typing import Any

from robustfast._core.budget import Progress
from robustfast.disassembly._problem import Product, product_states
from robustfast.disassembly._result import DisassemblyPlan, Operation
from robustfast.disassembly._states import named
from robustfast.paths import (
    PathMethod,
    RegretPath,
    bound_fields,
    graph_model,
    minmax_regret_path,
    solve_as_path,
)


def plan_disassembly(
    product: Product,
    method: PathMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    memory_limit: float = 2e9,
    k: int = 100,
) -> DisassemblyPlan:
    """Find the disassembly plan of least regret, as Kang (2009) models it.

    Parameters
    ----------
    product : Product
        The product to take apart.
    method, time_limit, seed, progress, memory_limit, k : optional
        As for `minmax_regret_path`. The time limit starts once the states are listed.

    Returns
    -------
    DisassemblyPlan

    Notes
    -----
    The states can grow exponentially with the joints. Listing them takes time linear in their
    number.

    Examples
    --------
    >>> jar = Product({"lid": (1, 2), "jar": (3, 6)}, {"thread": ("lid", "jar", (1, 3))})
    >>> plan_disassembly(jar).recovered
    ['lid', 'jar']
    """
    graph = product_states(product).graph
    limits: Any = {"time_limit": time_limit, "memory_limit": memory_limit, "k": k}
    solve = partial(
        minmax_regret_path, graph, "max", method, seed=seed, progress=progress, **limits
    )
    return solve_as_path(solve, partial(_as_plan, product))


def _as_plan(product: Product, path: RegretPath) -> DisassemblyPlan:
    recovered, remaining = left_in_state(product, path.nodes[-2])
    return DisassemblyPlan(
        operations=operations_along(product, path.arcs.tolist()),
        recovered=recovered,
        remaining=remaining,
        profit_range=path.length_range,
        alternative=operations_along(product, path.alternative.tolist()),
        states=len(product_states(product).cut),
        **bound_fields(path),
    )


def left_in_state(product: Product, state: int) -> tuple[list[Any], list[list[Any]]]:
    """The free parts, and the subassemblies."""
    states = product_states(product)
    masks = states.model.pieces(int(states.cut[state]))
    pieces = [named(mask, product.parts) for mask in masks]
    return [piece[0] for piece in pieces if len(piece) == 1], [p for p in pieces if len(p) > 1]


def operations_along(product: Product, arcs: list[int]) -> list[Operation]:
    """The last arc is the stop, which is no operation."""
    states = product_states(product)
    graph, pieces = states.graph, states.model.pieces
    cuts = states.cut[graph_model(graph).nodes.tails[arcs]].tolist()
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
