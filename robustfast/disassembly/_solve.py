"""The disassembly plan of least regret."""

import math
from functools import partial
from typing import Any, get_args

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import one_of, real_number
from robustfast._core.options import option
from robustfast._core.result import is_sound, relative_gap
from robustfast.disassembly._choices import BestPlans
from robustfast.disassembly._describe import removal_fields, state_fields
from robustfast.disassembly._methods import SharedMethod, UnknownsModel
from robustfast.disassembly._precedence import Precedence, PrecedenceSearch
from robustfast.disassembly._problem import Product, precedence_of, product_states, product_unknowns
from robustfast.disassembly._result import DisassemblyPlan
from robustfast.disassembly._shared import SharedSearch
from robustfast.disassembly._units import Answer, Profits
from robustfast.errors import InputError
from robustfast.paths import PathMethod, RegretPath, bound_fields, minmax_regret_path, solve_as_path

_EFFORT = 2e9
"""The steps of the default effort: about two seconds."""

IN_DOUBT = "The search for the worst rival was cut short, so the regret is an upper limit."


def plan_disassembly(
    product: Product,
    method: PathMethod = "auto",
    *,
    unknowns: UnknownsModel | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    memory_limit: float = 2e9,
    k: int = 100,
) -> DisassemblyPlan:
    """Find the disassembly plan whose profit can be beaten by least.

    Parameters
    ----------
    product : Product
        The product to take apart.
    method, time_limit, seed, progress, memory_limit, k : optional
        As for `minmax_regret_path`. The time limit starts once the states are listed.
    unknowns : {"shared", "per-arc"}, optional
        With ``"shared"``, each value and each cost is one unknown number, the same for a plan and
        its rival. With ``"per-arc"``, one operation in two states is two unknowns, as Kang (2009)
        has it. The default is ``"shared"`` for ``"auto"`` and ``"exact"``, and for a product that
        is given by precedence. Of the other methods, only ``"midpoint"`` can take it.

    Returns
    -------
    DisassemblyPlan

    Notes
    -----
    The states can grow exponentially with the joints, and the search takes about as long as listing
    them. A product that is given by precedence has no states. The problem is NP-hard either way.

    Examples
    --------
    >>> jar = Product({"lid": (1, 2), "jar": (3, 6)}, {"thread": ("lid", "jar", (1, 3))})
    >>> plan_disassembly(jar).recovered
    ['lid', 'jar']
    """
    precedence = precedence_of(product)
    one_of(method, PathMethod, "method")
    if unknowns is None:
        unknowns = "shared" if precedence or method in ("auto", "exact") else "per-arc"
    one_of(unknowns, UnknownsModel, "unknowns")
    if precedence and (unknowns == "per-arc" or method not in get_args(SharedMethod)):
        asked = option("unknowns", unknowns) if unknowns == "per-arc" else f'The method "{method}"'
        raise InputError(f"{asked} needs a product with joints, and this one has only precedence.")
    if unknowns == "per-arc":
        limits: Any = {"time_limit": time_limit, "memory_limit": memory_limit, "k": k}
        graph = product_states(product).graph
        solve = partial(minmax_regret_path, graph, "max", method, seed=seed, progress=progress)
        return solve_as_path(partial(solve, **limits), partial(_from_path, product))
    if method not in get_args(SharedMethod):
        raise InputError(f'The method "{method}" needs {option("unknowns", "per-arc")}.')
    memory = real_number(memory_limit, "memory_limit")
    if precedence is None:
        product_unknowns(product)
    budget = Budget(time_limit, seed, progress, math.inf if method == "exact" else _EFFORT)
    if precedence is None:
        return _on_states(product, method, budget, memory)
    return _by_precedence(precedence, method, budget, memory)


def _from_path(product: Product, path: RegretPath) -> DisassemblyPlan:
    fields = state_fields(product, path.arcs[:-1].tolist(), path.alternative[:-1].tolist())
    return DisassemblyPlan(**fields, profit_range=path.length_range, **bound_fields(path))


def _on_states(product: Product, method: str, budget: Budget, memory: float) -> DisassemblyPlan:
    unknowns = product_unknowns(product)
    search = SharedSearch(unknowns, budget)

    def conclude() -> DisassemblyPlan:
        fields = state_fields(product, search.plan.arcs, search.rival.arcs)
        return _as_plan(fields, unknowns.profits, search.answer(), method)

    if method == "midpoint":
        return conclude()
    return interruptible(partial(search.solve, memory), conclude)


def _by_precedence(
    product: Precedence, method: str, budget: Budget, memory: float
) -> DisassemblyPlan:
    def described(answer: Answer) -> DisassemblyPlan:
        fields = removal_fields(product, answer.plan, answer.rival)
        return _as_plan(fields, product.profits, answer, method)

    if method == "midpoint":
        return described(BestPlans(budget).at_midpoints(product.rules, *product.profits.in_units()))
    search = PrecedenceSearch(product, budget)
    return interruptible(lambda: search.solve(memory), lambda: described(search.answer()))


def _as_plan(
    fields: dict[str, Any], profits: Profits, answer: Answer, method: str
) -> DisassemblyPlan:
    regret = max(profits.lead(answer.rival, answer.plan), 0.0) + answer.doubt / profits.scale
    most = answer.regret + answer.doubt
    bound = answer.bound if is_sound(answer.bound, most) else 0
    lower_bound = regret if bound >= most else min(max(bound, 0) / profits.scale, regret)
    gap = relative_gap(regret, lower_bound)
    return DisassemblyPlan(
        **fields,
        profit_range=profits.of(answer.plan),
        regret=regret,
        lower_bound=lower_bound if gap else regret,
        unknowns="shared",
        notes=[IN_DOUBT] * (answer.doubt > 0),
        method=method,
        gap=gap,
        optimal=gap == 0,
    )
