"""The one table reader behind every command and ``read_*`` function."""

import contextlib
import itertools
import operator
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict, Unpack

from robustfast._faults import MOST_SHOWN, FaultsError, listing, show
from robustfast.errors import InputError
from robustfast.io._grids import Body, Grid, grids
from robustfast.io._headers import Schema, match_headers
from robustfast.io._source import Readable, folded, log, open_source, with_place

_TOTALS = {folded(word) for word in ("total", "totals", "sum", "grand total", "subtotal", "합계")}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f"), " ")


class TableOptions(TypedDict, total=False):
    """What every reader takes, for what a file does not say about itself."""

    sheet: str | int | None
    encoding: str | None
    columns: Mapping[str, str] | None
    decimal: str | None


class Header(NamedTuple):
    grid: Grid
    schema: Schema
    row: int
    cells: list[str]
    found: dict[str, list[int]]

    @property
    def missing(self) -> list[tuple[str, ...]]:
        return [fields for fields in self.schema.needs if not self.found.keys() & fields]

    @property
    def merit(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.found), sum(map(bool, self.cells)) * (not self.found)


class Table:
    """Named columns of trimmed text. It collects the bad cells, to report them all at once."""

    def __init__(self, header: Header, decimal: str | None) -> None:
        self.name, self.schema, self.delimiter = (
            header.grid.name,
            header.schema,
            header.grid.delimiter,
        )
        self.decimal = decimal
        self.headers = {field: header.cells[at[0]].strip() for field, at in header.found.items()}
        self._bad: dict[tuple[int, str], str] = {}
        self._notes: set[str] = set()
        body = header.grid.body(header.row, len(header.cells))
        self.rows = body.rows
        self._columns = {field: _trimmed(body.columns[at[0]]) for field, at in header.found.items()}
        if self.delimiter is not None:
            self._find_overflow(body, header.cells)
        self._drop_blank_rows()
        if not self.rows:
            self.note("there are no rows below the header.")

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, field: str) -> bool:
        return field in self._columns

    def __getitem__(self, field: str) -> list[str]:
        return self._columns[field]

    def get(self, field: str) -> list[str] | None:
        return self._columns.get(field)

    def filled(self, field: str) -> list[str]:
        """A column in which every cell must hold something."""
        for position in _blanks(self[field]):
            self.complain(position, field, "the cell is empty.")
        return self[field]

    def note(self, text: str) -> None:
        """Tell the user, once, of a choice that was made for them."""
        if text not in self._notes:
            self._notes.add(text)
            log.warning("%s: %s", self.name, text)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def complain(self, position: int, field: str, cause: str) -> None:
        """Only the first complaint about a cell counts; later ones follow from it."""
        key = self.rows[position], field
        if key not in self._bad:
            self._bad[key] = (
                f"{self._place(position, field)}: {cause}" if len(self._bad) < 2000 else ""
            )

    def check(self, unlisted: int = 0) -> None:
        if self._bad:
            lines = [line for _, line in sorted(self._bad.items()) if line]
            raise InputError(listing(lines[:MOST_SHOWN], len(self._bad) + unlisted))

    @contextlib.contextmanager
    def blamed(self, **columns: str) -> Iterator[None]:
        """Build a problem from this table: its faults, and those found so far, get their rows.

        ``columns`` names the column behind a field, where the two differ.
        """
        try:
            yield
        except FaultsError as error:
            for fault in error.faults:
                self.complain(fault.position, columns.get(fault.field, fault.field), fault.cause)
            self.check(max(error.count - max(len(error.faults), len(self._bad)), 0))
        except InputError as error:
            self.check()
            raise with_place(self.name, error) from None
        self.check()

    def _place(self, position: int, field: str) -> str:
        place = f"{self.name}, row {self.rows[position]}"
        if field in self.headers:
            place += f", column {show(self.headers[field])}"
        subject = next(iter(self.schema.fields))
        if "name" in self.schema.fields and subject in self and self[subject][position]:
            place += f" ({subject} {show(self[subject][position])})"
        return place

    def _find_overflow(self, body: Body, headers: list[str]) -> None:
        """A delimiter inside an unquoted cell shifts the rest of its row."""
        named = max(k for k, header in enumerate(headers) if header.strip()) + 1
        for cells in body.columns[named:]:
            for position in itertools.compress(itertools.count(), map(str.strip, cells)):
                cause = f"the row has more cells than the header's {named}"
                cure = f"Put quotes round a cell that holds {show(self.delimiter)}."
                self.complain(position, "", f"{cause}. {cure}")
        self.check()

    def _drop_blank_rows(self) -> None:
        columns = list(self._columns.values())
        blank = {k for k in _blanks(columns[0]) if not any(cells[k] for cells in columns)}
        if blank:
            keep = [k not in blank for k in range(len(self))]
            self.rows = list(itertools.compress(self.rows, keep))
            for field, cells in self._columns.items():
                self._columns[field] = list(itertools.compress(cells, keep))
        for field in {next(iter(self.schema.fields)), "name"} & self._columns.keys():
            links = self.get("predecessors") or [""]
            if len(self) > 1 and is_total(self[field][-1]) and not links[-1]:
                self.complain(-1, field, "this looks like a row of totals. Delete or rename it.")


def is_total(name: str) -> bool:
    return folded(name) in _TOTALS


def _blanks(cells: list[str]) -> Iterator[int]:
    return itertools.compress(itertools.count(), map(operator.not_, () if all(cells) else cells))


def _trimmed(cells: list[str]) -> list[str]:
    joined = "".join(cells)
    if joined.isascii() and not any(space in joined for space in " \t\n"):
        return cells
    # A cell that needs nothing is kept as it is, since it may be a `Number`.
    return [cell if cell == (clean := tidy(cell)) else clean for cell in cells]


def tidy(text: str) -> str:
    """Without what cannot be seen, so that names that look alike are alike."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _SPACES))
    return re.sub("  +", " ", text.strip()) if "  " in text else text.strip()


def read_table(path: Readable, schemas: Sequence[Schema], **options: Unpack[TableOptions]) -> Table:
    return Table(find_header(path, schemas, **options), options.get("decimal"))


def find_header(
    path: Readable, schemas: Sequence[Schema], **options: Unpack[TableOptions]
) -> Header:
    """Find the sheet or delimiter, the header row and the schema that fit together best."""
    if unknown := options.keys() - TableOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    if options.get("decimal") not in (None, ".", ","):
        raise InputError('--decimal must be "." or ",".')
    source, mapped = open_source(path), options.get("columns") or {}
    known = {word for schema in schemas for word in [*schema.fields, *schema.renames]}
    for field in mapped.keys() - known:
        raise source.error(f'--column has no field "{field}". Use: {", ".join(sorted(known))}.')
    ways = grids(source, options.get("encoding"), options.get("sheet"))
    headers = [header for grid in ways if (header := _best_header(grid, schemas, mapped))]
    if not headers:
        raise source.error("there is no table in the file.")
    best = max(headers, key=lambda header: header.merit)
    fitting = [header.grid.name for header in headers if not header.missing]
    if best.grid.delimiter is None and len(fitting) > 1:
        sheets = ", ".join(name.rpartition(", sheet ")[2] for name in fitting)
        raise source.error(f"the sheets {sheets} each hold such a table. Choose one with --sheet.")
    _demand_columns(best, _for_schema(mapped, best.schema))
    return best


def _for_schema(mapped: Mapping[str, str], schema: Schema) -> dict[str, str]:
    renamed = {schema.renames.get(field, field): header for field, header in mapped.items()}
    return {field: header for field, header in renamed.items() if field in schema.fields}


def _best_header(grid: Grid, schemas: Sequence[Schema], mapped: Mapping[str, str]) -> Header | None:
    """The first row that has every column needed, or else the one that comes closest."""
    best = None
    for row, cells in enumerate(grid.head()):
        if not any(cell.strip() for cell in cells):
            continue
        for schema in schemas:
            found = match_headers(cells[:2000], schema, _for_schema(mapped, schema))
            header = Header(grid, schema, row, cells, found)
            best = header if best is None or header.merit > best.merit else best
        if best is not None and not best.missing:
            break
    return best


def _demand_columns(header: Header, mapped: Mapping[str, str]) -> None:
    named = [show(cell.strip()) for cell in header.cells if cell.strip()]
    found = f"The headers in row {header.row + 1} are {', '.join(named[:40])}."
    for field in mapped.keys() - header.found.keys():
        raise InputError(f"{header.grid.name}: there is no column {show(mapped[field])}. {found}")
    if header.missing:
        fields = [fields[0] for fields in header.missing]
        raise InputError(
            f"{header.grid.name}: a table of {header.schema.kind} needs a column for "
            f"{' and for '.join(fields)}. {found} Name one with --column {fields[0]}=HEADER."
        )
    for field, columns in header.found.items():
        if len(columns) > 1:
            twins = " and ".join(show(header.cells[k].strip()) for k in columns)
            raise InputError(
                f"{header.grid.name}: the columns {twins} could each be {field}. Rename one, or "
                f"choose with --column {field}=HEADER."
            )
