"""Edge weights, and whether float64 adds them as Python would."""

import itertools
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, freeze

# Narrower NumPy types round or wrap in their own ways.
_INTEGERS, _FLOATS = {int, bool, np.int64}, {float, np.float64}
_VALUES = operator.methodcaller("values")


class Weights(NamedTuple):
    values: FloatArray
    kind: type | None  # of every sum, if that is a plain int or a plain float
    originals: list[Any]  # where there is no such kind
    is_negative: bool


def read_weights(
    around: list[Any], weight: Any, default: Any, of_parallel: Callable[..., Any] | None
) -> Weights | str:
    """The weights of each node's edges, or the reason to decline them."""
    edges = itertools.chain.from_iterable(map(_VALUES, around))
    if of_parallel is None:
        every = [data.get(weight, default) for data in edges]
    else:
        groups = [[data.get(weight, default) for data in own.values()] for own in edges]
        every = list(itertools.chain.from_iterable(groups))
    kinds = set(map(type, every))
    for kind in kinds - _INTEGERS - _FLOATS:
        return f"float64 cannot stand in for weights of type {kind.__name__}"
    try:
        with np.errstate(over="ignore"):
            total = np.abs(values := np.fromiter(every, np.float64, len(every))).sum()
    except OverflowError:
        total = np.inf
    # A search from both ends may count an edge twice.
    if not total < (2**52 if kinds & _INTEGERS else 1e300):
        return "the weights are not finite, or too large for float64 to add exactly"
    if of_parallel is not None:
        values = np.fromiter(every := list(map(of_parallel, groups)), np.float64, len(groups))
    plain = float if kinds == {float} else int if kinds <= {int, bool} else None
    return Weights(freeze(values), plain, [] if plain else every, bool(values.min(initial=0) < 0))
