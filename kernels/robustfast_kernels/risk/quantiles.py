"""Polynomials for the quantile functions that vector instructions do not have.

A function that falls like the normal tail has a gentle 16th root, which a short polynomial fits.
Four squarings then undo the root. Coefficients go from the highest power down.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from robustfast_kernels.runtime.arrays import FloatArray, SingleArray, freeze

TERMS = 10
"""With this many, the error of each fit is near that of 32-bit arithmetic."""

FURTHEST = 5.5
"""The normal scores that are told apart: one in 26 million lies further out."""

LEAST_ROOT = 0.38
"""Below the 16th root of 4u(1 - u), for any uniform number u that is drawn."""

_PEAK_TERMS = 14
_POINTS = chebyshev.chebpts1(4 * TERMS)


def _fit(values: FloatArray) -> Any:
    """The polynomials on -1 to 1 through each column of values at `_POINTS`."""
    return np.polynomial.polynomial.polyfit(_POINTS, values, TERMS - 1)[::-1]


def _tail_fit(distance: Callable[[Any], Any]) -> FloatArray:
    """The fit by a score's size, where ``distance`` is a function of the chance of a larger one."""
    from scipy.special import ndtr

    return _fit(distance(ndtr(-FURTHEST * (_POINTS + 1) / 2)) ** (1 / 16))


@cache
def normal_fits() -> SingleArray:
    """Two polynomials: from a uniform number to its normal score, and from a score to its tail."""
    from scipy.special import erfinv

    roots = LEAST_ROOT + (1 - LEAST_ROOT) * (_POINTS + 1) / 2
    centred = np.sqrt(1 - roots**16)  # this is 2u - 1
    fits = _fit(2**0.5 * erfinv(centred) / centred), _tail_fit(lambda chance: chance)
    return freeze(np.concatenate(fits).astype(np.float32))


def pert_fits(peaks: FloatArray) -> SingleArray:
    """For each peak, two polynomials for the distance from an end of the range: 0, and then 1."""
    by_peak = chebyshev.chebvander(np.outer(2 * peaks - 1, [1, -1]), _PEAK_TERMS - 1)
    return np.einsum("dsk,kt->dst", by_peak, _pert_by_peak()).astype(np.float32).ravel()


@cache
def _pert_by_peak() -> Any:
    """The coefficients change smoothly with the peak, so they are interpolated in turn."""
    from scipy.special import betaincinv

    points = chebyshev.chebpts1(_PEAK_TERMS)
    shapes = 3 + 2 * points, 3 - 2 * points  # 1 + 4 peak, and 1 + 4 (1 - peak)
    fits = _tail_fit(lambda chance: betaincinv(*shapes, chance[:, np.newaxis]))
    return chebyshev.chebfit(points, fits.T, _PEAK_TERMS - 1)
