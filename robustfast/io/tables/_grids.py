"""Rows of text cells, from delimited text, Parquet and DataFrames."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from robustfast._core.inputs import column, same_length
from robustfast._core.optional import require
from robustfast.errors import InputError
from robustfast.io.tables._cells import text_of
from robustfast.io.tables._columns import Column, frame_column
from robustfast.io.tables._source import Source
from robustfast.io.tables._spans import split_text

MOST_ROWS = 10_000_000
MOST_CELLS = 100_000_000
HEAD_ROWS = 100
"""The header must be among this many first rows."""


class Body(NamedTuple):
    rows: Sequence[int]  # as a spreadsheet numbers them
    width: int
    column: Callable[[int], Column]
    from_frame: bool = False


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
    return Body(range(header + 2, header + 2 + len(rows)), width, lambda k: Column(cells[k::width]))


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
        rows, columns = range(len(self._columns[0])), self._columns
        return Body(rows, len(columns), lambda place: frame_column(columns[place]), from_frame=True)


class _Delimited:
    def __init__(self, source: Source, text: str, delimiter: str) -> None:
        self.name, self._text, self._delimiter = source.name, text, delimiter
        self.delimiter: str | None = delimiter
        self.decimal_point = delimiter == ","

    def head(self) -> list[list[str]]:
        rows: list[list[str]] = []
        opening = "\n".join(self._text[: 2**18].split("\n", 10 * HEAD_ROWS)[: 10 * HEAD_ROWS])
        with contextlib.suppress(csv.Error):  # `body` reports it, if this is the delimiter
            rows += itertools.islice(self._records(opening), HEAD_ROWS)
        return rows

    def body(self, header: int, width: int) -> Body:
        split = split_text(self._text, self._delimiter, header + 1, width, MOST_CELLS)
        if (split[0] if split else self._text.count("\n")) > MOST_ROWS + HEAD_ROWS:
            raise InputError(f"{self.name}: the file is past the limit of {MOST_ROWS:,} rows.")
        if split:
            return Body(range(header + 2, header + 2 + split[0]), width, split[1])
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
