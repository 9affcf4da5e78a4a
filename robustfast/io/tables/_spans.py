"""The columns of a large text file, kept as places in its bytes."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from robustfast._core.frozen import lazy
from robustfast._core.inputs import DistinctNames
from robustfast.io.tables._columns import Coded, Column
from robustfast_kernels.parsing import cells as parse
from robustfast_kernels.parsing.cells import Spans
from robustfast_kernels.parsing.numbers import read_numbers
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IndexArray, IntArray, freeze

LEAST_BYTES = 2**20
"""A smaller file is read sooner than the kernels are compiled."""

_UNTIDY = re.compile(r"[^\S \n]|[\u200b\u200e\u200f\u2060\ufeff]")


def split_text(
    text: str, delimiter: str, skipped: int, width: int, most_cells: int
) -> tuple[int, Callable[[int], Column]] | None:
    """The rows, and each column by its place. None if the text is small or has a fault."""
    if len(text) < LEAST_BYTES or not delimiter.isascii() or delimiter.isalnum():
        return None
    data = np.frombuffer((text if text.endswith("\n") else f"{text}\n").encode(), np.uint8)
    if (lines := np.count_nonzero(data == ord("\n"))) * width > most_cells:
        return None
    starts, ends = np.zeros((2, width, lines), np.uint32)
    if (rows := parse.split_cells(data, ord(delimiter), skipped, starts, ends)) < 0:
        return None
    return rows, lambda place: _column(Spans(data, starts[place, :rows], ends[place, :rows]))


def _column(raw: Spans) -> Column:
    spans, seen = (
        Spans(raw.text, *np.empty((2, len(raw.starts)), np.uint32)),
        np.zeros(256, np.bool_),
    )
    if parse.trim_cells(raw, spans, seen) or seen[:32].any() or seen[ord('"')]:
        return Column(_untrimmed(raw))
    column = SpanColumn(raw, spans, seen)
    is_tidy = not seen[128:].any() or (
        unicodedata.is_normalized("NFC", column.joined) and not _UNTIDY.search(column.joined)
    )
    return column if is_tidy else Column(_untrimmed(raw))


def _untrimmed(raw: Spans) -> list[str]:
    joined = _joined(raw)
    if '"' not in joined and joined.count("\n") == len(raw.starts) - 1:
        return joined.split("\n")
    data = raw.text.tobytes()
    return [
        data[start:end].decode().replace('""', '"' if data[start - 1 : start] == b'"' else '""')
        for start, end in zip(raw.starts.tolist(), raw.ends.tolist(), strict=True)
    ]


def _joined(spans: Spans) -> str:
    joined = np.empty(int((spans.ends - spans.starts).sum()) + len(spans.starts), np.uint8)
    parse.join_cells(spans, joined)
    return str(joined[:-1].data, "utf-8")


def _texts(spans: Spans) -> list[str]:
    return _joined(spans).split("\n") if len(spans.starts) else []


def _taken(spans: Spans, rows: IntArray | IndexArray) -> Spans:
    return Spans(spans.text, spans.starts[rows], spans.ends[rows])


def _numbered(spans: Spans, likely: int = 0) -> tuple[IndexArray, IndexArray]:
    """Each cell's number, and the first cell that has each. There may be ``likely`` many."""
    numbers, firsts = np.empty((2, len(spans.starts)), np.uint32)
    slots = 4 << max(likely, 2**10).bit_length()
    parse.hash_cells(spans, keys := np.empty(len(numbers), np.uint64))
    while (
        count := parse.number_cells(spans, keys, np.zeros(slots, parse.SLOT), numbers, firsts)
    ) < 0:
        slots *= 8
    return numbers, firsts[:count]


class SpanColumn(Column):
    """Its cells need nothing but spaces taken off. ``seen`` marks the bytes that they may hold."""

    def __init__(self, raw: Spans, spans: Spans, seen: BoolArray) -> None:
        self.raw, self.spans, self._seen, self.values = raw, spans, seen, None
        vars(self).update(filled=freeze(spans.starts < spans.ends), is_stored=False)

    def __len__(self) -> int:
        return len(self.filled)

    @property
    def untrimmed(self) -> list[str]:
        return _texts(self.raw)

    @lazy
    def cells(self) -> list[str]:
        return self.joined.split("\n") if len(self) else []

    @lazy
    def joined(self) -> str:
        return _joined(self.spans)

    @lazy
    def coded(self) -> Coded:
        codes, firsts = _numbered(self.spans)
        return Coded(codes, _texts(_taken(self.spans, firsts)))

    @property
    def may_be_indented(self) -> bool:
        return bool((self.spans.starts > self.raw.starts).any())

    def names(self) -> list[Any]:
        parse.hash_cells(self.spans, keys := np.empty(len(self), np.uint64))
        keys.sort()
        return DistinctNames(self.cells) if (keys[1:] != keys[:-1]).all() else self.cells

    def may_hold(self, letters: str) -> bool:
        return any(self._seen[letter.encode()[0]] for letter in letters)

    def has_cell(self, text: str) -> bool:
        return all(map(self.may_hold, text)) and f"\n{text}\n" in f"\n{self.joined}\n"

    def numbers(self, mark: str | None) -> FloatArray | None:
        if not read_numbers(self.spans, ord(mark) if mark else -1, values := np.empty(len(self))):
            return None
        if len(hard := np.flatnonzero(values == np.inf)):
            values[hard] = [
                float(cell.replace(",", ".")) for cell in _texts(_taken(self.spans, hard))
            ]
        return values

    def taken(self, rows: IntArray) -> Column:
        spans = _taken(self.spans, rows)
        raw = _taken(self.raw, rows) if self.may_be_indented else spans
        return SpanColumn(raw, spans, self._seen)


def coded_together(one: Column, other: Column) -> Coded | None:
    """For two columns of one large file, with their cells taken in turn."""
    if not (isinstance(one, SpanColumn) and isinstance(other, SpanColumn)):
        return None
    ends = (
        np.column_stack(own).ravel() for own in zip(one.spans[1:], other.spans[1:], strict=True)
    )
    codes, firsts = _numbered(both := Spans(one.spans.text, *ends), len(one) // 32)
    return Coded(codes, _texts(_taken(both, firsts)))


def listed_rows(
    ids: Column, lists: Column, is_nothing: Callable[[str], bool]
) -> tuple[IndexArray, IndexArray] | None:
    """For each entry of the lists, the row that has it as its id, and its own row.

    None unless both are of one large file, the ids differ, and each entry is an id or nothing.
    """
    if not (isinstance(ids, SpanColumn) and isinstance(lists, SpanColumn)) or ids.may_hold(",;"):
        return None
    count, most = len(ids), int((lists.spans.ends - lists.spans.starts).sum()) // 2 + len(ids)
    rows, starts, ends = np.empty((3, count + most), np.uint32)
    starts[:count], ends[:count], text = ids.spans.starts, ids.spans.ends, ids.spans.text
    entries = parse.split_lists(lists.spans, rows, Spans(text, starts[count:], ends[count:]))
    both = Spans(text, starts[: count + entries], ends[: count + entries])
    numbers, firsts = _numbered(both, count // 2)
    if count == 0 or (numbers[:count] != np.arange(count)).any():
        return None
    if not all(map(is_nothing, _texts(_taken(both, firsts[count:])))):
        return None
    is_id = numbers[count:] < count
    return numbers[count:][is_id], rows[:entries][is_id]
