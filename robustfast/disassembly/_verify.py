"""Checking a plan against its product."""

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.checks import demand, demand_close, demand_fields, demand_lower_bound
from robustfast._core.faults import show
from robustfast._core.result import TOLERANCE
from robustfast.disassembly._choices import BestPlans
from robustfast.disassembly._describe import removal_fields, state_fields
from robustfast.disassembly._methods import SharedMethod
from robustfast.disassembly._precedence import Precedence
from robustfast.disassembly._problem import Product, precedence_of, product_states, product_unknowns
from robustfast.disassembly._result import DisassemblyPlan, Operation
from robustfast.disassembly._solve import IN_DOUBT
from robustfast.disassembly._units import Profits
from robustfast.paths import PathMethod, demand_length_range, demand_regret, demand_rival
from robustfast_kernels.runtime.arrays import BoolArray

_RIVAL_EFFORT = 2e9
"""For finding the worst rival again, where "any of" rules make that a search."""


def verify_disassembly(product: Product, plan: DisassemblyPlan) -> None:
    is_shared, precedence = plan.unknowns == "shared", precedence_of(product)
    demand(is_shared or (plan.unknowns == "per-arc" and not precedence), "unknowns is wrong.")
    demand_lower_bound(
        plan, SharedMethod if is_shared else PathMethod, plan.lower_bound, plan.regret
    )
    if precedence:
        _verify_removals(precedence, plan)
        return
    arcs, rival = _arcs_of(product, plan.operations), _arcs_of(product, plan.alternative)
    demand_fields(plan, **state_fields(product, arcs[:-1], rival[:-1]), notes=[])
    if is_shared:
        unknowns = product_unknowns(product)
        own, other = unknowns.plan_along(arcs[:-1]), unknowns.plan_along(rival[:-1])
        _verify_profits(
            unknowns.profits, plan, own.earned, other.earned, unknowns.worst_rival(own)[0].earned
        )
    else:
        graph = product_states(product).graph
        demand_regret(graph, arcs, plan.regret)
        demand_rival(graph, arcs, rival, plan.regret)
        demand_length_range(graph, np.array(arcs), plan.profit_range, "profit_range")


def _verify_profits(
    profits: Profits, plan: DisassemblyPlan, own: BoolArray, rival: BoolArray, worst: BoolArray
) -> None:
    size = float(np.abs(profits).sum())
    demand_close(plan.profit_range, profits.of(own), "profit_range", size)
    most = plan.regret * (1 + TOLERANCE) + 1e-13 * size
    demand(profits.lead(worst, own) <= most, "A rival beats the plan by more than the regret.")
    if not plan.notes:
        demand_close(plan.regret, profits.lead(rival, own), "The alternative's lead", size)


def _verify_removals(product: Precedence, plan: DisassemblyPlan) -> None:
    own, rival = (
        _removed(product, operations) for operations in (plan.operations, plan.alternative)
    )
    demand_fields(plan, **removal_fields(product, own, rival))
    demand(plan.notes in ([], [IN_DOUBT] * bool(product.rules.any_of)), "notes is wrong.")
    search = BestPlans(Budget(None, 0, None, _RIVAL_EFFORT))
    worst = search.against(product.rules, own, *product.profits.in_units()).rival
    _verify_profits(product.profits, plan, own, rival, worst)


def _removed(product: Precedence, operations: list[Operation]) -> BoolArray:
    """Each part must come out after those that it needs."""
    numbers, rules = {name: number for number, name in enumerate(product.names)}, product.rules
    turns = np.full(len(numbers), np.inf)
    turns[[numbers[operation.sides[0][0]] for operation in operations]] = np.arange(len(operations))
    needs = [*((part, (first,)) for part, first in rules.arcs.tolist()), *rules.any_of]
    for part, choices in needs:
        in_time = turns[part] == np.inf or turns[list(choices)].min() < turns[part]
        demand(in_time, f"{show(product.names[part])} comes out before a part that it needs.")
    demand((turns[rules.must] < np.inf).all(), "A required part stays in.")
    return np.asarray(turns < np.inf)


def _arcs_of(product: Product, operations: list[Operation]) -> list[int]:
    """The path through the states that does these operations and then stops."""
    states, state, arcs = product_states(product), 0, []
    for step, operation in enumerate(operations, 1):
        joints = sum(1 << k for k, name in enumerate(product.joints) if name in operation.joints)
        onward = np.arange(*np.searchsorted(states.tails, np.array([state, state + 1], np.uint32)))
        onward = onward[states.cut[states.heads[onward]] == states.cut[state] | joints]
        demand(len(onward), f"Operation {step} cannot be done at that point.")
        arcs.append(int(onward[0]))
        state = int(states.heads[onward[0]])
    demand(state in states.stops, "Stopping cannot be done at that point.")
    return [*arcs, len(states.heads) + int(np.searchsorted(states.stops, state))]
