"""Finding the table in a file: its sheet or delimiter, its row of headers, and its kind."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from robustfast._core.faults import show, some
from robustfast._core.notes import note
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.io.tables import _workbooks
from robustfast.io.tables._cells import folded
from robustfast.io.tables._grids import FrameGrid, Grid, parquet_grid, text_grids
from robustfast.io.tables._headers import Schema, columns_named, match_headers
from robustfast.io.tables._source import Source

_MOST_COLUMNS = 2000
_TABLE_SUFFIXES = {"", ".csv", ".tsv", ".tab", ".txt"}
_OTHER_FORMATS = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:[<{]|\[\s*[\[{]|%PDF|%!PS)")


class TableOptions(NamedTuple):
    """What every reader takes, for what a file does not say about itself."""

    sheet: str | int | None = None
    encoding: str | None = None
    columns: Mapping[str, str] | None = None
    decimal: Literal[".", ","] | None = None
    ignore: Iterable[str] = ()

    @property
    def ignored(self) -> list[str]:
        return [self.ignore] if isinstance(self.ignore, str) else list(self.ignore or ())

    def for_other_table(self, schema: Schema) -> tuple["TableOptions", "TableOptions"]:
        """These options, and those of a second table, which takes the columns that are its own."""
        mine = dict(self.columns or {})
        theirs = {field: mine.pop(field) for (field,) in schema.needs if field in mine}
        return self._replace(columns=mine), self._replace(columns=theirs, sheet=None)


class Header(NamedTuple):
    grid: Grid
    schema: Schema
    row: int
    cells: list[str]
    found: dict[str, list[int]]
    ignored: set[int]
    sheets: Sequence[Grid] = ()  # the workbook's others

    @property
    def missing(self) -> list[tuple[str, ...]]:
        return [fields for fields in self.schema.needs if not self.found.keys() & fields]

    @property
    def fit(self) -> int:
        """2 if it has all that it wants, 1 if it has all that it needs, and else 0."""
        wants = self.schema.wants
        return 0 if self.missing else 2 if not wants or self.found.keys() & wants else 1

    @property
    def merit(self) -> tuple[int, int, int]:
        own = sum(not self.schema.fields[field].hint for field in self.found)
        return self.fit, own, sum(map(bool, self.cells)) * (not own)

    def lacking(self, fields: Sequence[str]) -> InputError:
        first = {fields[0]: "HEADER"}
        return InputError(
            f"{self.grid.name}: a table of {self.schema.kind} needs a column for "
            f"{' and for '.join(fields)}. {self._listed} Name one with {option('columns', first)}."
        )

    @property
    def _listed(self) -> str:
        named = [cell.strip() for cell in self.cells if cell.strip()]
        like_data = any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in named)
        advice = " If that is a row of data, put a row of headers above it." * like_data
        return f"The headers in row {self.row + 1} are {some(named, 40)}.{advice}"

    def demand_columns(self, mapped: Mapping[str, str]) -> None:
        for field, header in _for_schema(mapped, self.schema).items():
            if field not in self.found:
                raise InputError(
                    f"{self.grid.name}: there is no column {show(header)}. {self._listed}"
                )
        if self.missing:
            raise self.lacking([fields[0] for fields in self.missing])


def find_header(source: Source | Grid, schemas: Sequence[Schema], options: TableOptions) -> Header:
    """The sheet or delimiter, the row of headers and the schema that fit together best."""
    if options.decimal not in (None, ".", ","):
        raise InputError(f'{option("decimal")} must be "." or ",".')
    known = {word for schema in schemas for word in [*schema.fields, *schema.renames]}
    for field in (options.columns or {}).keys() - known:
        fields = ", ".join(sorted(name for name in known if name.isidentifier()))
        raise InputError(
            f'{source.name}: {option("columns")} has no field "{field}". Use: {fields}.'
        )
    ways, sheets = _grids(source, options) if isinstance(source, Source) else ([source], [])
    headers = [header for grid in ways if (header := _best_header(grid, schemas, options))]
    if not headers:
        raise InputError(f"{source.name}: there is no table in it.")
    best = max(headers, key=lambda header: header.merit)
    if isinstance(source, Source) and best.grid.delimiter and not best.fit:
        odd_name = source.suffix not in _TABLE_SUFFIXES and len(best.found) < 2
        if odd_name or _OTHER_FORMATS.match(source.data):
            raise source.unknown_format()
    rivals = [header.grid for header in headers if header.fit == best.fit > 0]
    if best.grid.delimiter is None and len(rivals) > 1:
        raise InputError(
            f"{source.name}: the sheets {some(list(map(_sheet_name, rivals)))} each hold such a "
            f"table. Choose one with {option('sheet')}."
        )
    return best._replace(sheets=[sheet for sheet in sheets if sheet is not best.grid])


def find_other_table(
    header: Header, schema: Schema, options: TableOptions, unless: Schema
) -> Header | None:
    """The table of this kind on another sheet, if one is not of the kind ``unless``."""
    ignored = set(map(folded, options.ignored))
    options = options._replace(columns=None)
    found = [
        other
        for sheet in header.sheets
        if folded(_sheet_name(sheet)) not in ignored
        and (other := _best_header(sheet, [unless, schema], options))
        and other.fit
        and other.schema is schema
    ]
    if len(found) > 1:
        names = [_sheet_name(other.grid) for other in found]
        raise InputError(
            f"{header.grid.name}: the sheets {some(names)} each hold {schema.kind}. Set aside all "
            f"but one, as with {option('ignore', names[1:2])}."
        )
    return found[0] if found else None


def without_header(header: Header, is_data: Callable[[str], bool]) -> Header | None:
    """The table as one with no headers, if its first row has just the needed cells, all of data."""
    first, cells = next((k, row) for k, row in enumerate(header.grid.head()) if any(row))
    filled = [place for place, cell in enumerate(cells) if cell.strip()]
    if len(filled) != len(header.schema.needs) or not all(is_data(cells[k]) for k in filled):
        return None
    note(header.grid.name, f"row {first + 1} is read as data, and not as headers: {some(cells)}.")
    fields = dict(zip(filled, (fields[0] for fields in header.schema.needs), strict=True))
    names = [fields.get(place, "") for place in range(len(cells))]
    found = {field: [place] for place, field in fields.items()}
    return header._replace(row=first - 1, cells=names, found=found)


def _sheet_name(grid: Grid) -> str:
    return grid.name.rpartition(', sheet "')[2][:-1]


def _grids(source: Source, options: TableOptions) -> tuple[list[Grid], list[Grid]]:
    if source.data.startswith(_workbooks.SIGNATURES):
        return _workbooks.sheets(source, options.sheet)
    if options.sheet is not None:
        raise source.error(f"{option('sheet')} is for workbooks, and this is none.")
    if source.frame is not None:
        return [FrameGrid(source.name, source.frame)], []
    if source.data.startswith(b"PAR1") and source.data.endswith(b"PAR1"):
        return [parquet_grid(source)], []
    return text_grids(source, options.encoding), []


def _for_schema(mapped: Mapping[str, str], schema: Schema) -> dict[str, str]:
    renamed = {schema.renames.get(field, field): header for field, header in mapped.items()}
    return {field: header for field, header in renamed.items() if field in schema.fields}


def _best_header(grid: Grid, schemas: Sequence[Schema], options: TableOptions) -> Header | None:
    """The first row that has every column wanted, or else the one that comes closest."""
    best = None
    for row, cells in enumerate(grid.head()):
        # One cell is no table, though it is worth showing if there is nothing better.
        if sum(bool(cell.strip()) for cell in cells) < 1 + (best is not None):
            continue
        ignored = {k for header in options.ignored for k in columns_named(cells, header)}
        offered = ["" if k in ignored else cell for k, cell in enumerate(cells[:_MOST_COLUMNS])]
        for schema in schemas:
            found = match_headers(offered, schema, _for_schema(options.columns or {}, schema))
            header = Header(grid, schema, row, cells, found, ignored)
            best = header if best is None or header.merit > best.merit else best
        if best is not None and best.fit == 2:
            break
    return best
