"""The subgradient method that both Lagrangian bounds use to improve their prices."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper

_STATE = record(bound=np.float64, step=np.float64, stalled=np.int64)

# The usual rule for subgradient steps (Held, Wolfe and Crowder, 1974): halve the step after some
# rounds without a gain, and stop after eight halvings. Momentum damps the zigzag.
_PATIENCE, _LEAST_STEP, _MOMENTUM = 20, 0.004, 0.7


class Pricing(NamedTuple):
    state: RecordArray
    prices: FloatArray  # for each order
    direction: FloatArray  # the caller adds how far each order is overused


def new_pricing(prices: FloatArray) -> Pricing:
    return Pricing(np.array([(np.inf, 1.0, 0)], _STATE), prices, np.zeros(len(prices)))


@helper
def move_prices(pricing: Pricing, bound: float, count: int) -> bool:
    """Take the bound at the current prices, and step towards ``count``, the best plan's.

    True when more steps will not help.
    """
    state, prices, direction = pricing.state[0], pricing.prices, pricing.direction
    state.stalled = 0 if bound < state.bound - 1e-3 else state.stalled + 1
    state.bound = min(state.bound, bound)
    if state.stalled == _PATIENCE:
        state.step, state.stalled = state.step / 2, 0
    length = 1e-9
    for order in range(len(prices)):
        if prices[order] == 0:
            direction[order] = max(direction[order], 0.0)
        length += direction[order] ** 2
    step = state.step * (bound - count) / length
    for order in range(len(prices)):
        prices[order] = max(prices[order] + min(step * direction[order], 1.0), 0.0)
        direction[order] *= _MOMENTUM
    return state.bound < count + 0.999 or state.step < _LEAST_STEP
