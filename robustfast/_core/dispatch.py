"""Finding what to do with a problem of any kind.

Each problem's package lists its solvers as ``SOLVERS``, the default first. `verify`, `plot`,
`solve_many` and the summaries all go by that list. It is found from the problem's class, so no
other problem's kernels are loaded.
"""

import importlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from robustfast._core.frozen import Frozen
from robustfast._core.result import Result
from robustfast._core.summary import Blocks
from robustfast.errors import InputError, VerificationError


class Problem(Frozen):
    """The base of the classes that solvers take."""


_Problem = TypeVar("_Problem", bound=Problem)


def as_kind(kind: type[_Problem], problem: Problem) -> _Problem:
    """The problem that a reader built, as an instance of the subclass that was asked for."""
    copy = kind.__new__(kind)
    vars(copy).update(vars(problem))
    return copy


class Solver(NamedTuple):
    """A function that solves a problem, and what can be done with its result."""

    solve: Callable[..., Result]
    result: type[Result]
    check: Callable[[Any, Any], None]
    summary: Callable[[Any, Any], Blocks] | None = None
    picture: str | None = None  # the module of `robustfast.plotting` that draws it


def solvers_for(problem: object) -> Sequence[Solver]:
    for kind in type(problem).__mro__:
        if Problem in kind.__bases__:
            package = importlib.import_module(kind.__module__.rpartition(".")[0])
            return tuple(package.SOLVERS)
    raise InputError(
        f"Expected a problem, such as a Project or Jobs, not {type(problem).__name__}."
    )


def solver_of(problem: object, result: object) -> Solver:
    """The solver that gives results of this class for this problem."""
    solvers = solvers_for(problem)
    for solver in solvers:
        if isinstance(result, solver.result):
            return solver
    expected = " or a ".join(solver.result.__name__ for solver in solvers)
    raise VerificationError(
        f"Expected a {expected} for {type(problem).__name__}, not {type(result).__name__}."
    )


def verify(problem: Problem, result: Result) -> None:
    """Check every field of a result against its problem.

    Parameters
    ----------
    problem : IntervalGraph, Project, Product, OrderBook or Jobs
        The problem that was solved.
    result : Result
        What a solver returned for it.

    Raises
    ------
    VerificationError
        If a field is wrong. The message names it.

    Notes
    -----
    The answer's feasibility and value are worked out afresh, in a few passes over the problem.
    ``gap`` and ``optimal`` must agree with the bound, but the bound is not proved again.
    ``method`` and ``interrupted`` tell how a result came about, so only their form is checked.

    Examples
    --------
    >>> import robustfast as rf
    >>> book = rf.OrderBook([6, 4], [(0, 1)], batch_size=10)
    >>> verify(book, rf.consolidate_orders(book))
    """
    check = solver_of(problem, result).check
    try:
        check(problem, result)
    except VerificationError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"The result does not fit the problem: {error}") from error
