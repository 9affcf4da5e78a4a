"""The fast lane for a large table of arcs. Whatever it does not expect goes to the table reader."""

import re
from typing import Unpack

import numpy as np

from robustfast.errors import InputError
from robustfast.io._grids import MOST_ROWS
from robustfast.io._headers import ACTIVITIES, ARCS
from robustfast.io._numbers import settle_decimal_mark
from robustfast.io._source import Source
from robustfast.io._table import Header, Table, TableOptions, find_header, is_total, tidy
from robustfast.io._units import header_units
from robustfast.paths._graph import IntervalGraph
from robustfast.paths._nodes import Nodes
from robustfast_kernels.graph import parse

LEAST_BYTES = 2**20
"""A smaller file is read sooner than the kernel is compiled."""

_FIELDS = {"tail": parse.TAIL, "head": parse.HEAD, "lower": parse.LOWER, "upper": parse.UPPER}


def read_large_arcs(
    file: Source, source: str | None, target: str | None, **options: Unpack[TableOptions]
) -> IntervalGraph | None:
    """The same graph as the table reader gives, or None."""
    if len(file.data) < LEAST_BYTES or options.get("encoding") or options.get("sheet"):
        return None
    sample = file.data[: file.data.rfind(b"\n", 0, 2**13) + 1]
    try:
        sample.decode()  # any other encoding is left to the table reader
        header = find_header(Source(file.name, sample), [ACTIVITIES, ARCS], **options)
        layout = _layout(header, options.get("decimal"))
        lines = re.match(rb"(?:[^\r\n]*\r?\n){%d}" % (header.row + 1), sample)
        if (
            layout is None
            or lines is None
            or any(line.count(b'"') % 2 for line in lines[0].split(b"\n"))
        ):
            return None
        return _parse(file.data, lines.end(), layout, source, target)
    except (InputError, ValueError):
        return None


def _layout(header: Header, decimal: str | None) -> parse.Layout | None:
    delimiter = header.grid.delimiter
    if (
        header.schema is not ARCS
        or delimiter not in tuple(",;\t|")
        or _FIELDS.keys() - header.found.keys()
    ):
        return None
    table = Table(header, decimal)
    settle_decimal_mark(table, ["lower", "upper"])
    mark = table.decimal or ("." if delimiter == "," else None)
    if mark in (None, delimiter) or len(set(header_units(table, ["lower", "upper"]))) > 1:
        return None
    if not header.cells[-1].strip():
        return None
    roles = np.full(len(header.cells), parse.SKIPPED)
    for field, role in _FIELDS.items():
        roles[header.found[field][0]] = role
    return parse.Layout(roles, ord(str(delimiter)), ord(str(mark)))


def _parse(
    data: bytes, start: int, layout: parse.Layout, source: str | None, target: str | None
) -> IntervalGraph | None:
    text = np.frombuffer(data if data.endswith(b"\n") else data + b"\n", np.uint8)
    room, slots, rows = (
        min(len(text) // (2 * len(layout.roles) - 1), MOST_ROWS),
        2**14,
        parse.TOO_MANY_NAMES,
    )
    while rows == parse.TOO_MANY_NAMES:  # pages that are never written take no memory
        slots *= 8
        arrays = np.empty(2 * room, np.uint32), np.empty(2 * room), np.zeros(slots, parse.NAME)
        parsed = parse.Parsed(*arrays, np.zeros(1 + 6 * room, np.int64))
        rows = parse.parse_arcs(text, start, layout, parsed)
    if rows <= 0:
        return None
    for place, first, last in parsed.odd[1 : 1 + 3 * parsed.odd[0]].reshape(-1, 3).tolist():
        parsed.weights[place] = float(data[first:last].replace(b",", b"."))
    found = parsed.names[np.flatnonzero(parsed.names["used"])]
    spans = np.empty((len(found), 2), np.int64)
    spans[found["number"]] = np.column_stack([found["start"], found["start"] + found["length"]])
    joined = b"\n".join([data[first:last] for first, last in spans.tolist()]).decode()
    names = joined.split("\n")
    tails, heads = parsed.ends.reshape(2, -1)[:, :rows]
    lower, upper = parsed.weights.reshape(2, -1)[:, :rows]
    plain = joined.isascii() and " " not in joined
    if not (plain or all(tidy(name) == name for name in names)) or is_total(names[tails[-1]]):
        return None
    return IntervalGraph._numbered(
        Nodes(names, tails.copy(), heads.copy()), lower, upper, source, target
    )
