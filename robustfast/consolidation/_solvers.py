"""What can be done with an order book."""

from robustfast._core.dispatch import Solver
from robustfast.consolidation._result import BatchPlan
from robustfast.consolidation._solve import consolidate_orders
from robustfast.consolidation._summary import summarise_batches
from robustfast.consolidation._verify import verify_batches

SOLVERS = (Solver(consolidate_orders, BatchPlan, verify_batches, summarise_batches, "batches"),)
