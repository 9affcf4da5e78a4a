"""What can be done with a problem of any kind."""

import pkgutil
from typing import Any

import robustfast as rf
from robustfast.errors import InputError, VerificationError

_SOLVERS = {
    "IntervalGraph": "minmax_regret_path",
    "Project": "robust_critical_path",
    "Product": "plan_disassembly",
    "OrderBook": "consolidate_orders",
    "Jobs": "level_workforce",
}
_VERIFIERS = {
    ("IntervalGraph", "RegretPath"): "paths._verify.verify_path",
    ("IntervalGraph", "MaxRegret"): "paths._verify.verify_regret",
    ("Project", "CriticalPath"): "paths._verify.verify_chain",
    ("Product", "DisassemblyPlan"): "paths._verify.verify_disassembly",
    ("OrderBook", "BatchPlan"): "consolidation._verify.verify_batches",
    ("Jobs", "Schedule"): "workforce._verify.verify_schedule",
}


def kind_of(problem: Any) -> str:
    """The name of the problem's public class. Going by name loads no other problem's kernels."""
    for kind in type(problem).__mro__:
        if kind.__name__ in _SOLVERS and kind is getattr(rf, kind.__name__):
            return kind.__name__
    raise InputError(f"Expected one of {', '.join(_SOLVERS)}, not {type(problem).__name__}.")


def solver_for(problem: Any) -> Any:
    return getattr(rf, _SOLVERS[kind_of(problem)])


def verify(problem: Any, result: Any) -> None:
    """Work out the result's feasibility and value afresh; raise `VerificationError` if wrong.

    It checks that ``gap`` and ``optimal`` agree with the bound, but does not prove the bound again.

    >>> book = rf.OrderBook([6, 4], [(0, 1)], batch_size=10)
    >>> verify(book, rf.consolidate_orders(book))
    """
    kinds = kind_of(problem), type(result).__name__
    if kinds not in _VERIFIERS:
        raise VerificationError(f"{kinds[1]} is no solver's result for {kinds[0]}.")
    pkgutil.resolve_name(f"robustfast.{_VERIFIERS[kinds]}")(problem, result)
