"""The most full batches."""

import math

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import one_of
from robustfast.consolidation._auto import solve_auto
from robustfast.consolidation._incumbent import Incumbent
from robustfast.consolidation._methods import BatchMethod, Policy
from robustfast.consolidation._milp import solve_milp
from robustfast.consolidation._problem import OrderBook, book_arrays
from robustfast.consolidation._result import BatchPlan, describe_plan
from robustfast.consolidation._tree import Forests
from robustfast_kernels.consolidation.book import usable_pairs
from robustfast_kernels.consolidation.first_fit import first_fit
from robustfast_kernels.consolidation.myung import myung
from robustfast_kernels.runtime.arrays import freeze

_EFFORT, _EFFORT_AN_ORDER = 5e8, 3000
"""The default effort in steps: about half a second, and one run of annealing at any size."""


def consolidate_orders(
    book: OrderBook,
    method: BatchMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    policy: Policy = "SD-SW",
) -> BatchPlan:
    """Make the most full batches, each from one order or from two compatible ones.

    Parameters
    ----------
    book : OrderBook
        The orders and their pairs.
    method : {"auto", "myung", "tree", "first-fit", "milp"}
        ``"auto"`` is never worse than the three heuristics, which are Myung's 1/3-approximation
        [1]_, the forest of Park et al. [2]_, and first fit. ``"milp"`` asks HiGHS.
    time_limit : float, optional
        The seconds after which to stop, if there is no proof by then. Without it, ``"auto"`` spends
        a fixed effort.
    seed : int
        For the random search. Without a time limit, one seed gives one plan.
    progress : callable, optional
        It is called now and then with the best count and the bound.
    policy : str
        How ``"tree"`` ranks the pairs that connect its forest: by Smallest or Biggest Degree and
        Weight, in either order, as in ``"SD-SW"``. ``"MaxST"`` takes the heaviest spanning forest
        alone.

    Returns
    -------
    BatchPlan

    Notes
    -----
    The problem is NP-hard. The heuristics take near-linear time. The default effort is about half a
    second and grows linearly with the orders, but a small book that is hard to prove may take a
    few.

    References
    ----------
    .. [1] Myung, A 1/3-Approximation Algorithm for the Order Consolidation Problem.
    .. [2] Park et al. (2008), on a heuristic for order consolidation.

    Examples
    --------
    >>> consolidate_orders(OrderBook([0.7, 0.1, 2.5], [(0, 1)], batch_size=0.8))
    BatchPlan(count=4, upper_bound=4, optimal=True, method='auto')
    """
    one_of(method, BatchMethod, "method")
    one_of(policy, Policy, "policy")
    arrays = book_arrays(book)
    best = Incumbent(
        arrays, Budget(time_limit, seed, progress, _EFFORT + _EFFORT_AN_ORDER * len(book))
    )
    peer_bound = math.inf

    def solve() -> None:
        nonlocal peer_bound
        if method == "auto":
            solve_auto(best)
        elif method == "tree":
            best.offer(Forests(freeze(usable_pairs(arrays))).plan(policy))
        else:
            best.offer((first_fit if method == "first-fit" else myung)(arrays))
        if method == "milp":
            peer_bound = solve_milp(best)

    def conclude() -> BatchPlan:
        return describe_plan(book, best.mixed, int(min(best.proved_bound(), peer_bound)), method)

    return interruptible(solve, conclude)
