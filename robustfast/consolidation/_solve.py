"""The most full batches, and the fewest batches that make everything."""

import math
from collections.abc import Callable
from typing import TypeVar, get_args

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import demand_kind, one_of
from robustfast._core.options import option
from robustfast.consolidation._auto import solve_auto
from robustfast.consolidation._describe import describe_cover, describe_plan
from robustfast.consolidation._general import GeneralSearch, default_effort
from robustfast.consolidation._incumbent import Incumbent
from robustfast.consolidation._methods import BatchMethod, CoverMethod, Policy
from robustfast.consolidation._milp import solve_milp
from robustfast.consolidation._problem import OrderBook, book_arrays, book_rules
from robustfast.consolidation._result import BatchPlan, CoverPlan
from robustfast.consolidation._shares import from_mixed
from robustfast.consolidation._tree import Forests
from robustfast.errors import InputError
from robustfast_kernels.consolidation.book import usable_pairs
from robustfast_kernels.consolidation.first_fit import first_fit
from robustfast_kernels.consolidation.myung import myung
from robustfast_kernels.runtime.arrays import freeze

_FEW = 100
"""So few orders gain nothing from rules over listed pairs."""

_Plan = TypeVar("_Plan", BatchPlan, CoverPlan)


def consolidate_orders(
    book: OrderBook,
    method: BatchMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    policy: Policy = "SD-SW",
) -> BatchPlan:
    """Make the most full batches, each from one order or from several compatible ones.

    Parameters
    ----------
    book : OrderBook
        The orders and their pairs.
    method : {"auto", "myung", "tree", "first-fit", "milp"}
        ``"auto"`` is never worse than the three heuristics, which are Myung's 1/3-approximation
        [1]_, the forest of Park et al. [2]_, and first fit. ``"milp"`` asks HiGHS. Only
        ``"auto"`` takes a book whose ``max_orders`` is not 2, or whose pairs are too many to list.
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
    budget = Budget(
        time_limit, seed, progress, default_effort(demand_kind(book, OrderBook, "an OrderBook"))
    )
    if method == "auto" and (book.max_orders != 2 or (len(book) > _FEW and book_rules(book))):
        return _solve_any(book, False, budget, describe_plan)
    if book.max_orders != 2:
        raise InputError(
            f'The method "{method}" is for two orders a batch, but {option("max_orders")} is '
            f'{book.max_orders}. Use "auto".'
        )
    best = Incumbent(arrays := book_arrays(book), budget)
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
        bound = int(min(best.proved_bound(), peer_bound))
        return describe_plan(book, from_mixed(best.mixed, arrays.batch), bound, method)

    return interruptible(solve, conclude)


def cover_orders(
    book: OrderBook,
    method: CoverMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> CoverPlan:
    """Make every order in full, in the fewest batches, which may be part-filled.

    Parameters
    ----------
    book : OrderBook
        The orders and their pairs or rules.
    method : {"auto"}
        The papers' methods are for the most full batches alone.
    time_limit, seed, progress : optional
        As for `consolidate_orders`.

    Returns
    -------
    CoverPlan

    Notes
    -----
    The problem is NP-hard. An order with a range gets its least quantity, and then as much more as
    there is room for in the batches.

    Examples
    --------
    >>> plan = cover_orders(OrderBook([4, 3, 12], [(0, 1), (1, 2), (0, 2)], 10, max_orders=3))
    >>> plan.count, plan.surplus, plan.optimal
    (2, 1, True)
    """
    if method != "auto" and method in get_args(BatchMethod):
        raise InputError(f'The method "{method}" makes only full batches. For a cover, use "auto".')
    one_of(method, CoverMethod, "method")
    budget = Budget(
        time_limit, seed, progress, default_effort(demand_kind(book, OrderBook, "an OrderBook"))
    )
    return _solve_any(book, True, budget, describe_cover)


def _solve_any(
    book: OrderBook, covers: bool, budget: Budget, describe: Callable[..., _Plan]
) -> _Plan:
    search = GeneralSearch(book, covers, book.max_orders, budget)
    return interruptible(
        search.solve,
        lambda: describe(book, search.best.by_position(), search.best.proved_bound(), "auto"),
    )
