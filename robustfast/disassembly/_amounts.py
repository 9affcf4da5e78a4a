"""Checking the pieces that a product is described by."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from robustfast._core.faults import show
from robustfast._core.inputs import LARGEST
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray

Amount: TypeAlias = float | Sequence[float]


def as_list(names: Any) -> list[Any]:
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def as_items(given: Any, count: int, place: str, what: str) -> list[Any]:
    if len(items := as_list(given)) != count:
        raise InputError(f"{place}: it must list {what}.")
    return items


def as_mapping(given: Any, field: str) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{field} must be a mapping, not {type(given).__name__}.")
    return given or {}


def interval(amount: Any, place: str) -> FloatArray:
    ends = as_list(amount)
    real = all(isinstance(end, numbers.Real) and not isinstance(end, bool) for end in ends)
    if not (real and len(ends) in (1, 2) and all(abs(end) <= LARGEST / 1e4 for end in ends)):
        raise InputError(f"{place} is {show(amount)}, but must be a finite number or two.")
    if ends[0] > ends[-1]:
        raise InputError(f"{place} has its lower end, {ends[0]}, above its upper, {ends[-1]}.")
    return np.array([ends[0], ends[-1]], np.float64)
