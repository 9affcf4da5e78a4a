"""Plain numbers from their bytes, each rounded as Python would round it."""

import numpy as np

from robustfast_kernels.parsing.cells import Spans
from robustfast_kernels.runtime.arrays import ByteArray, FloatArray, freeze, signed, unsigned
from robustfast_kernels.runtime.jit import inline, kernel

_PLUS, _MINUS, _ZERO, _E = b"+-0e"
_POWERS = freeze(np.array([float(10**power) for power in range(23)]))  # all that a float holds


@kernel
def read_numbers(cells: Spans, decimal: int, values: FloatArray) -> bool:
    """False if some cell is no plain number. A blank is NaN, and one left to Python is inf."""
    text = cells.text
    for row in range(len(values)):
        start, end = signed(cells.starts[row]), signed(cells.ends[row])
        if start == end:
            values[row] = np.nan
            continue
        first = start + (text[unsigned(start)] == _MINUS)
        digits, at = _read_digits(text, first, 0)
        count = whole = at - first
        if at < end and text[unsigned(at)] == decimal:
            digits, at = _read_digits(text, at + 1, digits)
            count = at - first - 1
        value, sure = _divide(digits, count - whole) if count <= 18 else (0.0, False)
        if at + 1 < end and text[unsigned(at)] | 32 == _E:
            power = at + 1 + (text[at + 1] == _MINUS or text[at + 1] == _PLUS)
            at, sure = _read_digits(text, power, 0)[1], False
            count *= at > power
        if count == 0 or at != end:
            return False
        values[row] = (-value if first > start else value) if sure else np.inf
    return True


@inline
def _read_digits(text: ByteArray, at: int, digits: int) -> tuple[int, int]:
    while _ZERO <= text[unsigned(at)] <= _ZERO + 9:
        digits, at = 10 * digits + (text[unsigned(at)] - _ZERO), at + 1
    return digits, at


@inline
def _divide(digits: int, decimals: int) -> tuple[float, bool]:
    """``digits / 10**decimals``, and whether that is sure to be the nearest float."""
    power, rounded = _POWERS[decimals], float(digits)
    quotient = rounded / power
    if digits <= 2**53:
        return quotient, True
    # Dekker's exact product gives the remainder, which corrects the last bit.
    (high, low), (power_high, power_low), product = (
        _halves(quotient),
        _halves(power),
        quotient * power,
    )
    error = ((high * power_high - product) + high * power_low + low * power_high) + low * power_low
    correction = ((rounded - product) - error + (digits - signed(rounded))) / power
    nearest = quotient + correction * (1 + 2.0**-30)
    return nearest, nearest == quotient + correction * (1 - 2.0**-30)


@inline
def _halves(value: float) -> tuple[float, float]:
    scaled = value * (2.0**27 + 1)
    high = scaled - (scaled - value)
    return high, value - high
