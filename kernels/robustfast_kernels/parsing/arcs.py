"""A large, clean table of arcs, straight from its bytes. It gives up on anything unusual."""

from typing import Any, NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import (
    ByteArray,
    FloatArray,
    IndexArray,
    IntArray,
    RecordArray,
    freeze,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline, kernel

SKIPPED, TAIL, HEAD, LOWER, UPPER = range(-1, 4)
UNUSUAL, TOO_MANY_NAMES = -1, -2

NAME = record(key=np.uint64, start=np.uint32, length=np.uint16, used=np.bool_, number=np.uint32)

_NEWLINE, _RETURN, _QUOTE, _PLUS, _MINUS, _ZERO, _E = b'\n\r"+-0e'
_POWERS = freeze(np.array([float(10**power) for power in range(23)]))  # all that a float holds


class Layout(NamedTuple):
    roles: IntArray  # of each column
    delimiter: int
    decimal: int


class Parsed(NamedTuple):
    ends: IndexArray  # tails, then heads, numbered in order of appearance
    weights: FloatArray  # lower, then upper; see `odd`
    names: RecordArray  # a hash table
    odd: IntArray  # a count, then the place in `weights`, start and end of each number left unread


@kernel
def parse_arcs(text: ByteArray, at: int, layout: Layout, parsed: Parsed) -> int:
    """Read the rows from byte ``at`` on, and return how many there are. A newline ends the text."""
    room, row, known = len(parsed.weights) // 2, 0, 0
    while at < len(text):
        if text[at] == _NEWLINE or (text[at] == _RETURN and text[at + 1] == _NEWLINE):
            at += 1
            continue
        if row == room:
            return UNUSUAL
        for column, role in enumerate(layout.roles):
            quoted = text[unsigned(at)] == _QUOTE
            start, stop = at + quoted, _QUOTE if quoted else layout.delimiter
            if role >= LOWER:
                at = _read_number(text, start, layout.decimal, parsed, (role - LOWER) * room + row)
            else:
                at, key = _scan(text, start, stop)
                if role != SKIPPED:
                    if not 0 < at - start < 2**16:
                        return UNUSUAL
                    name = _look_up(text, start, at - start, key, parsed.names)
                    if not name.used:
                        name.key, name.start, name.length = key, start, at - start
                        name.used, name.number, known = True, known, known + 1
                        if 2 * known > len(parsed.names):
                            return TOO_MANY_NAMES
                    parsed.ends[unsigned(role * room + row)] = name.number
            if at < 0 or (quoted and text[at] != _QUOTE):
                return UNUSUAL
            at += quoted
            last = column == len(layout.roles) - 1
            at += last and text[unsigned(at)] == _RETURN
            if text[unsigned(at)] != (_NEWLINE if last else layout.delimiter):
                return UNUSUAL
            at += 1
        row += 1
    return row


@inline
def _scan(text: ByteArray, at: int, stop: int) -> tuple[int, int]:
    """The end of the cell, and a key that tells apart all cells of one length under eight."""
    key = unsigned(0)
    while text[unsigned(at)] != stop and text[unsigned(at)] > _RETURN:
        key = ((key << unsigned(8)) | (key >> unsigned(56))) ^ unsigned(text[unsigned(at)])
        key = key * unsigned(0x9E3779B97F4A7C15) if key >> unsigned(63) else key
        at += 1
    return at, key


@inline
def _look_up(text: ByteArray, start: int, length: int, key: int, names: RecordArray) -> Any:
    """The name's slot, or the free one where it belongs."""
    slot = signed((key * unsigned(0x9E3779B97F4A7C15)) >> unsigned(32))
    while True:
        name = names[unsigned(slot & (len(names) - 1))]
        same = name.key == key and name.length == length
        for place in range(length if same and length >= 8 else 0):
            same &= text[unsigned(start + place)] == text[unsigned(name.start + place)]
        if same or not name.used:
            return name
        slot += 1


@inline
def _read_number(text: ByteArray, start: int, decimal: int, parsed: Parsed, place: int) -> int:
    """Returns the number's end, or -1 if there is none."""
    first = at = start + (text[unsigned(start)] == _MINUS)
    digits, at = _read_digits(text, at, 0)
    count = whole = at - first
    if text[unsigned(at)] == decimal:
        digits, at = _read_digits(text, at + 1, digits)
        count = at - first - 1
    if count == 0:
        return -1
    value, sure = _divide(digits, count - whole) if count <= 18 else (0.0, False)
    if text[unsigned(at)] | 32 == _E:
        at, sure = at + 1, False
        while _ZERO <= text[at] <= _ZERO + 9 or text[at] == _MINUS or text[at] == _PLUS:
            at += 1
    parsed.weights[unsigned(place)] = -value if first > start else value
    if not sure:
        odd = parsed.odd[1 + 3 * parsed.odd[0] :]
        odd[0], odd[1], odd[2] = place, start, at
        parsed.odd[0] += 1
    return at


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
