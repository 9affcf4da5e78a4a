"""The ways in which other cells may refer to a table's rows."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping

from robustfast._core.faults import show
from robustfast.io.tables._table import Table

AMBIGUOUS = -1


def _positions(cells: list[str]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, cell in enumerate(cells):
        if cell:
            positions[cell] = AMBIGUOUS if cell in positions else position
    return positions


def lookups(table: Table, field: str) -> Iterator[tuple[str, dict[str, int]]]:
    """By id, by name or id, and by any other column of codes. Each comes with the field it adds."""
    by_id = {text: k for k, text in reversed(list(enumerate(table[field]))) if text}
    ways = {field: by_id, "name": by_id | _positions(table.peek("name"))}
    ways |= {code: _positions(table.peek(code)) for code in ("alias", "outline") if code in table}
    yield from ways.items()
    # A program that wrote the references or the ids as numbers may have written 3 as 3.0.
    for used, way in ways.items():
        whole = {f"{text}.0": k for text, k in way.items() if re.fullmatch(r"0|[1-9]\d*", text)}
        whole |= {text[:-2]: k for text, k in way.items() if re.fullmatch(r"\d+\.0", text)}
        if whole:
            yield used, whole | way


def first_that_fits(
    table: Table, field: str, fits: Callable[[dict[str, int]], bool]
) -> dict[str, int] | None:
    for used, way in lookups(table, field):
        if way and fits(way):
            table.get(used)
            return way
    return None


def by_id_or_name(table: Table, field: str) -> dict[str, int]:
    """The way that a mistyped reference was most likely meant."""
    return next(way for used, way in lookups(table, field) if used == "name")


def unresolved(text: str, kind: str, known: Mapping[str, int], hint: bool) -> str:
    """Why ``text`` names no single row. Hints are slow, so only the first few errors get one."""
    if text in known:
        return f"more than one {kind} has the name {show(text)}. Use the id."
    close = (
        difflib.get_close_matches(text[:100], known, 1, 0.8) if hint and len(known) < 5000 else []
    )
    return f"there is no {kind} {show(text)}." + "".join(f" Did you mean {show(c)}?" for c in close)
