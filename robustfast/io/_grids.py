"""Rows of text cells, from delimited text, workbooks and Parquet."""

import contextlib
import csv
import datetime
import io
import itertools
import re
import zipfile
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

from robustfast._optional import require
from robustfast.errors import InputError
from robustfast.io._source import Source

MOST_ROWS = 10_000_000
MOST_CELLS = 100_000_000
HEAD_ROWS = 100
"""The header must be among this many first rows."""

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Number(str):
    """A cell that was stored as a number, so that its point is a decimal point for certain."""

    __slots__ = ()


class Body(NamedTuple):
    rows: Sequence[int]  # as a spreadsheet numbers them
    columns: list[list[str]]


class Grid(Protocol):
    name: str
    delimiter: str | None

    def head(self) -> list[list[str]]: ...

    def body(self, header: int, width: int) -> Body:
        """The rows after the one at ``header``, in ``width`` columns or more."""


def grids(source: Source, encoding: str | None, sheet: str | int | None) -> list[Grid]:
    """The ways to read the file: one for each sheet, or for each delimiter it may have."""
    if source.data.startswith(_WORKBOOK_MARKS):
        return _sheets(source, sheet)
    if sheet is not None:
        raise source.error("--sheet is for workbooks, and this file is none.")
    if source.data.startswith(b"PAR1") and source.data.endswith(b"PAR1"):
        return [_parquet(source)]
    text = source.text(encoding)
    if text.count("\n") > MOST_ROWS + HEAD_ROWS:
        raise source.error(f"the file is past the limit of {MOST_ROWS:,} rows.")
    if declared := re.match(r'"?sep=(.)"?[,;\t| ]*\n', text, re.IGNORECASE):
        return [_Delimited(source, text[declared.end() - 1 :], declared[1])]
    return [_Delimited(source, text, delimiter) for delimiter in ",;\t|"]


class _Cells:
    delimiter: str | None = None

    def __init__(self, name: str, rows: list[list[str]]) -> None:
        self.name, self._rows = name, rows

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
    return Body(range(header + 2, header + 2 + len(rows)), [cells[k::width] for k in range(width)])


class _Delimited:
    def __init__(self, source: Source, text: str, delimiter: str) -> None:
        self.name, self._text, self._delimiter = source.name, text, delimiter
        self.delimiter: str | None = delimiter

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
        lines = io.StringIO(text)
        return csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)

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
        return Body(
            range(header + 2, header + 2 + count), [cells[k :: width + 1] for k in range(width)]
        )


def _plain_words(error: csv.Error) -> str:
    if "expected after" in str(error):
        return 'text follows a closing quote. Write a quote inside a quoted cell as "".'
    return "a quote is opened and not closed, or a cell is past the limit of 131,072 characters."


def _sheets(source: Source, sheet: str | int | None) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        errors = _inspect_archive(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = workbook.sheet_names
        if sheet is None:
            shown = (s for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible)
            chosen = [s.name for s in shown]
        else:
            numbered = {str(number): name for number, name in enumerate(names, 1)}
            known = numbered | {name.casefold(): name for name in names}
            if str(sheet).casefold() not in known:
                raise source.error(f'there is no sheet "{sheet}". Found: {", ".join(names)}.')
            chosen = [known[str(sheet).casefold()]]
        values = [workbook.get_sheet_by_name(name).to_python(False) for name in chosen]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's panics are no Exceptions
        raise source.error(f"the workbook cannot be read ({error}).") from None
    sheets: list[Grid] = []
    for name, rows in zip(chosen, values, strict=True):
        cells = [list(map(_text, row)) for row in rows]
        for row, column, text in errors.get(name, ()):
            if row < len(cells) and column < len(cells[row]):
                cells[row][column] = text
        sheets.append(_Cells(f'{source.name}, sheet "{name}"' if names[1:] else source.name, cells))
    return sheets


def _inspect_archive(source: Source) -> dict[str, list[tuple[int, int, str]]]:
    """Refuse a workbook too large to load, and find an xlsx file's cells such as ``#REF!``.

    The reader hands those over as blanks, which would pass for "no predecessors".
    """
    from xml.etree.ElementTree import fromstring

    if not source.data.startswith(b"PK"):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    if sum(member.file_size for member in archive.infolist()) > 2**30:
        raise source.error("unpacked, the workbook is past the limit of 1 GiB.")
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    errors = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        extent = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4096])
        if extent and _column_number(extent[1]) * int(extent[2]) > MOST_CELLS:
            cell = (extent[1] + extent[2]).decode()
            raise source.error(f"a sheet reaches {cell}, past the limit of {MOST_CELLS:,} cells.")
        found = (
            re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e".*?<v>(.*?)</v>', xml)
            if b't="e"' in xml
            else []
        )
        errors[sheet.get("name", "")] = [
            (int(r) - 1, _column_number(c), v.decode()) for c, r, v in found
        ]
    return errors


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _parquet(source: Source) -> Grid:
    parquet = require("pyarrow.parquet", "Reading Parquet")
    try:
        file = parquet.ParquetFile(io.BytesIO(source.data))
        if file.metadata.num_rows > MOST_ROWS:
            raise source.error(f"the file is past the limit of {MOST_ROWS:,} rows.")
        table = file.read(use_threads=False)
        columns = [map(_text, column.to_pylist()) for column in table.columns]
    except InputError:
        raise
    except Exception as error:
        raise source.error(f"the Parquet file cannot be read ({error}).") from None
    return _Cells(source.name, [table.column_names, *map(list, zip(*columns, strict=True))])


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return Number(str(value).removesuffix(".0"))
    if isinstance(value, list):
        return ";".join(map(_text, value))
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
