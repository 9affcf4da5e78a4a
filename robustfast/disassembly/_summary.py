"""A disassembly plan, in words."""

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, listed, span
from robustfast.disassembly._problem import Product
from robustfast.disassembly._result import DisassemblyPlan
from robustfast.paths import regret_line
from robustfast_kernels.disassembly.states import MOST_BITS


def summarise_plan(product: Product, plan: DisassemblyPlan) -> Blocks:
    considered = f" ({plan.states:,} states considered)" * bool(plan.states)
    yield f"Operations: {len(plan.operations)}, then stop{considered}"
    yield f"Recovered: {listed(plan.recovered, most=MOST_BITS) or 'nothing'}"
    whole = "; ".join(listed(parts, " + ", MOST_BITS) for parts in plan.remaining)
    yield f"Left whole: {whole or 'nothing'}"
    yield f"Profit: {span(*plan.profit_range)}"
    yield regret_line(plan)
    if plan.unknowns == "per-arc":
        yield "That takes each operation in each state for an unknown of its own."
    own, rival = set(plan.recovered), dict.fromkeys(plan.rival_recovered)
    more, fewer = [k for k in rival if k not in own], [k for k in plan.recovered if k not in rival]
    differences = [f"also frees {listed(more)}"] * bool(more) + [f"leaves {listed(fewer)}"] * bool(
        fewer
    )
    if differences:
        yield f"The worst-case rival {', and '.join(differences)}."
    yield {name: cells for name, cells in table_of(plan).items() if name != "leaves"}
