"""What can be done with an order book."""

from robustfast._core.dispatch import Solver
from robustfast.consolidation._result import BatchPlan, CoverPlan
from robustfast.consolidation._solve import consolidate_orders, cover_orders
from robustfast.consolidation._summary import summarise_batches, summarise_cover
from robustfast.consolidation._verify import verify_batches, verify_cover

SOLVERS = (
    Solver(consolidate_orders, BatchPlan, verify_batches, summarise_batches, "batches"),
    Solver(cover_orders, CoverPlan, verify_cover, summarise_cover, "batches"),
)
