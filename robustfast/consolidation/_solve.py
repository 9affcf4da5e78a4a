"""The most full batches."""

from robustfast._budget import Budget, Progress, interruptible
from robustfast._inputs import one_of
from robustfast.consolidation._auto import solve_auto
from robustfast.consolidation._best import Best
from robustfast.consolidation._book import OrderBook
from robustfast.consolidation._milp import solve_milp
from robustfast.consolidation._plan import BatchPlan, describe_plan
from robustfast.consolidation._tree import POLICIES, Forests
from robustfast.errors import InputError
from robustfast_kernels.arrays import freeze
from robustfast_kernels.consolidation.book import usable_pairs
from robustfast_kernels.consolidation.first_fit import first_fit
from robustfast_kernels.consolidation.myung import myung

METHODS = ("auto", "myung", "tree", "first-fit", "milp")


def consolidate_orders(
    book: OrderBook,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    policy: str = "SD-SW",
) -> BatchPlan:
    """The most full batches, each from one order or from two compatible ones.

    ``"auto"`` is never worse than the other heuristics, which take near-linear time: Myung's
    1/3-approximation, Park et al.'s (2008) forest under the connecting ``policy``, and first fit.

    >>> consolidate_orders(OrderBook([0.7, 0.1, 2.5], [(0, 1)], batch_size=0.8))
    BatchPlan(count=4, upper_bound=4, optimal=True, method='auto')
    """
    if not isinstance(book, OrderBook):
        raise InputError(f"Expected an OrderBook, not {type(book).__name__}.")
    one_of(method, METHODS, "method")
    one_of(policy, POLICIES, "policy")
    best = Best(book._book, Budget(time_limit, seed, progress, 5e8 + 3000 * len(book)))
    proved: list[int] = []

    def solve() -> None:
        if method == "auto":
            solve_auto(best)
        elif method == "tree":
            best.adopt(Forests(freeze(usable_pairs(best.book))).plan(policy))
        else:
            best.adopt((first_fit if method == "first-fit" else myung)(best.book))
        if method == "milp" and len((usable := freeze(usable_pairs(best.book))).neighbours):
            plans, bound = solve_milp(usable, best.budget.seconds)
            for plan in plans:
                best.offer(plan)
            if bound is not None and bound >= best.counts.sum():
                proved.append(bound)

    def conclude() -> BatchPlan:
        return describe_plan(book, best.mixed, min([int(best.bounds.sum()), *proved]), method)

    return interruptible(solve, conclude)
