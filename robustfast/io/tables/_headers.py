"""Kinds of table, and which column of a row of headers holds which field."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from robustfast.io.tables._cells import folded
from robustfast.io.tables._vocabulary import Meaning, meaning

_UNIT_KINDS = {
    "@time": {"seconds", "minutes", "hours", "days", "weeks", "months"},
    "@mass": {"t", "tons", "kg"},
}


class Field(NamedTuple):
    """The headers that a field goes by, in the ideas of the vocabulary.

    ``patterns`` reads like ``"release, early start > start"``. A header must have all the ideas of
    one pattern, and no others but those ``beside``. The patterns after ``>`` count only if no
    header has one of those before it. ``@hours`` asks for that unit, and ``...`` allows any other
    words. ``=value`` is just that word, for the few that mean nothing beside others.
    """

    patterns: str = ""
    beside: str = ""
    measure: str = ""  # the fields of one measure share a unit
    many: bool = False  # whether several columns can hold it together
    hint: bool = False  # whether it only says something about a row that other cells make


class Schema(NamedTuple):
    """A kind of table. Earlier fields choose their columns first."""

    kind: str
    fields: dict[str, Field]
    needs: tuple[tuple[str, ...], ...]  # one field out of each of these
    renames: Mapping[str, str] = {}  # other names of the fields
    wants: tuple[str, ...] = ()  # one of these, unless another table makes up for it
    doubts: Mapping[str, str] = {}  # patterns that must not go unused, and what they look like


SHARED = {
    "active": Field("active", "task activity", hint=True),
    "inactive": Field("inactive", hint=True),
    "unit": Field("unit", "duration time work quantity weight lag order", many=True, hint=True),
}
"""The fields that any table may have."""


def identity(field: str, *things: str) -> dict[str, Field]:
    """The fields for what the rows are called, where each row is one of ``things``."""

    def each(*endings: str) -> list[str]:
        return [f"{thing} {ending}" for thing in things for ending in endings]

    ids = ["id", *each("id", "number", "code"), *things, "code", "number", "wbs"]
    names = [*each("name"), "name"]
    titles = [*names, *things, "title", "description", *each("title", "description")]
    return {
        field: Field(" > ".join(ids + names)),
        "name": Field(" > ".join(titles)),
        "alias": Field("number > code", hint=True),
    }


def fits(said: Meaning, pattern: str, field: Field) -> bool:
    if pattern.strip().startswith("="):
        return said.text == pattern.strip()[1:]
    wanted = set(pattern.split())
    units = {idea for idea in wanted if idea[0] == "@"}
    if any(said.unit not in _UNIT_KINDS.get(unit, {unit[1:]}) for unit in units):
        return False
    if "..." in wanted:
        return wanted - units - {"..."} <= said.ideas | said.aside
    if said.unit and not (units or field.measure or said.unit_is_aside):
        return False
    if said.number and not (field.many or said.number in wanted):
        return False
    wanted -= {*units, said.number}
    allowed = wanted.union(field.beside.split())
    return any(wanted <= ideas <= allowed for ideas in (said.ideas, said.ideas | said.aside))


def meanings(row: Sequence[str]) -> list[Meaning]:
    beside_max = any("high" in meaning(cell.strip()).aside for cell in row)
    return [meaning(cell.strip(), beside_max) for cell in row]


def columns_named(row: Sequence[str], header: str) -> list[int]:
    """The columns with this header or, if there are none, with one like it."""
    exact = [k for k, cell in enumerate(row) if cell.strip() == header.strip() != ""]
    return exact or [k for k, cell in enumerate(row) if folded(header) in _forms(cell) - {""}]


def _forms(cell: str) -> set[str]:
    """The header as a whole, and without its unit."""
    whole, bare = cell[:200].strip(), cell[:200].replace("[", "(").partition("(")[0]
    if meaning(whole).unit and not meaning(whole).unit_is_aside:
        bare = bare.replace("_", " ").replace(" in ", " ").rpartition(" ")[0]
    return {folded(whole), folded(bare)}


def match_headers(
    row: Sequence[str], schema: Schema, mapped: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each field found, the columns that could hold it. A header of its own name wins."""
    found = {field: at for field, header in mapped.items() if (at := columns_named(row, header))}
    taken = {column for columns in found.values() for column in columns}
    said = {k: each for k, each in enumerate(meanings(row)) if row[k].strip() and k not in taken}
    for name, field in schema.fields.items():
        own_names = {folded(other) for other, same in schema.renames.items() if same == name}
        for patterns in field.patterns.split(">") if field.patterns and name not in mapped else ():
            columns = [
                k for k in said if any(fits(said[k], each, field) for each in patterns.split(","))
            ]
            if columns and not field.many:
                own = [k for k in columns if _forms(row[k]) & {folded(name), *own_names}]
                columns = own or columns
            if columns:
                found[name] = columns
                said = {k: each for k, each in said.items() if k not in columns}
                break
    return found
