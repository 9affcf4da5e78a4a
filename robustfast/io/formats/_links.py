"""The links of a table of activities: in its own columns, or in a table with a row for each."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.faults import show
from robustfast._core.links import KINDS, LinkKind, PlainLinks, Spelling
from robustfast._core.notes import note
from robustfast.io.formats._link_cells import LinkCells, is_nothing
from robustfast.io.formats._plan import Task, Wait
from robustfast.io.tables import (
    SHARED,
    Field,
    Schema,
    Table,
    TableOptions,
    Tabular,
    by_id_or_name,
    convert,
    find_other_table,
    first_that_fits,
    is_time,
    listed_rows,
    open_table,
    read_amount,
    read_table,
    settle_decimal_mark,
    stated_units,
    switched_on,
    unit_name,
    word,
)

_OF_TASKS = "id task activity job workorder number code"
LINK_FIELDS = {
    "kind": Field(
        "link type, predecessor type, successor type, link", "task", many=True, hint=True
    ),
    "lag": Field("lag", "time link predecessor successor duration", "lag", many=True, hint=True),
    "predecessors": Field("predecessor, after > predecessor name", _OF_TASKS, many=True),
    "successors": Field("successor, blocks > successor name", _OF_TASKS, many=True),
}
LINK_DOUBTS = {
    "predecessor ...": "more links",
    "successor ...": "more links",
    "lag ...": "a lag",
    "delay": "a lag",
    "link type ...": "the type of a link",
}
LINKS = Schema(
    "links",
    {
        "kind": Field("link type, predecessor type, link > type", hint=True),
        "lag": Field("lag > delay", "time link duration", "lag", hint=True),
        "predecessor": Field("predecessor, from > predecessor name, from name", _OF_TASKS),
        "successor": Field(
            "successor, to > successor name, to name > task, activity > id", _OF_TASKS
        ),
        **SHARED,
    },
    (("predecessor",), ("successor",)),
    doubts={name: what for name, what in LINK_DOUBTS.items() if what != "more links"}
    | {"duration": "a lag", "@time": "a lag"},
)


class Written(NamedTuple):
    """A link as it is written, before its lag is converted."""

    earlier: int
    later: int
    kind: LinkKind | None
    lag: float
    unit: str
    table: Table
    position: int
    field: str


def links_in_columns(table: Table) -> tuple[list[Written], Mapping[str, int]]:
    """Also returns the way in which they name the activities."""
    sides = [table.all_of("predecessors"), table.all_of("successors")]
    fields = sides[0] + sides[1]
    settle_decimal_mark(table, table.all_of("lag"))

    def fits(known: Mapping[str, int]) -> bool:
        return all(LinkCells(table, field, known).all_known() for field in fields)

    subject = _subject(table)
    known = subject and first_that_fits(table, subject, fits)
    known = known or _row_numbers(table, fits) or _by_id_or_name(table)
    described = sides[0] or sides[1]
    kinds = table.all_of("kind") or ["type"] * _holds_kinds(table, "type")
    kinds = [
        field for field in kinds if "type" in table.said(field).ideas or _holds_kinds(table, field)
    ]
    extras = [_paired(table, described, others) for others in (kinds, table.all_of("lag"))]
    links: list[Written] = []
    for field in fields:
        cells = LinkCells(table, field, known)
        for link in _column(table, field, cells, extras[0].get(field), extras[1].get(field)):
            turned = field in sides[1]
            links.append(link._replace(earlier=link.later, later=link.earlier) if turned else link)
        if cells.parted_otherwise:
            table.note(
                f"{show(cells.parted_otherwise)} is read as a list of links, as are its like."
            )
    return links, known


def plain_links(table: Table) -> PlainLinks | None:
    """A large file's links at once, if they are one column of bare ids, and the ids differ."""
    fields = [field for own in (*LINK_FIELDS, "type") for field in table.all_of(own)]
    if fields != ["predecessors"] or not (subject := _subject(table)):
        return None
    if (found := listed_rows(table.look(subject), table.look("predecessors"), is_nothing)) is None:
        return None
    table.use("predecessors")
    return PlainLinks(*found)


def links_in_table(links: Table, activities: Table | Sequence[Task]) -> list[Written]:
    """A table with a row for each link."""
    links.keep(switched_on(links))
    links.keep(not is_nothing(cell) for cell in links["predecessor"])
    settle_decimal_mark(links, ["lag"])

    def fits(known: Mapping[str, int]) -> bool:
        return all(LinkCells(links, end, known).all_known() for end in ("predecessor", "successor"))

    if isinstance(activities, Table):
        subject = _subject(activities)
        known = (subject and first_that_fits(activities, subject, fits)) or _by_id_or_name(
            activities
        )
    else:
        known = {str(task.name): position for position, task in enumerate(activities)}
    links.filled("successor")
    laters: dict[int, list[int]] = {}
    for link in _column(links, "successor", LinkCells(links, "successor", known), None, None):
        laters.setdefault(link.position, []).append(link.earlier)
        if link.kind is not None:
            links.complain(
                link.position, "successor", "a link's type belongs with its predecessor."
            )
    kind, lag = (field if field in links else None for field in ("kind", "lag"))
    found = [
        link._replace(later=later)
        for link in _column(links, "predecessor", LinkCells(links, "predecessor", known), kind, lag)
        for later in laters.get(link.position, ())
    ]
    links.check()
    links.account()
    return found


def add_links(
    tasks: Sequence[Task], links: list[Written], unit: str, hours_per_day: float = 8
) -> None:
    """Give each task its links, with lags in ``unit``, the unit of the durations."""
    spelt = {(link.earlier, link.later): link for link in links if link.kind or link.lag}
    stated = bool(unit)
    for link in links:
        other = spelt.get((link.earlier, link.later), link)
        # A bare name in one place only repeats the link that is spelt out in another.
        elsewhere = other.table is not link.table or other.field[0] != link.field[0]
        if elsewhere and not (link.kind or link.lag):
            continue
        lag, table = link.lag, link.table
        try:
            if link.unit == "%":
                lag = _share(table, lag, tasks[link.earlier])
            elif link.unit and lag:
                if not unit and is_time(link.unit):
                    table.note(
                        f"lags are in {link.unit}, so durations are taken to be in {link.unit} too."
                    )
                    unit = link.unit
                if link.unit != unit and not stated:
                    raise ValueError(
                        f"the lag is in {link.unit}, but the durations have no unit. Give them one."
                    )
                lag = float(convert(table, np.array(lag), link.unit, unit, hours_per_day))
        except ValueError as error:
            table.complain(link.position, link.field, str(error))
        tasks[link.later].waits.append(Wait(link.earlier, link.kind or "FS", lag))


def _share(table: Table, percent: float, before: Task) -> float:
    if np.isnan(before.duration):
        raise ValueError(
            "the lag is a share of a duration, and there is only a range. Give it as a time."
        )
    table.note("lags in percent are fixed at the table's own durations.")
    return percent / 100 * before.duration


def _subject(table: Table) -> str | None:
    """The field that names the activities or the jobs."""
    first = next(iter(table.schema.fields))
    return first if first in table else None


def _by_id_or_name(table: Table) -> dict[str, int]:
    subject = _subject(table)
    return by_id_or_name(table, subject) if subject else {str(k + 1): k for k in range(len(table))}


def _row_numbers(table: Table, fits: Any) -> dict[str, int] | None:
    """Without a column of ids, links may count the rows."""
    said = table.said(subject).ideas if (subject := _subject(table)) else set()
    known = {str(position + 1): position for position in range(len(table))}
    if said & {"id", "number", "code"} or "alias" in table or not (known and fits(known)):
        return None
    if table.rows[-1] - table.rows[0] >= len(table):
        raise table.error(
            "the links seem to count the rows, but some rows are blank or left out, so the count "
            "is unclear. Add a column ID."
        )
    table.note("links are read as row numbers, counting from 1 below the header.")
    return known


def _holds_kinds(table: Table, field: str) -> bool:
    cells = set(table.peek(field))
    words = {word(piece) for cell in cells for piece in _pieces(cell) if not is_nothing(piece)}
    return bool(words) and words <= {*KINDS}


def _pieces(cell: str) -> list[str]:
    return [piece.strip() for piece in re.split("[,;]", cell)]


def _paired(table: Table, links: list[str], others: list[str]) -> dict[str, str]:
    """Each column of types or lags goes with the links of its number, or else those before it."""
    paired = {}
    for other in others:
        number, place = table.said(other).number, table.places[other]
        numbered = [f for f in links if number and (table.said(f).number or "1") == number]
        before = [field for field in links if table.places[field] < place]
        if len(others) == len(links) and not numbered:
            paired[links[others.index(other)]] = other
        elif numbered or len(links) == 1 or (len(others) > 1 and before):
            paired.setdefault((numbered or before or links)[-1], other)
        elif links and "lag" not in other:
            paired |= dict.fromkeys(links, other)
    return paired


def _column(
    table: Table, field: str, cells: LinkCells, kinds: str | None, lags: str | None
) -> Iterator[Written]:
    """The links in one column, as if each row were the later activity."""
    kind_cells, lag_cells = ([""] * len(table) if f is None else table[f] for f in (kinds, lags))
    units, failures = stated_units(table, lags) if lags else [""], 0
    for position, cell in enumerate(cells.cells):
        if not (cell or lag_cells[position]):
            continue
        entries, blamed = list(cells.entries(cell)), field
        try:
            for text in (entry for entry in entries if isinstance(entry, str)):
                failures += 1
                raise ValueError(cells.why_not(text, failures < 20))
            links = [
                (cells.position(e), e, _lag(table, e)) for e in entries if isinstance(e, Spelling)
            ]
            blamed = kinds or field
            own_kinds = _kinds(kind_cells[position], len(links))
            blamed = lags or field
            own_lags = _lags(table, lag_cells[position], len(links), units[position % len(units)])
            for (earlier, entry, inline), kind, lag in zip(links, own_kinds, own_lags, strict=True):
                if (kind and entry.kind not in (None, kind)) or (
                    lag[0] and inline[0] not in (0, lag[0])
                ):
                    raise ValueError(f"it contradicts the link {show(cell)}.")
                yield Written(
                    earlier,
                    position,
                    entry.kind or kind,
                    *(lag if lag[0] else inline),
                    table,
                    position,
                    field,
                )
        except ValueError as error:
            table.complain(position, blamed, str(error))


def _lag(table: Table, entry: Spelling) -> tuple[float, str]:
    value, unit = read_amount(table, entry.lag.strip()) if entry.lag else (0.0, "")
    return entry.sign * value, unit_name(unit)


def _kinds(cell: str, count: int) -> list[Any]:
    if is_nothing(cell) or not count:
        return [None] * count
    kinds = [word(piece) for piece in _pieces(cell)]
    if not {*kinds} <= {*KINDS}:
        raise ValueError(f"{show(cell)} is no type of link. Use FS, SS, FF or SF.")
    if len(kinds) not in (1, count):
        raise ValueError(f"there are {len(kinds)} types for {count} links.")
    return kinds * (count // len(kinds))


def _lags(table: Table, cell: str, count: int, unit: str) -> list[tuple[float, str]]:
    pieces = [] if is_nothing(cell) else [cell]
    if count > 1 and pieces and (";" in cell or table.decimal != ","):
        pieces = [piece.strip() or "0" for piece in cell.split(";" if ";" in cell else ",")]
    lags = [
        (value, unit_name(own) or unit) for value, own in (read_amount(table, p) for p in pieces)
    ]
    if not any(value for value, _ in lags):
        return [(0.0, "")] * count
    if len(lags) != count:
        raise ValueError(
            "the row has a lag, but no link."
            if count == 0
            else f"it is unclear which of the {count} links the lag belongs to. Give one for each, "
            "or write it with its link, as in 3FS+2."
        )
    return lags


def find_link_table(
    table: Table, given: Tabular | None, options: TableOptions, owner: Schema
) -> Table | None:
    """The table of links that was given, or the one on another sheet of an ``owner`` table."""
    if given is not None:
        return read_table(open_table(given), [LINKS], options)
    if (header := find_other_table(table.header, LINKS, options, unless=owner)) is not None:
        note(header.grid.name, "it is read as the project's links.")
        return Table(header, options)
    return None
