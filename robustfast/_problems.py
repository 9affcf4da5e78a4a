"""What can be done with a problem of any kind."""

import pkgutil
from typing import Any, NamedTuple

import robustfast as rf
from robustfast.errors import InputError, VerificationError


class _Kind(NamedTuple):
    solver: str
    result: str
    verifier: str


_KINDS = {
    "IntervalGraph": _Kind("minmax_regret_path", "RegretPath", "paths._verify:verify_path"),
    "Project": _Kind("robust_critical_path", "CriticalPath", "paths._verify:verify_chain"),
    "Product": _Kind("plan_disassembly", "DisassemblyPlan", "paths._verify:verify_disassembly"),
    "OrderBook": _Kind("consolidate_orders", "BatchPlan", "consolidation._verify:verify_batches"),
    "Jobs": _Kind("level_workforce", "Schedule", "workforce._verify:verify_schedule"),
}


def kind_of(problem: Any) -> str:
    """The name of the problem's public class. Going by name loads no other problem's kernels."""
    for kind in type(problem).__mro__:
        if kind.__name__ in _KINDS and kind is getattr(rf, kind.__name__):
            return str(kind.__name__)
    raise InputError(f"Expected one of {', '.join(_KINDS)}, not {type(problem).__name__}.")


def solver_for(problem: Any) -> Any:
    return getattr(rf, _KINDS[kind_of(problem)].solver)


def check_pair(problem: Any, result: Any) -> str:
    """The problem's kind, if ``result`` is of the class that its solver returns."""
    kind = kind_of(problem)
    if not isinstance(result, getattr(rf, expected := _KINDS[kind].result)):
        raise VerificationError(f"Expected a {expected} for {kind}, not {type(result).__name__}.")
    return kind


def verify(problem: Any, result: Any) -> None:
    """Work out the result's feasibility and value afresh; raise `VerificationError` if wrong.

    It checks that ``gap`` and ``optimal`` agree with the bound, but does not prove the bound again.

    >>> book = rf.OrderBook([6, 4], [(0, 1)], batch_size=10)
    >>> verify(book, rf.consolidate_orders(book))
    """
    if kind_of(problem) == "IntervalGraph" and isinstance(result, rf.MaxRegret):
        verifier = "paths._verify:verify_regret"
    else:
        verifier = _KINDS[check_pair(problem, result)].verifier
    pkgutil.resolve_name(f"robustfast.{verifier}")(problem, result)
