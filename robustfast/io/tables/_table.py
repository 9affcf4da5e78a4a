"""The one table reader behind every command and ``read_*`` function."""

import contextlib
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from robustfast._core.faults import MOST_SHOWN, FaultsError, listing, show, some, with_place
from robustfast._core.notes import note
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.io.tables._cells import BROKEN, NO_VALUE
from robustfast.io.tables._columns import Blanks, Column
from robustfast.io.tables._grids import Grid
from robustfast.io.tables._headers import Field, Schema, fits, meanings
from robustfast.io.tables._search import Header, TableOptions, find_header
from robustfast.io.tables._source import Source
from robustfast.io.tables._vocabulary import Meaning, is_unit, unit_name, word
from robustfast_kernels.runtime.arrays import IntArray

_MOST_KEPT = 2000
"""Of the complaints, only the first few by row are shown, so most need no text."""

_FENCE = "```"
"""It ends a table that was copied from Markdown."""


class Table:
    """Named columns of trimmed text.

    It keeps track of which columns are used, and collects the bad cells to report them all at once.
    The further columns of a field that has many are the fields ``"name 2"``, ``"name 3"`` and so
    on.
    """

    def __init__(self, header: Header, options: TableOptions) -> None:
        header.demand_columns(options.columns or {})
        self.name, self.schema, self.header = header.grid.name, header.schema, header
        self.decimal: str | None = options.decimal
        self.chosen = {header.schema.renames.get(field, field) for field in options.columns or ()}
        """The fields whose columns the user has named."""
        self.places = {field: at[0] for field, at in header.found.items()}
        for field, at in header.found.items():
            further = at[1:] if self.schema.fields[field].many else ()
            self.places |= {f"{field} {number}": place for number, place in enumerate(further, 2)}
        self.headers = {field: header.cells[place].strip() for field, place in self.places.items()}
        self._said = meanings(header.cells)
        self._body = header.grid.body(header.row, len(header.cells))
        self.rows = self._body.rows
        self._kept: IntArray | None = None
        self._columns: dict[int, Column] = {}
        self._used: set[int] = set()
        self._bad: dict[tuple[int, str], str] = {}
        self.dropped: dict[str, str] = {}
        """The first fault of each column that was tried and left unused."""
        self._notes: set[str] = set()
        if header.grid.delimiter is not None:
            self._find_overflow()
        self._keep_rows_of_data()

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, field: str) -> bool:
        return field in self.places

    def use(self, field: str) -> Column:
        """The field's column, which now counts as used."""
        column, place = self.look(field), self.places[field]
        if place not in self._used:
            if not self.is_clear(field):
                rivals = " and ".join(show(self.header.cells[k]) for k in self.header.found[field])
                choice = option("columns", {field: "HEADER"})
                raise self.error(
                    f"the columns {rivals} could each be {field}. Choose with {choice}."
                )
            self._used.add(place)
            if field != "name" and column.may_hold("#"):
                self._find_broken(field, column.cells)
        return column

    def look(self, field: str) -> Column:
        """The field's column, which stays unused. Blanks if there is none."""
        return self.at(self.places[field]) if field in self else Blanks(len(self))

    def at(self, place: int) -> Column:
        if place not in self._columns:
            whole = self._body.column(place)
            self._columns[place] = whole if self._kept is None else whole.taken(self._kept)
        return self._columns[place]

    def __getitem__(self, field: str) -> list[str]:
        return self.use(field).cells

    def get(self, field: str) -> list[str] | None:
        return self[field] if field in self.places else None

    def peek(self, field: str) -> list[str]:
        return self.look(field).cells if field in self else [""] * len(self)

    def column(self, place: int) -> list[str]:
        return self.at(place).cells

    def names(self, field: str) -> list[Any]:
        return self.use(field).names()

    def demand_filled(self, field: str, needed: Any = True) -> Column:
        """A column in which every cell must hold something, or every one that is ``needed``."""
        column = self.use(field)
        for position in np.flatnonzero(np.logical_and(~column.filled, needed)).tolist():
            self.complain(position, field, "the cell is empty.")
        return column

    def filled(self, field: str, needed: Any = True) -> list[str]:
        return self.demand_filled(field, needed).cells

    @property
    def from_frame(self) -> bool:
        return self._body.from_frame

    def said(self, field: str) -> Meaning:
        return self._said[self.places[field]]

    def all_of(self, field: str) -> list[str]:
        """The fields that hold a field with many columns."""
        return [name for name in self.places if name.split(" ")[0] == field]

    def is_clear(self, field: str) -> bool:
        """Whether only one column could hold the field."""
        spec = self.schema.fields.get(field, Field(many=True))
        return spec.many or field == "name" or len(self.header.found.get(field, ())) == 1

    def spare_columns(self) -> dict[int, Meaning]:
        """The columns that no field has, and what their headers say."""
        places = (place for place in self._unused() if place not in self.places.values())
        return {place: self._said[place] for place in places if self.header.cells[place].strip()}

    def adopt(self, field: str, place: int) -> str:
        """Make a column one more of a field that has many, and return the name that it goes by."""
        name = next((own for own in self.all_of(field) if self.places[own] == place), None)
        if name is None:
            name = f"{field} at {place}"
            self.places = {own: at for own, at in self.places.items() if at != place} | {
                name: place
            }
            self.headers[name] = self.header.cells[place].strip()
        return name

    def keep(self, wanted: Iterable[Any]) -> None:
        """Keep only the rows for which ``wanted`` is true."""
        mask = (
            wanted if isinstance(wanted, np.ndarray) else np.fromiter(map(bool, wanted), np.bool_)
        )
        if not mask.all():
            positions = np.flatnonzero(mask)
            self._kept = positions if self._kept is None else self._kept[positions]
            self.rows = (self._kept + self._body.rows[0]).tolist()
            self._columns = {at: column.taken(positions) for at, column in self._columns.items()}

    def label(self, position: int) -> str:
        """What a row is called, or else its number."""
        names = (self.peek(field)[position] for field in self.subjects)
        return next(filter(None, names), f"row {self.rows[position]}")

    @property
    def subjects(self) -> list[str]:
        """The fields that say what a row is called."""
        return [field for field in (next(iter(self.schema.fields)), "name") if field in self]

    def note(self, text: str) -> None:
        """Tell the user, once, of a choice that was made for them."""
        if text not in self._notes:
            self._notes.add(text)
            note(self.name, text)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def complain(self, position: int, field: str, cause: str) -> None:
        """Only the first complaint about a cell counts; later ones follow from it."""
        key = self.rows[position], field
        if key not in self._bad:
            shown = len(self._bad) < _MOST_KEPT
            self._bad[key] = f"{self._place(position, field)}: {cause}" if shown else ""

    def check(self, unlisted: int = 0) -> None:
        if self._bad:
            lines = [line for _, line in sorted(self._bad.items()) if line]
            raise InputError(listing(lines[:MOST_SHOWN], len(self._bad) + unlisted))

    @contextlib.contextmanager
    def blamed(
        self, columns: Mapping[str, str] = {}, positions: Sequence[int] | None = None
    ) -> Iterator[None]:
        """Build a problem from this table: its faults, and those found so far, get their rows.

        ``positions`` gives each item's row, and ``columns`` each field's column, where they differ.
        """
        try:
            yield
        except FaultsError as error:
            for fault in error.faults:
                position = fault.position if positions is None else positions[fault.position]
                self.complain(position, columns.get(fault.field, fault.field), fault.cause)
            self.check(max(error.count - max(len(error.faults), len(self._bad)), 0))
        except InputError as error:
            self.check()
            raise with_place(self.name, error) from None
        self.check()

    @contextlib.contextmanager
    def tentatively(self, field: str) -> Iterator[list[bool]]:
        """Try to use a column. If it has a bad cell it stays unused, and the list stays empty."""
        bad, used, succeeded = dict(self._bad), self.places[field] in self._used, list[bool]()
        yield succeeded
        if len(self._bad) == len(bad):
            succeeded.append(True)
        elif not used:
            self.dropped[field] = self._bad[min(self._bad.keys() - bad.keys())]
            self._bad = bad
            self._used.discard(self.places[field])

    def doubtful(self) -> dict[int, str]:
        """The unused columns whose headers look as if they change the answer, and how."""
        replaced = [self.schema.fields[field] for field in self.chosen & self.schema.fields.keys()]
        return {
            place: looks_like
            for place in self._unused()
            for pattern, looks_like in self.schema.doubts.items()
            if fits(self._said[place], pattern, Field(measure="any", beside="time start link"))
            and not any(
                fits(self._said[place], own, field)
                for field in replaced
                for own in field.patterns.replace(">", ",").split(",")
            )
        }

    def account(self, remark: str = "") -> None:
        """Refuse an unused column that seems to change the answer. Name the others in a note."""
        for place, looks_like in self.doubtful().items():
            if any(map(_says_something, self.at(place).variety())):
                header = self.header.cells[place].strip()
                raise self.error(
                    f"the column {show(header)} looks like {looks_like}, which would change the "
                    f"answer, but it cannot be used as it is. Rename it as the manual says, or set "
                    f"it aside with {option('ignore', [header])}."
                )
        headers = {place: self.header.cells[place].strip() for place in self._unused()}
        named = [header for header in headers.values() if header]
        bare = [k + 1 for k, header in headers.items() if not header and self.at(k).filled.any()]
        parts = [some(named, 100)] * bool(named)
        parts += [f"number {some(bare, 3)}, without a header"] * bool(bare)
        if parts:
            self.note(f"columns not used: {'; '.join(parts)}.{remark}")

    def _unused(self) -> list[int]:
        return sorted(set(range(len(self.header.cells))) - self._used - self.header.ignored)

    def _place(self, position: int, field: str) -> str:
        place = f"{self.name}, row {self.rows[position]}"
        if field in self.headers:
            place += f", column {show(self.headers[field])}"
        subject = next(iter(self.schema.fields))
        if "name" in self.schema.fields and subject in self and self.peek(subject)[position]:
            place += f" ({subject} {show(self.peek(subject)[position])})"
        return place

    def _find_broken(self, field: str, cells: list[str]) -> None:
        for position in itertools.compress(itertools.count(), map(BROKEN.fullmatch, cells)):
            cause = f"the cell holds the error {cells[position]}. Mend its formula."
            if cells[position] == NO_VALUE:
                cause = (
                    "the cell has a formula whose value is not stored. Open the workbook in a "
                    "spreadsheet, and save it again."
                )
            self.complain(position, field, cause)

    def _find_overflow(self) -> None:
        """A delimiter inside an unquoted cell shifts the rest of its row."""
        named = max(k for k, header in enumerate(self.header.cells) if header.strip()) + 1
        cause = (
            f"the row has more cells than the header's {named}. Put quotes round a cell that "
            f"holds {show(self.header.grid.delimiter)}."
        )
        for place in range(named, self._body.width):
            for position in np.flatnonzero(self.at(place).filled).tolist():
                self.complain(position, "", cause)
        self.check()

    def _keep_rows_of_data(self) -> None:
        """Leave out blank rows and repeated headers, and take a row of units as such."""
        own = [f for f in self.places if not self.schema.fields[f.split(" ")[0]].hint]
        first, *others = columns = [self.look(field) for field in own]
        has_data = np.logical_or.reduce([column.filled for column in columns])
        if others and self.header.row >= 0 and first.has_cell(self.headers[own[0]]):
            headers = tuple(self.headers[field] for field in own)
            has_data &= [row != headers for row in zip(*(c.cells for c in columns), strict=True)]
        for column in (column for column in columns if column.has_cell(_FENCE)):
            has_data &= [cell != _FENCE for cell in column.cells]
        self.keep(has_data)
        self._take_row_of_units()
        above = self.header.grid.head()[: max(self.header.row, 0)]
        if any(sum(bool(cell.strip()) for cell in row) >= max(len(own), 2) for row in above):
            self.note(f"the headers are in row {self.header.row + 1}; the rows above are not read.")
        if not self.rows:
            self.note("there are no rows below the header.")

    def _take_row_of_units(self) -> None:
        measured = [f for f in self.places if self.schema.fields[f.split(" ")[0]].measure]
        cells = {field: "".join(self.look(field).first(1)) for field in measured}
        units = {field: cell for field, cell in cells.items() if is_unit(cell)}
        nameless = not any(
            "".join(self.look(field).first(1)) for field in self.places.keys() - cells.keys()
        )
        dashes = nameless and set("".join(cells.values())) == {"-"}  # which stand for no unit
        if (units or dashes) and not any(letter.isdigit() for letter in "".join(cells.values())):
            for field, unit in units.items():
                self._said[self.places[field]] = self.said(field)._replace(unit=unit_name(unit))
            self.note(f"row {self.rows[0]} gives the columns' units, and is no row of data.")
            self.keep(np.arange(len(self)) > 0)


def _says_something(cell: str) -> bool:
    empty = re.fullmatch(r"[-–—]*|0[0.,]*\s*\D*", cell)
    return not empty and word(cell) not in ("no", "nothing", "FS")


def read_table(source: Source | Grid, schemas: Sequence[Schema], options: TableOptions) -> Table:
    return Table(find_header(source, schemas, options), options)
