"""What a workbook holds beside its values, and the reader of those values passes over.

It hands over errors and formulas that were never worked out as blanks, which would pass for "no
predecessors". It also drops merges, indents and percent signs.
"""

import html
import io
import re
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

from robustfast.io.tables._cells import BROKEN, NO_VALUE, Number
from robustfast.io.tables._grids import MOST_CELLS
from robustfast.io.tables._source import Source

_Place = tuple[int, int]  # a row and a column, from 0


class _Style(NamedTuple):
    indent: int
    percent: bool


@dataclass
class Marks:
    broken: dict[_Place, str] = field(default_factory=dict)
    styles: dict[_Place, _Style] = field(default_factory=dict)
    merged: dict[_Place, int] = field(default_factory=dict)  # each block's first cell, and its rows

    def applied_to(self, rows: list[list[str]]) -> list[list[str]]:
        def at(row: int, column: int) -> str:
            return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""

        def put(row: int, column: int, text: str) -> None:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text

        for place, style in self.styles.items():
            if style.percent and isinstance(cell := at(*place), Number):
                put(*place, Number(f"{100 * float(cell):.15g}%"))
            elif style.indent and (cell := at(*place)) and not isinstance(cell, Number):
                put(*place, "  " * style.indent + cell)
        for place, text in self.broken.items():
            put(*place, text if BROKEN.fullmatch(text) else "#ERROR!")
        for (first, column), count in self.merged.items():
            for row in range(first + 1, min(first + count, len(rows))):
                put(row, column, at(first, column))
        return rows


def _demand_room(source: Source, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise source.error(
            f"a sheet has values as far as row {rows:,} and column {columns:,}, past the limit of "
            f"{MOST_CELLS:,} cells. Delete the stray ones."
        )


_XLSX_CELL = rb"<(?:\w+:)?c (?=[^>]*?\br=\"([A-Z]+)(\d+)\")"
_XLSX_FILLED = re.compile(_XLSX_CELL + rb"[^>]*(?<!/)>(?!</)")
_XLSX_WHOLE = re.compile(_XLSX_CELL + rb"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_FORMULA, _XLSX_VALUE = re.compile(rb"<(?:\w+:)?f[ />]"), re.compile(rb"[<:]v>([^<]+)<")
_XLSX_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')


def marks_of_xlsx(source: Source, archive: zipfile.ZipFile) -> dict[str, Marks]:
    from defusedxml.ElementTree import fromstring

    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    book, styles, found = archive.read("xl/workbook.xml"), _xlsx_styles(archive), {}
    placeholders, worked_out = [], b'fullCalcOnLoad="1"' not in book
    for sheet in fromstring(book).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        filled = _XLSX_FILLED.findall(xml)
        columns = {letters: _column_number(letters) for letters in {cell[0] for cell in filled}}
        last_row = max((int(row) for _, row in filled), default=0)
        _demand_room(source, last_row, max(columns.values(), default=0) + 1)
        marks = found[sheet.get("name", "")] = Marks()
        for letters, first, last in _XLSX_MERGE.findall(xml):
            marks.merged[int(first) - 1, _column_number(letters)] = int(last) - int(first) + 1
        unusual = styles or b't="e"' in xml or _XLSX_FORMULA.search(xml)
        for letters, row, attributes, inside in _XLSX_WHOLE.findall(xml) if unusual else ():
            place, value = (int(row) - 1, _column_number(letters)), _XLSX_VALUE.search(inside)
            if (style := re.search(rb'\bs="(\d+)"', attributes)) and int(style[1]) in styles:
                marks.styles[place] = styles[int(style[1])]
            if b't="e"' in attributes:
                marks.broken[place] = value[1].decode() if value else ""
            elif _XLSX_FORMULA.search(inside):
                if value is None and b't="str"' not in attributes:
                    marks.broken[place] = NO_VALUE
                elif value is not None and value[1] == b"0":
                    placeholders.append((marks, place))
                else:
                    worked_out = True
    # Some programs store 0 for every formula, and ask the spreadsheet to work them out on opening.
    for marks, place in () if worked_out else placeholders:
        marks.broken[place] = NO_VALUE
    return found


def _xlsx_styles(archive: zipfile.ZipFile) -> dict[int, _Style]:
    from defusedxml.ElementTree import fromstring

    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind(".//{*}numFmt")}
    styles = (
        _Style(
            min(sum(int(a.get("indent", 0)) for a in style.iterfind("{*}alignment")), 250),
            _is_percent(codes.get(style.get("numFmtId", ""), "")),
        )
        for style in root.iterfind("{*}cellXfs/{*}xf")
    )
    return {number: style for number, style in enumerate(styles) if any(style)}


def _is_percent(number_format: str) -> bool:
    """A percent sign in quotes or after a backslash is only shown, and does not scale."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def marks_of_xls(source: Source) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=source.data, formatting_info=True, logfile=io.StringIO()
    )
    styles = [
        _Style(xf.alignment.indent_level, _is_percent(getattr(shown, "format_str", "")))
        for xf in book.xf_list
        for shown in [book.format_map.get(xf.format_key)]
    ]
    # Only a formula gives empty text. In a file that no spreadsheet saved, it was never worked out.
    by_spreadsheet = "SummaryInformation".encode("utf-16-le") in source.data
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks()
        marks.merged = {(first, left): end - first for first, end, left, _ in sheet.merged_cells}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.broken[row, column] = xlrd.error_text_from_code.get(cell.value, "")
                elif cell.ctype == xlrd.XL_CELL_TEXT and not (cell.value or by_spreadsheet):
                    marks.broken[row, column] = NO_VALUE
                elif cell.value != "" and any(styles[cell.xf_index]):
                    marks.styles[row, column] = styles[cell.xf_index]
    return found


_ODS_PART = re.compile(
    r"<table:(table|table-row)(\s[^>]*)?>"
    r"|<table:(?:covered-)?table-cell(\s[^>]*?)?(?:/>|>(.*?)</table:(?:covered-)?table-cell>)",
    re.DOTALL,
)


def marks_of_ods(source: Source, archive: zipfile.ZipFile) -> dict[str, Marks]:
    found, marks = {}, Marks()
    row = next_row = column = width = 0
    for tag, own, of_cell, inside in _ODS_PART.findall(archive.read("content.xml").decode()):
        given = dict(re.findall(r'([\w:-]+)="([^"]*)"', own or of_cell))
        if tag == "table":
            marks = found[html.unescape(given.get("table:name", ""))] = Marks()
            next_row = width = 0
        elif tag:
            row, column = next_row, 0
            next_row += int(given.get("table:number-rows-repeated", 1))
        else:
            end = column + int(given.get("table:number-columns-repeated", 1))
            text, kind = re.sub("<[^>]*>", "", inside).strip(), given.get("office:value-type")
            formula = "table:formula" in given
            if kind or text or formula:
                _demand_room(source, next_row, width := max(width, end))
            places = ((r, c) for r in range(row, next_row) for c in range(column, end))
            failed = formula and (BROKEN.fullmatch(text) or text.startswith("Err:"))
            if failed or given.get("calcext:value-type") == "error":
                marks.broken |= dict.fromkeys(places, text)
            elif formula and not (kind or inside):
                marks.broken |= dict.fromkeys(places, NO_VALUE)
            elif kind == "percentage":
                marks.styles |= dict.fromkeys(places, _Style(0, True))
            if (count := int(given.get("table:number-rows-spanned", 1))) > 1:
                marks.merged[row, column] = count
            column = end
    return found
