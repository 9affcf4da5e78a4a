"""Rows of text cells, from delimited text, Parquet and DataFrames."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from robustfast._core.inputs import column, same_length
from robustfast._core.optional import require
from robustfast.errors import InputError
from robustfast.io.tables._cells import text_of
from robustfast.io.tables._source import Source

MOST_ROWS = 10_000_000
MOST_CELLS = 100_000_000
HEAD_ROWS = 100
"""The header must be among this many first rows."""


class Body(NamedTuple):
    rows: Sequence[int]  # as a spreadsheet numbers them
    width: int
    text: Callable[[int], list[str]]  # of a column
    values: Callable[[int], list[Any]] | None = None  # of a column, if they are Python's own


class Grid(Protocol):
    name: str
    delimiter: str | None
    decimal_point: bool  # whether a point is the decimal mark, unless the cells show otherwise

    def head(self) -> list[list[str]]: ...

    def body(self, header: int, width: int) -> Body:
        """The rows after the one at ``header``, in ``width`` columns or more."""


def text_grids(source: Source, encoding: str | None) -> list[Grid]:
    """The ways to read the text: one for each delimiter that it may have."""
    text = source.text(encoding)
    if text.count("\n") > MOST_ROWS + HEAD_ROWS:
        raise source.error(f"the file is past the limit of {MOST_ROWS:,} rows.")
    if declared := re.match(r'"?sep=([^"])"?[,;\t| ]*\n', text, re.IGNORECASE):
        return [_Delimited(source, text[declared.end() - 1 :], declared[1])]
    return [_Delimited(source, text, delimiter) for delimiter in ",;\t|"]


class Rows:
    """Cells that some other reader has parted already."""

    delimiter: str | None = None

    def __init__(self, name: str, rows: list[list[str]], decimal_point: bool = False) -> None:
        self.name, self._rows, self.decimal_point = name, rows, decimal_point

    def head(self) -> list[list[str]]:
        return self._rows[:HEAD_ROWS]

    def body(self, header: int, width: int) -> Body:
        return _transposed(self.name, self._rows, header, width)


def _transposed(name: str, rows: list[list[str]], header: int, width: int) -> Body:
    rows = rows[header + 1 :]
    width = max(width, max(map(len, rows), default=0))
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"{name}: the table is past the limit of {MOST_CELLS:,} cells.")
    for row in rows:
        row += [""] * (width - len(row))
    cells = list(itertools.chain.from_iterable(rows))
    return Body(range(header + 2, header + 2 + len(rows)), width, lambda k: cells[k::width])


class FrameGrid:
    """A DataFrame. Its rows count from 0, and its names stay the objects that they are."""

    delimiter: str | None = None
    decimal_point = True

    def __init__(self, name: str, frame: dict[Any, Any]) -> None:
        self.name, self._headers = name, list(map(str, frame))
        self._columns = [column(values, str(header)) for header, values in frame.items()]
        same_length(**dict(zip(self._headers, self._columns, strict=True)))

    def head(self) -> list[list[str]]:
        return [self._headers]

    def body(self, header: int, width: int) -> Body:
        def text(place: int) -> list[str]:
            values = self._columns[place]
            # Python's own types would turn a float32 0.7 into 0.699999988, and a date into a count.
            keep = values.dtype.kind in "Mm" or values.dtype in (np.float32, np.float16)
            return list(map(text_of, values if keep else values.tolist()))

        rows = range(len(self._columns[0]))
        return Body(rows, len(self._columns), text, lambda place: self._columns[place].tolist())


class _Delimited:
    def __init__(self, source: Source, text: str, delimiter: str) -> None:
        self.name, self._text, self._delimiter = source.name, text, delimiter
        self.delimiter: str | None = delimiter
        self.decimal_point = delimiter == ","

    def head(self) -> list[list[str]]:
        rows: list[list[str]] = []
        with contextlib.suppress(csv.Error):  # `body` reports it, if this is the delimiter
            rows += itertools.islice(self._records(self._text[: 2**18]), HEAD_ROWS)
        return rows

    def body(self, header: int, width: int) -> Body:
        if (body := self._plain_body(header, width)) is not None:
            return body
        rows: list[list[str]] = []
        try:
            rows += self._records(self._text)
        except csv.Error as error:
            raise InputError(f"{self.name}, row {len(rows) + 1}: {_plain_words(error)}") from None
        return _transposed(self.name, rows, header, width)

    def _records(self, text: str) -> Iterator[list[str]]:
        # Strict quoting catches a quote that would swallow rows, but must not mind stray spaces.
        text = re.sub(rf'" +(?=[{re.escape(self._delimiter)}\n]|\Z)', '"', text)
        # Other spaces at a cell's start are kept, since they may show an outline.
        text = re.sub(rf'(?<![^{re.escape(self._delimiter)}\n]) +"', '"', text)
        return csv.reader(io.StringIO(text), delimiter=self._delimiter, strict=True)

    def _plain_body(self, header: int, width: int) -> Body | None:
        """Without quotes or ragged rows, one split does the whole file."""
        if '"' in self._text:
            return None
        text = "".join(self._text.split("\n", header + 1)[header + 1 :]).rstrip("\n")
        count = text.count("\n") + 1
        cells = text.replace("\n", f"{self._delimiter}\n{self._delimiter}").split(self._delimiter)
        if (
            len(cells) != count * (width + 1) - 1
            or cells[width :: width + 1].count("\n") != count - 1
        ):
            return None
        return Body(range(header + 2, header + 2 + count), width, lambda k: cells[k :: width + 1])


def _plain_words(error: csv.Error) -> str:
    if "expected after" in str(error):
        return 'text follows a closing quote. Write a quote inside a quoted cell as "".'
    return "a quote is opened and not closed, or a cell is past the limit of 131,072 characters."


def parquet_grid(source: Source) -> Grid:
    parquet = require("pyarrow.parquet", "Reading Parquet")
    try:
        file = parquet.ParquetFile(io.BytesIO(source.data))
        if file.metadata.num_rows > MOST_ROWS:
            raise source.error(f"the file is past the limit of {MOST_ROWS:,} rows.")
        table = file.read(use_threads=False)
        columns = [map(text_of, each.to_pylist()) for each in table.columns]
    except InputError:
        raise
    except Exception as error:
        raise source.error(f"the Parquet file cannot be read ({error}).") from None
    return Rows(source.name, [table.column_names, *map(list, zip(*columns, strict=True))])
