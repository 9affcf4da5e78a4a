"""Fast solvers, with bounds, for min-max regret paths, order consolidation and workforce levelling.

The names here are the whole public API. Each is imported on first use, so that ``import
robustfast`` loads neither NumPy nor numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

from robustfast.errors import BatchError, CycleError, InputError, Interrupted, VerificationError

__version__ = "0.1.0"

_HOMES = {
    "IntervalGraph": "paths._graph",
    "LongestPath": "paths._results",
    "MaxRegret": "paths._results",
    "RegretPath": "paths._results",
    "longest_path": "paths._evaluate",
    "max_regret": "paths._evaluate",
    "minmax_regret_path": "paths._solve",
}


def __getattr__(name: str) -> Any:
    if name == "generate":
        return importlib.import_module("robustfast.generate")
    if name not in _HOMES:
        raise AttributeError(f"module 'robustfast' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"robustfast.{_HOMES[name]}"), name)
    return value
