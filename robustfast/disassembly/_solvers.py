"""What can be done with a product."""

from robustfast._core.dispatch import Solver
from robustfast.disassembly._result import DisassemblyPlan
from robustfast.disassembly._solve import plan_disassembly
from robustfast.disassembly._summary import summarise_plan
from robustfast.disassembly._verify import verify_disassembly

SOLVERS = (
    Solver(plan_disassembly, DisassemblyPlan, verify_disassembly, summarise_plan, "disassembly"),
)
