"""A disassembly plan, in words."""

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, listed, span
from robustfast.disassembly._problem import Product
from robustfast.disassembly._result import DisassemblyPlan
from robustfast.paths import regret_line


def summarise_plan(product: Product, plan: DisassemblyPlan) -> Blocks:
    every = len(product.parts)
    yield f"Operations: {len(plan.operations)}, then stop ({plan.states:,} states considered)"
    yield f"Recovered: {listed(plan.recovered, most=every) or 'nothing'}"
    whole = "; ".join(listed(parts, " + ", every) for parts in plan.remaining)
    yield f"Left whole: {whole or 'nothing'}"
    yield f"Profit: {span(*plan.profit_range)}"
    yield regret_line(plan)
    yield {name: cells for name, cells in table_of(plan).items() if name != "leaves"}
