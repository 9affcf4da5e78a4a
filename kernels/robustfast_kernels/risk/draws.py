"""Random durations for a block of scenarios, as shares of their ranges from 0 to 1.

Each block seeds its own generators, one for each two lanes, so blocks can be taken in any order.
They are Doty-Humphrey's SFC64, as in NumPy. A share has 23 random bits.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.risk.quantiles import FURTHEST, LEAST_ROOT, TERMS
from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import MaskArray, SingleArray, unsigned
from robustfast_kernels.runtime.jit import helper, inline
from robustfast_kernels.runtime.random import random_word
from robustfast_kernels.runtime.simd import Vector

BLOCK = 64
"""The scenarios that are worked on at once: one for each bit of a mask."""

GENERATORS = BLOCK // 2
UNIFORM = -1.0
"""The peak of a distribution that has none."""

_FRACTIONS, _ONES = 0x007FFFFF007FFFFF, 0x3F8000003F800000


class Distributions(NamedTuple):
    """What to draw. The normal fits are needed only for PERT or with a correlation."""

    peaks: SingleArray  # for each draw, its likely value as a share, or UNIFORM
    pert_fits: SingleArray  # empty where the peaks are those of triangles
    normal_fits: SingleArray
    common: float  # the correlation of any two draws' normal scores
    seed: int  # of 64 bits


@helper
def draw_block(given: Distributions, block: int, state: MaskArray, shares: SingleArray) -> None:
    """Fill ``shares`` with a vector for each draw. ``state`` is room for the generators."""
    for place in range(3 * GENERATORS):
        state[place] = random_word(given.seed, 3 * GENERATORS * block + place)
    if len(given.normal_fits) == 0:
        _draw_apart(given.peaks, state, shares)
    else:
        _draw_by_scores(given, state, shares)


@inline
def _generators(state: MaskArray) -> tuple[Vector, Vector, Vector]:
    return (
        simd.load_lanes(state, 0, GENERATORS),
        simd.load_lanes(state, GENERATORS, GENERATORS),
        simd.load_lanes(state, 2 * GENERATORS, GENERATORS),
    )


@inline
def _step(a: Vector, b: Vector, c: Vector, count: int) -> tuple[Vector, Vector, Vector, Vector]:
    """The generators' next state, and a vector of uniform numbers strictly between 0 and 1."""
    words = a + b + unsigned(count)
    uniform = simd.as_floats(words & unsigned(_FRACTIONS) | unsigned(_ONES)) - (1 - 2.0**-24)
    return b ^ (b >> 11), c + (c << 3), (c << 24 | c >> 40) + words, uniform


@helper
def _draw_apart(peaks: SingleArray, state: MaskArray, shares: SingleArray) -> None:
    a, b, c = _generators(state)
    for draw in range(len(peaks)):
        a, b, c, uniform = _step(a, b, c, draw)
        simd.store(shares, BLOCK * draw, _triangular(uniform, peaks[draw]))


@inline
def _triangular(uniform: Vector, peak: float) -> Vector:
    if peak == UNIFORM:
        return uniform
    fall = np.float32(1) - peak
    beyond = simd.multiply_add(uniform, -fall, fall)
    distance = simd.root(simd.where_above(uniform, peak, beyond, uniform * peak))
    return simd.where_above(uniform, peak, -distance + 1.0, distance)


@helper
def _draw_by_scores(given: Distributions, state: MaskArray, shares: SingleArray) -> None:
    """A Gaussian copula: each normal score has a part that is common to its scenario."""
    count, fits = len(given.peaks), given.normal_fits
    a, b, c = _generators(state)
    for draw in range(count):
        a, b, c, uniform = _step(a, b, c, draw)
        simd.store(shares, BLOCK * draw, _normal(uniform, fits))
    common = _normal(_step(a, b, c, count)[3], fits) * np.sqrt(given.common)
    own = np.sqrt(1 - given.common)
    for draw in range(count):
        score = simd.multiply_add(simd.load_lanes(shares, BLOCK * draw, BLOCK), own, common)
        place = simd.multiply_add(simd.smaller(simd.size(score), FURTHEST), 2 / FURTHEST, -1.0)
        if len(given.pert_fits):
            low = _polynomial(given.pert_fits, 2 * TERMS * draw, place)
            high = _polynomial(given.pert_fits, 2 * TERMS * draw + TERMS, place)
            share = _from_an_end(simd.where_above(score, 0.0, high, low), score)
        else:
            uniform = _from_an_end(_polynomial(fits, TERMS, place), score)
            share = _triangular(uniform, given.peaks[draw])
        simd.store(shares, BLOCK * draw, share)


@inline
def _normal(uniform: Vector, fits: SingleArray) -> Vector:
    root = uniform * simd.multiply_add(uniform, -4.0, 4.0)
    root = simd.root(simd.root(simd.root(simd.root(root))))
    place = simd.multiply_add(root, 2 / (1 - LEAST_ROOT), 1 - 2 / (1 - LEAST_ROOT))
    return simd.multiply_add(uniform, 2.0, -1.0) * _polynomial(fits, 0, place)


@inline
def _from_an_end(root: Vector, score: Vector) -> Vector:
    """The share whose distance from the end on the score's side has this 16th root."""
    for _ in range(4):
        root = root * root
    return simd.where_above(score, 0.0, -root + 1.0, root)


@inline
def _polynomial(coefficients: SingleArray, first: int, place: Vector) -> Vector:
    value = simd.multiply_add(place, coefficients[first], coefficients[first + 1])
    for term in range(2, TERMS):
        value = simd.multiply_add(value, place, coefficients[unsigned(first + term)])
    return value
