"""Checking a plan against its product."""

import numpy as np

from robustfast._core.checks import demand, demand_fields, demand_lower_bound
from robustfast._core.result import plain
from robustfast.disassembly._problem import Product, product_states
from robustfast.disassembly._result import DisassemblyPlan, Operation
from robustfast.disassembly._solve import left_in_state, operations_along
from robustfast.paths import (
    PathMethod,
    demand_length_range,
    demand_regret,
    demand_rival,
    graph_model,
)


def verify_disassembly(product: Product, plan: DisassemblyPlan) -> None:
    states = product_states(product)
    arcs, rival = _arcs_of(product, plan.operations), _arcs_of(product, plan.alternative)
    recovered, remaining = left_in_state(product, graph_model(states.graph).nodes.tails[arcs[-1]])
    demand_fields(plan, recovered=recovered, remaining=remaining, states=len(states.cut))
    demand_regret(states.graph, arcs, plan.regret)
    demand_rival(states.graph, arcs, rival, plan.regret)
    demand_length_range(states.graph, np.array(arcs), plan.profit_range, "profit_range")
    demand_lower_bound(plan, PathMethod, plan.lower_bound, plan.regret)


def _arcs_of(product: Product, operations: list[Operation]) -> list[int]:
    """The path through the states that does these operations and then stops."""
    states = product_states(product)
    nodes, cut = graph_model(states.graph).nodes, np.append(states.cut, -1)  # -1 marks the target
    state, arcs = 0, []
    for step, operation in enumerate([*operations, None], 1):
        named = (
            k for k, name in enumerate(product.joints) if operation and name in operation.joints
        )
        wanted = -1 if operation is None else cut[state] | sum(1 << joint for joint in named)
        onward = np.flatnonzero(nodes.tails == state)
        onward = onward[cut[nodes.heads[onward]] == wanted]
        what = "Stopping" if operation is None else f"Operation {step}"
        demand(len(onward), f"{what} cannot be done at that point.")
        arcs.append(int(onward[0]))
        state = int(nodes.heads[onward[0]])
    same = plain(operations) == plain(operations_along(product, arcs))
    demand(same, "An operation is misdescribed.")
    return arcs
