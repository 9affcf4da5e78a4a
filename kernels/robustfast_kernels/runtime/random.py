"""A random generator whose state is an explicit one-element array (Steele et al.'s SplitMix64)."""

import numpy as np

from robustfast_kernels.runtime.arrays import MaskArray, signed, unsigned
from robustfast_kernels.runtime.jit import inline

_STEP = 0x9E3779B97F4A7C15


def random_state(seed: int, stream: int = 0) -> MaskArray:
    """The state for ``seed``; searches that run side by side take different streams."""
    return np.asarray(
        np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64), np.uint64
    )


@inline
def _mixed(state: int) -> int:
    bits = (state ^ (state >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9)
    return (bits ^ (bits >> unsigned(27))) * unsigned(0x94D049BB133111EB)


@inline
def random_word(seed: int, number: int) -> int:
    """The 64 bits that the generator gives ``number`` steps after the state ``seed``."""
    bits = _mixed(unsigned(seed) + unsigned(number) * unsigned(_STEP))
    return bits ^ (bits >> unsigned(31))


@inline
def _random_bits(state: MaskArray) -> int:
    state[0] += unsigned(_STEP)
    return _mixed(state[0]) >> unsigned(32)


@inline
def random_below(state: MaskArray, count: int) -> int:
    """An integer in ``range(count)``, for ``count`` up to 2³²."""
    return signed((_random_bits(state) * unsigned(count)) >> unsigned(32))


@inline
def random_unit(state: MaskArray) -> float:
    """A float strictly between 0 and 1."""
    return (_random_bits(state) + 0.5) / 2.0**32
