"""Finding the cells of delimited text, and telling which are equal, without making strings."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import (
    BoolArray,
    ByteArray,
    IndexArray,
    MaskArray,
    RecordArray,
    record,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.runtime.prefetch import prefetch

SLOT = record(key=np.uint64, length=np.uint32, number=np.uint32)  # a number of 0 marks a free one

_NEWLINE, _QUOTE, _SPACE, _COMMA, _SEMICOLON = b'\n" ,;'
_LONGEST_CELL = 2**17
_GOLDEN = 0x9E3779B97F4A7C15


class Spans(NamedTuple):
    """Cell ``k`` is ``text[starts[k] : ends[k]]``. The text ends with a newline."""

    text: ByteArray
    starts: IndexArray
    ends: IndexArray


@kernel
def split_cells(
    text: ByteArray, delimiter: int, skipped: int, starts: IndexArray, ends: IndexArray
) -> int:
    """Note where each cell lies, within its quotes, in a row of zeros for each column.

    Returns the rows after the ``skipped`` ones, or -1 if the quotes or a row's length are wrong.
    """
    at, row, column = 0, -skipped, 0
    while at < len(text):
        start = at
        while text[unsigned(at)] == _SPACE and delimiter != _SPACE:
            at += 1
        if text[unsigned(at)] == _QUOTE:
            start = at = at + 1
            while at + 1 < len(text) and (text[at] != _QUOTE or text[at + 1] == _QUOTE):
                at += 1 + (text[at] == _QUOTE)
            if at + 1 >= len(text):
                return -1
            end, at = at, at + 1
            while text[at] == _SPACE and delimiter != _SPACE:
                at += 1
        else:
            while text[unsigned(at)] != delimiter and text[unsigned(at)] != _NEWLINE:
                at += 1
            end = at
        is_last = text[unsigned(at)] == _NEWLINE
        if end - start > _LONGEST_CELL or not (is_last or text[unsigned(at)] == delimiter):
            return -1
        if row >= 0 and column < len(starts):
            starts[unsigned(column), unsigned(row)] = start
            ends[unsigned(column), unsigned(row)] = end
        elif row >= 0 and end > start:
            return -1
        at, row, column = at + 1, row + is_last, 0 if is_last else column + 1
    return max(row, 0)


@inline
def _without_spaces(text: ByteArray, start: int, end: int) -> tuple[int, int]:
    while start < end and text[unsigned(start)] == _SPACE:
        start += 1
    while start < end and text[unsigned(end - 1)] == _SPACE:
        end -= 1
    return start, end


@kernel
def trim_cells(cells: Spans, trimmed: Spans, seen: BoolArray) -> bool:
    """Take off spaces, and mark the bytes that are left. True if two spaces meet in some cell."""
    text, has_run = cells.text, False
    for row in range(len(cells.starts)):
        start, end = _without_spaces(text, signed(cells.starts[row]), signed(cells.ends[row]))
        trimmed.starts[row], trimmed.ends[row] = start, end
        for at in range(unsigned(start), unsigned(end)):
            seen[text[at]] = True
            has_run |= (text[at] == _SPACE) & (text[at + unsigned(1)] == _SPACE)
    return has_run


@kernel
def join_cells(cells: Spans, joined: ByteArray) -> None:
    """A newline follows each."""
    place = unsigned(0)
    for row in range(len(cells.starts)):
        for at in range(cells.starts[row], cells.ends[row]):
            joined[place] = cells.text[at]
            place += unsigned(1)
        joined[place] = _NEWLINE
        place += unsigned(1)


@kernel
def split_lists(cells: Spans, rows: IndexArray, pieces: Spans) -> int:
    """Part the cells at commas and semicolons. Returns the pieces that are not blank."""
    text, count = cells.text, 0
    for row in range(len(cells.starts)):
        first, last = signed(cells.starts[row]), signed(cells.ends[row])
        for at in range(first, last + 1):
            if at == last or text[unsigned(at)] == _COMMA or text[unsigned(at)] == _SEMICOLON:
                (start, end), first = _without_spaces(text, first, at), at + 1
                if start < end:
                    rows[count], pieces.starts[count], pieces.ends[count] = row, start, end
                    count += 1
    return count


@kernel
def hash_cells(cells: Spans, keys: MaskArray) -> None:
    """A key tells apart all cells of one length under eight bytes."""
    for row in range(len(keys)):
        key = unsigned(0)
        for at in range(cells.starts[row], cells.ends[row]):
            key = key * unsigned(_GOLDEN) if key >> unsigned(56) else key << unsigned(8)
            key ^= cells.text[at]
        keys[row] = (key ^ key >> unsigned(29)) * unsigned(_GOLDEN)


@kernel
def number_cells(
    cells: Spans, keys: MaskArray, slots: RecordArray, numbers: IndexArray, firsts: IndexArray
) -> int:
    """Number the distinct cells as they appear. Returns their count, or -1 if slots run short."""
    text, count, mask = cells.text, 0, unsigned(len(slots) - 1)
    for row, key in enumerate(keys):
        prefetch(slots, keys[min(row + 16, len(keys) - 1)] >> unsigned(32) & mask)
        start, length = cells.starts[row], cells.ends[row] - cells.starts[row]
        place = key >> unsigned(32)
        while True:
            slot = slots[place & mask]
            if slot.number == 0:
                if 2 * count > len(slots):
                    return -1
                slot.key, slot.length, slot.number, firsts[count] = key, length, count + 1, row
                count += 1
                break
            same = slot.key == key and slot.length == length
            if same and length >= 8:
                other = cells.starts[firsts[slot.number - 1]]
                for at in range(length):
                    same &= text[start + at] == text[other + at]
            if same:
                break
            place += unsigned(1)
        numbers[row] = slot.number - 1
    return count
