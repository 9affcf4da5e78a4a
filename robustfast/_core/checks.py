"""What the checks behind `verify` are written with."""

from typing import Any, get_args

import numpy as np

from robustfast._core.result import TOLERANCE, Solution, plain, relative_gap
from robustfast.errors import VerificationError


def demand(holds: Any, complaint: str) -> None:
    if not holds:
        raise VerificationError(complaint)


def demand_close(claimed: Any, actual: Any, field: str, scale: float = 0.0) -> None:
    """``scale`` is the size of the terms that were summed, where they may cancel."""
    same = np.shape(claimed) == np.shape(actual)
    if not (same and np.allclose(claimed, actual, rtol=TOLERANCE, atol=1e-13 * scale)):
        raise VerificationError(f"{field} is given as {claimed}, but works out as {actual}.")


def demand_fields(result: object, **actual: Any) -> None:
    """Each field must be as given. A list passes for a tuple, as in a result saved as JSON."""
    for field, value in actual.items():
        if plain(claimed := getattr(result, field)) != plain(value):
            raise VerificationError(
                f"{field} is given as {claimed!s:.200}, but works out as {value!s:.200}."
            )


def demand_solution(solution: Solution, methods: Any, gap: float) -> None:
    """Check the fields that all solutions have. ``methods`` is the solver's `Literal`."""
    demand(solution.method in get_args(methods), f"There is no method {solution.method!r}.")
    demand(solution.interrupted in (True, False), "interrupted must be true or false.")
    demand(solution.optimal == (gap == 0), "optimal does not match the value and the bound.")
    demand_close(solution.gap, gap, "gap")


def demand_lower_bound(solution: Solution, methods: Any, bound: float, value: float) -> None:
    gap = relative_gap(bound, value)
    demand(bound <= value or gap == 0, "The bound is on the wrong side of the value.")
    demand_solution(solution, methods, gap)
