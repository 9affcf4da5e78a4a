"""Writing tables as CSV or xlsx, and results as JSON."""

import csv
import datetime
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from robustfast._core.files import replacing
from robustfast._core.result import Result, table_of
from robustfast.errors import InputError


def as_json(value: Any) -> str:
    return json.dumps(value, allow_nan=False)


def write_json(value: Any, path: Path) -> None:
    with replacing(path) as file:
        file.write(f"{as_json(value)}\n".encode())


def write_result(result: Result, path: Path) -> None:
    if path.suffix.lower() == ".json":
        write_json(result.to_dict(), path)
    else:
        write_table(table_of(result), path)


def write_table(columns: Mapping[str, Any], path: Path) -> None:
    with replacing(path) as file:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(columns, file, path)
        else:
            text = as_csv(columns)
            # Excel takes a file without the mark for the local code page.
            file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def table_rows(columns: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    lists = (
        cells.tolist() if isinstance(cells, np.ndarray) else cells for cells in columns.values()
    )
    return list(zip(*lists, strict=True))


def as_csv(columns: Mapping[str, Any]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_kept_as_text, row) for row in table_rows(columns))
    return text.getvalue()


def _kept_as_text(cell: Any) -> Any:
    """A spreadsheet would run such text as a formula; an apostrophe stops it."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def _write_workbook(columns: Mapping[str, Any], file: IO[bytes], path: Path) -> None:
    import xlsxwriter

    rows = table_rows(columns)
    if len(rows) >= 2**20:
        raise InputError(f"{path}: {len(rows):,} rows do not fit a sheet. Write CSV instead.")
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    ) as book:
        sheet, moments = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        sheet.write_row(0, 0, list(columns), book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            for place, cell in enumerate(row):
                if isinstance(cell, datetime.datetime):
                    sheet.write_datetime(number, place, cell, moments)
                elif not isinstance(cell, str):
                    sheet.write(number, place, cell)
                elif _write_text(sheet, number, place, cell) < 0:
                    raise InputError(
                        f"{path}: row {number} has text too long for a cell. Write CSV."
                    )
        sheet.freeze_panes(1, 0)
        sheet.autofit()


def _write_text(sheet: Any, row: int, column: int, text: str) -> int:
    """The writer takes a text such as ``<r>a&b</r>`` for markup, unless it comes in pieces."""
    if text.startswith("<r>") and text.endswith("</r>"):
        return int(sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:]))
    return int(sheet.write_string(row, column, text))
