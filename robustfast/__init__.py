"""Fast solvers, with bounds, for min-max regret paths, order consolidation and workforce levelling.

The names here are the whole public API. Each is imported on first use, so that ``import
robustfast`` loads neither NumPy nor numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

from robustfast.errors import BatchError, CycleError, InputError, Interrupted, VerificationError
from robustfast.plot import plot

if TYPE_CHECKING:
    from robustfast import generate
    from robustfast._problems import verify
    from robustfast.consolidation._book import OrderBook
    from robustfast.consolidation._plan import BatchPlan
    from robustfast.consolidation._solve import consolidate_orders
    from robustfast.io._graphs import read_graph
    from robustfast.io._jobs import read_jobs
    from robustfast.io._orders import read_orders
    from robustfast.io._products import read_product
    from robustfast.io._projects import read_project
    from robustfast.parallel import solve_many
    from robustfast.paths._critical import CriticalPath, robust_critical_path
    from robustfast.paths._disassembly import DisassemblyPlan, Operation, plan_disassembly
    from robustfast.paths._evaluate import longest_path, max_regret
    from robustfast.paths._graph import IntervalGraph
    from robustfast.paths._links import Link
    from robustfast.paths._product import Product
    from robustfast.paths._project import Project
    from robustfast.paths._results import LongestPath, MaxRegret, RegretPath
    from robustfast.paths._solve import minmax_regret_path
    from robustfast.workforce._bounds import WorkforceBound, workforce_lower_bound
    from robustfast.workforce._calendar import Calendar
    from robustfast.workforce._jobs import Jobs
    from robustfast.workforce._schedule import Schedule
    from robustfast.workforce._solve import level_workforce

__version__ = "0.1.0"

__all__ = [
    "BatchError",
    "BatchPlan",
    "Calendar",
    "CriticalPath",
    "CycleError",
    "DisassemblyPlan",
    "InputError",
    "Interrupted",
    "IntervalGraph",
    "Jobs",
    "Link",
    "LongestPath",
    "MaxRegret",
    "Operation",
    "OrderBook",
    "Product",
    "Project",
    "RegretPath",
    "Schedule",
    "VerificationError",
    "WorkforceBound",
    "consolidate_orders",
    "generate",
    "level_workforce",
    "longest_path",
    "max_regret",
    "minmax_regret_path",
    "plan_disassembly",
    "plot",
    "read_graph",
    "read_jobs",
    "read_orders",
    "read_product",
    "read_project",
    "robust_critical_path",
    "solve_many",
    "verify",
    "workforce_lower_bound",
]

_HOMES = {
    "IntervalGraph": "paths._graph",
    "LongestPath": "paths._results",
    "MaxRegret": "paths._results",
    "RegretPath": "paths._results",
    "longest_path": "paths._evaluate",
    "max_regret": "paths._evaluate",
    "minmax_regret_path": "paths._solve",
    "Link": "paths._links",
    "Project": "paths._project",
    "CriticalPath": "paths._critical",
    "robust_critical_path": "paths._critical",
    "Product": "paths._product",
    "DisassemblyPlan": "paths._disassembly",
    "Operation": "paths._disassembly",
    "plan_disassembly": "paths._disassembly",
    "OrderBook": "consolidation._book",
    "BatchPlan": "consolidation._plan",
    "consolidate_orders": "consolidation._solve",
    "Jobs": "workforce._jobs",
    "Calendar": "workforce._calendar",
    "Schedule": "workforce._schedule",
    "WorkforceBound": "workforce._bounds",
    "workforce_lower_bound": "workforce._bounds",
    "level_workforce": "workforce._solve",
    "read_graph": "io._graphs",
    "read_project": "io._projects",
    "read_product": "io._products",
    "read_orders": "io._orders",
    "read_jobs": "io._jobs",
    "verify": "_problems",
    "solve_many": "parallel",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "generate":
            return importlib.import_module("robustfast.generate")
        if name not in _HOMES:
            raise AttributeError(f"module 'robustfast' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"robustfast.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
