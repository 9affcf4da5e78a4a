"""The sheets of a workbook: xlsx, xls, xlsb or ods."""

import io
import zipfile
from typing import Any

from robustfast.errors import InputError
from robustfast.io.tables._cells import Number, text_of
from robustfast.io.tables._grids import Grid, Rows
from robustfast.io.tables._markup import Marks, marks_of_ods, marks_of_xls, marks_of_xlsx
from robustfast.io.tables._source import Source

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_UNPACKED = 2**30


def sheets(source: Source, chosen: str | int | None) -> tuple[list[Grid], list[Grid]]:
    """The chosen sheet or, if there is none, the visible ones; and all the visible ones."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        marks = _marks(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = workbook.sheet_names
        shown = [s.name for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        wanted = shown if chosen is None else [_sheet_named(source, names, chosen)]
        grids: dict[str, Grid] = {}
        for name in dict.fromkeys(wanted + shown):
            values = workbook.get_sheet_by_name(name).to_python(False)
            place = f'{source.name}, sheet "{name}"' if names[1:] else source.name
            rows = [list(map(_cell, row)) for row in values]
            grids[name] = Rows(place, marks.get(name, Marks()).applied_to(rows))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's panics are no Exceptions
        raise source.error(f"the workbook cannot be read ({error}).") from None
    return [grids[name] for name in wanted], [grids[name] for name in shown]


def _sheet_named(source: Source, names: list[str], chosen: str | int) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names}
    if str(chosen).casefold() not in known:
        raise source.error(f'there is no sheet "{chosen}". Found: {", ".join(names)}.')
    return known[str(chosen).casefold()]


def _marks(source: Source) -> dict[str, Marks]:
    if not source.data.startswith(b"PK"):
        if "Workbook".encode("utf-16-le") not in source.data and source.suffix != ".xls":
            raise source.unknown_format()
        return marks_of_xls(source)
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise source.error("unpacked, the workbook is past the limit of 1 GiB.")
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return marks_of_xlsx(source, archive)
    if "content.xml" in members and b"spreadsheet" in archive.read("mimetype"):
        return marks_of_ods(source, archive)
    if "xl/workbook.bin" not in members:
        raise source.unknown_format()
    return {}


def _cell(value: Any) -> str:
    """A spreadsheet shows 15 digits, so that to its user ``=8.2*100`` is 820."""
    if isinstance(value, float) and abs(value) < 1e15:
        return Number(f"{value:.15g}")
    return text_of(value)
