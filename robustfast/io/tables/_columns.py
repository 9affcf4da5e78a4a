"""A column of cells, and the questions that a large one can answer without making its strings."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.frozen import lazy
from robustfast.io.tables._cells import Number, text_of, trimmed
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IntArray


class Coded(NamedTuple):
    """Row ``k`` holds ``distinct[codes[k]]``. Those come in the order in which they appear."""

    codes: NDArray[Any]
    distinct: list[str]

    def spread(self, values: Any, kind: Any = None) -> NDArray[Any]:
        """A value for each row, from one for each distinct cell."""
        return np.array(values, kind).take(self.codes)


class Column:
    """The plain kind, which holds its texts. The others give the same answers sooner."""

    def __init__(self, untrimmed: list[str], values: NDArray[Any] | None = None) -> None:
        self._untrimmed, self.values = untrimmed, values
        """A frame's own objects."""

    def __len__(self) -> int:
        return len(self._untrimmed)

    @property
    def untrimmed(self) -> list[str]:
        return self._untrimmed

    @lazy
    def cells(self) -> list[str]:
        return trimmed(self.untrimmed)

    @lazy
    def joined(self) -> str:
        return "\n".join(self.cells)

    @lazy
    def filled(self) -> BoolArray:
        return np.fromiter(map(bool, self.cells), np.bool_, len(self))

    @lazy
    def coded(self) -> Coded:
        # A stored number is not the text that reads the same.
        is_mixed = len(set(map(type, self.cells))) > 1
        keys: Any = (
            list(zip(self.cells, map(type, self.cells), strict=True)) if is_mixed else self.cells
        )
        codes = dict(zip(dict.fromkeys(keys), itertools.count()))
        distinct = [cell for cell, _ in codes] if is_mixed else list(codes)
        return Coded(np.fromiter(map(codes.__getitem__, keys), np.int64, len(self)), distinct)

    @lazy
    def is_stored(self) -> bool:
        """Whether every cell was stored as a number."""
        return set(map(type, filter(None, self.cells))) == {Number}

    @property
    def may_be_indented(self) -> bool:
        return self.cells is not self.untrimmed

    def names(self) -> list[Any]:
        """Text from a file, and the objects themselves from a frame."""
        return self.cells if self.values is None else list(self.values.tolist())

    def first(self, count: int) -> list[str]:
        return self.taken(np.arange(min(count, len(self)))).cells

    def variety(self) -> Iterator[str]:
        """The cells in order, though it may skip those that it has had."""
        yield from self.first(100)
        yield from self.coded.distinct if len(self) > 100 else ()

    def may_hold(self, letters: str) -> bool:
        """False if none of the letters is in any cell."""
        return any(letter in self.joined for letter in letters)

    def has_cell(self, text: str) -> bool:
        return text in self.cells

    def numbers(self, mark: str | None) -> FloatArray | None:
        """NaN for a blank; or None, unless all are bare numbers with this decimal mark."""
        allowed = b"0123456789eE+-\n" + b"." * (mark == "." or self.is_stored)
        if self.joined.encode("ascii", "replace").translate(None, allowed):
            return None
        try:
            return np.array(
                self.cells if self.filled.all() else [c or "nan" for c in self.cells], np.float64
            )
        except ValueError:
            return None

    def taken(self, rows: IntArray) -> "Column":
        values = None if self.values is None else self.values[rows]
        return Column(list(map(self.untrimmed.__getitem__, rows.tolist())), values)


class Blanks(Column):
    """In place of a column that the table does not have."""

    def __init__(self, count: int) -> None:
        self._count, self.values = count, None
        coded = Coded(np.broadcast_to(np.int64(0), count), [""][:count])
        vars(self).update(joined="", filled=np.zeros(count, np.bool_), coded=coded)

    def __len__(self) -> int:
        return self._count

    @property
    def untrimmed(self) -> list[str]:
        return [""] * len(self)

    def taken(self, rows: IntArray) -> Column:
        return Blanks(len(rows))


class Stored(Column):
    """A frame's column of integers, or of float64s that are finite or missing."""

    values: NDArray[Any]
    may_be_indented = False

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values
        vars(self).update(filled=~np.isnan(values), is_stored=True)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def untrimmed(self) -> list[str]:
        return list(map(text_of, self.values.tolist()))

    def may_hold(self, letters: str) -> bool:
        return not set(letters).isdisjoint("0123456789.e+-")

    def has_cell(self, text: str) -> bool:
        return self.may_hold(text[:1]) and super().has_cell(text)

    def numbers(self, mark: str | None) -> FloatArray | None:
        return self.values.astype(np.float64)

    def taken(self, rows: IntArray) -> Column:
        return Stored(self.values[rows])


def frame_column(values: NDArray[Any]) -> Column:
    if values.dtype.kind in "iu" or (values.dtype == np.float64 and not np.isinf(values).any()):
        return Stored(values)
    # Python's own types would turn a float32 0.7 into 0.699999988, and a date into a count.
    keep = values.dtype.kind in "Mm" or values.dtype in (np.float32, np.float16)
    items = list(values) if keep else values.tolist()
    return Column(items if set(map(type, items)) == {str} else list(map(text_of, items)), values)
