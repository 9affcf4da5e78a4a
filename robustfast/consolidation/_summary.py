"""A plan of batches, in words."""

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, quality, span
from robustfast.consolidation._problem import OrderBook
from robustfast.consolidation._result import BatchPlan, CoverPlan


def summarise_batches(book: OrderBook, plan: BatchPlan) -> Blocks:
    bound = f"upper bound {plan.upper_bound:,}"
    size = span(plan.batch_size, unit=book.unit)
    yield f"Full batches of {size}: {plan.count:,} ({quality(plan, bound)})"
    yield f"Of those: {plan.count - len(plan.mixed):,} single, {len(plan.mixed):,} mixed"
    yield f"Left over: {span(float(plan.leftover.sum()), unit=book.unit)}"
    if plan.shortfall is not None:
        short = counted(int((plan.shortfall > 0).sum()), "order")
        total = span(float(plan.shortfall.sum()), unit=book.unit)
        yield f"Short of the least quantity: {short}, by {total}"
    yield f"Grouping ratio: {plan.grouping_ratio:.1%}"
    yield table_of(plan)


def summarise_cover(book: OrderBook, plan: CoverPlan) -> Blocks:
    size, bound = span(plan.batch_size, unit=book.unit), f"lower bound {plan.lower_bound:,}"
    yield f"Batches of {size} to make every order: {plan.count:,} ({quality(plan, bound)})"
    mixed, alone = int(((plan.mixed >= 0).sum(axis=1) > 1).sum()), plan.count - len(plan.mixed)
    others = len(plan.mixed) - mixed
    yield f"Of those: {alone:,} single, {mixed:,} mixed, {others:,} part-filled by one order"
    share = plan.surplus / (plan.count * plan.batch_size or 1)
    yield f"Surplus: {span(float(plan.surplus), unit=book.unit)} ({share:.1%} of the batches)"
    yield table_of(plan)
