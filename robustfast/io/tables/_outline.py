"""Summary rows: which rows only sum up those under them.

A column of outline levels, of parents or of WBS codes is believed. Indents, dotted ids and a column
called just Level can mean other things, so they count only if the numbers roll up as a summary's
do.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from robustfast._core.faults import show
from robustfast._core.inputs import float_or_nan
from robustfast.io.tables._headers import Field
from robustfast.io.tables._names import by_id_or_name, unresolved
from robustfast.io.tables._table import Table
from robustfast.io.tables._vocabulary import word

TOP = -1
OUTLINE_FIELDS = {
    "level": Field("outline level, wbs level > level", "task", hint=True),
    "outline": Field("outline number, outline code, outline > wbs", "code number id", hint=True),
    "parent": Field("parent", "id task activity name", hint=True),
    "summary": Field("summary", "task", hint=True),
    "type": Field("task type, activity type > type", hint=True),
}
_DEEPEST = 200


class Outline(NamedTuple):
    parents: list[int]  # each row's summary, or TOP
    summaries: set[int]  # those without members are known only from a column that says so


class _Evidence(NamedTuple):
    what: str
    field: str
    parents: list[int]
    believed: bool


def read_outline(
    table: Table,
    rolls_up: Callable[[int, list[int]], bool],
    links: Iterable[tuple[int, int]] = (),
) -> Outline:
    """``rolls_up`` says if a row's numbers suit a summary of some rows; ``links`` join rows."""
    flagged = _flagged(table)
    for evidence in _evidence(table):
        links = list(links)
        members = defaultdict(list)
        for row, parent in enumerate(evidence.parents):
            members[parent].append(row)
        members.pop(TOP, None)
        if not members:
            if evidence.believed:
                table.get(evidence.field)
            continue
        confirmed = flagged == members.keys()
        suit = sum(rolls_up(parent, rows) for parent, rows in members.items())
        if (
            evidence.believed
            or confirmed
            or (
                2 * suit > len(members)
                and not any(_nested(evidence.parents, *link) for link in links)
            )
        ):
            table.get(evidence.field)
            return Outline(evidence.parents, flagged | members.keys())
        table.note(
            f"{evidence.what} like an outline, but the rows do not act as summaries, so each is "
            "read on its own. If some are summaries, add a column Outline Level."
        )
    return Outline([TOP] * len(table), flagged)


def _flagged(table: Table) -> set[int]:
    flagged = set()
    for field, meant in ("summary", "yes"), ("type", "summary"):
        words = {cell: word(cell) for cell in table.look(field).coded.distinct if cell}
        # A column called Summary may also hold a text about each row.
        if field == "summary" and words and {*words.values()} <= {"yes", "no"}:
            table.get(field)
        elif field == "summary" or meant not in words.values():
            continue
        flagged |= {k for k, cell in enumerate(table[field]) if words.get(cell) == meant}
    return flagged


def _evidence(table: Table) -> Iterator[_Evidence]:
    if "level" in table and any(cells := table.peek("level")):
        believed = len(table.said("level").ideas) > 1 or "level" in table.chosen
        depths = list(map(float_or_nan, cells))
        bad = [k for k, depth in enumerate(depths) if not (depth >= 0 and depth.is_integer())]
        for position in bad if believed else ():
            table.complain(position, "level", "the outline level must be a whole number.")
        table.check()
        if not bad:
            parents = parents_by_depth(list(map(int, depths)))
            yield _Evidence(f"{show(table.headers['level'])} looks", "level", parents, believed)
    if table.subjects and "parent" in table and any(cells := table.peek("parent")):
        known = by_id_or_name(table, table.subjects[0])
        if any(cell in known for cell in cells):
            yield _Evidence("", "parent", _by_reference(table, known), True)
    for field in ["outline"] * ("outline" in table) + table.subjects[:1]:
        named = "wbs" in table.said(field).ideas or field == "outline"
        cells = table.peek(field) if named or table.look(field).may_hold(".") else []
        codes = [re.sub(r"(?:\.0)*\.?$", "", cell[:400]) for cell in cells]
        if named or "." in "".join(codes):
            believed = named and len({*codes} - {""}) == sum(map(bool, codes))
            yield _Evidence(f"{show(table.headers[field])} looks", field, _by_code(codes), believed)
    for field in reversed(table.subjects):
        cells = table.look(field).untrimmed if table.look(field).may_be_indented else []
        indents = [len(cell) - len(cell.lstrip()) if cell.strip() else -1 for cell in cells]
        parents = parents_by_depth(indents)
        steps = [indents[k] - indents[parent] for k, parent in enumerate(parents) if parent != TOP]
        # One stray space here and there is no outline.
        if steps and (min(steps) > 1 or len(steps) > len({*parents}) - 1 or "\t" in "".join(cells)):
            yield _Evidence("the indents look", field, parents, False)


def parents_by_depth(depths: Sequence[int]) -> list[int]:
    """Each row lies in the nearest one above it that is less deep. A depth of -1 is not known."""
    parents, open_rows = [], list[int]()
    for row, depth in enumerate(depths):
        while open_rows and depths[open_rows[-1]] >= depth >= 0:
            open_rows.pop()
        parents.append(open_rows[-1] if open_rows else TOP)
        open_rows += [row] * (depth >= 0)
    return parents


def _by_code(codes: Sequence[str]) -> list[int]:
    """1.2.3 lies in 1.2, or in 1 if there is no 1.2. A code that rows share is only a label."""
    rows: dict[str, int] = {}
    for row, code in enumerate(codes):
        rows[code] = TOP if code in rows else row

    def parent(code: str) -> int:
        while code := code[: max(code.rfind("."), code.rfind("-"), 0)]:
            if rows.get(code, TOP) != TOP:
                return rows[code]
        return TOP

    return list(map(parent, codes))


def _by_reference(table: Table, known: dict[str, int]) -> list[int]:
    parents = [known.get(cell, TOP) for cell in table["parent"]]
    for row, cell in enumerate(table["parent"]):
        if parents[row] == TOP and cell.strip("-0"):
            table.complain(row, "parent", unresolved(cell, "row", known, False))
        elif _nested(parents, row, row):
            table.complain(row, "parent", "the row lies within itself.")
    table.check()
    return parents


def _nested(parents: Sequence[int], one: int, other: int) -> bool:
    """Whether either row lies within the other."""
    for inner, outer in (one, other), (other, one):
        for _ in range(_DEEPEST):
            if (inner := parents[inner]) == TOP:
                break
            if inner == outer:
                return True
    return False
