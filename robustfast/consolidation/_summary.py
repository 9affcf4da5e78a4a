"""A plan of batches, in words."""

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, quality, span
from robustfast.consolidation._problem import OrderBook
from robustfast.consolidation._result import BatchPlan


def summarise_batches(book: OrderBook, plan: BatchPlan) -> Blocks:
    bound = f"upper bound {plan.upper_bound:,}"
    size = span(plan.batch_size, unit=book.unit)
    yield f"Full batches of {size}: {plan.count:,} ({quality(plan, bound)})"
    yield f"Of those: {plan.count - len(plan.mixed):,} single, {len(plan.mixed):,} mixed"
    yield f"Left over: {span(float(plan.leftover.sum()), unit=book.unit)}"
    yield f"Grouping ratio: {plan.grouping_ratio:.1%}"
    yield table_of(plan)
