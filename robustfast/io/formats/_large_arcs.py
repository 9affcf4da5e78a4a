"""The fast lanes for a large, plain table of arcs. Anything unexpected goes the general way."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from robustfast._core.inputs import column
from robustfast.errors import InputError
from robustfast.io.formats._arcs import ARCS, ends_as_text, note_look_alikes
from robustfast.io.formats._ranges import read_ranges
from robustfast.io.formats._request import Request
from robustfast.io.tables import (
    MOST_ROWS,
    Schema,
    Source,
    Table,
    find_header,
    tidy,
)
from robustfast.paths import IntervalGraph, Nodes, graph_model, numbered_graph
from robustfast_kernels.parsing import arcs as parse
from robustfast_kernels.runtime.arrays import FloatArray

LEAST_BYTES = 2**20
"""A smaller file is read sooner than the kernel is compiled."""

_SAMPLE_BYTES, _SAMPLE_ROWS = 2**13, 100
_FIELDS = {"tail": parse.TAIL, "head": parse.HEAD, "lower": parse.LOWER, "upper": parse.UPPER}


def read_large_arcs(
    file: Source, request: Request, schemas: Sequence[Schema]
) -> IntervalGraph | None:
    """The same graph as the table reader gives, or None.

    That reader takes the first rows, and must find nothing in them but the four fields.
    """
    options, frame = request.table, file.frame
    if request.spread is not None or options.encoding or options.sheet:
        return None
    if frame is None and len(file.data) < LEAST_BYTES:
        return None
    with contextlib.suppress(InputError, ValueError):
        sample = file._replace(data=file.data[: file.data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1])
        sample.data.decode()  # any other encoding is left to the table reader
        if frame is not None:
            frame = {header: column(values, "frame") for header, values in frame.items()}
            sample = file._replace(frame={k: cells[:_SAMPLE_ROWS] for k, cells in frame.items()})
        header = find_header(sample, schemas, options)
        if header.schema is not ARCS or header.found.keys() - {"weight"} != _FIELDS.keys():
            return None
        table = Table(header, options)
        units = {table.said(end).unit for end in ("lower", "upper")}
        if (
            len(units) > 1
            or "%" in units
            or not all(table["tail"] + table["head"] + table["lower"])
        ):
            return None
        unit = read_ranges(table, []).unit or None
        if table.doubtful():
            return None
        if frame is None:
            graph = _from_bytes(file.data, sample.data, table, request, unit)
        else:
            tails, heads, lower, upper = (list(frame.values())[table.places[f]] for f in _FIELDS)
            graph = IntervalGraph(
                tails, heads, lower, upper, request.source, request.target, unit=unit
            )
        if graph is not None:
            table.account()
            note_look_alikes(table, graph_model(graph).nodes.names if frame is None else ())
        return graph
    return None


def _from_bytes(
    data: bytes, sample: bytes, table: Table, request: Request, unit: str | None
) -> IntervalGraph | None:
    header, delimiter = table.header, table.header.grid.delimiter
    mark = table.decimal or ("." if delimiter == "," else None)
    lines = re.match(rb"(?:[^\r\n]*\r?\n){%d}" % (header.row + 1), sample)
    if delimiter not in tuple(",;\t|") or mark in (None, delimiter) or not header.cells[-1].strip():
        return None
    if lines is None or any(line.count(b'"') % 2 for line in lines[0].split(b"\n")):
        return None
    roles = np.full(len(header.cells), parse.SKIPPED)
    for field, role in _FIELDS.items():
        roles[table.places[field]] = role
    layout = parse.Layout(roles, ord(str(delimiter)), ord(str(mark)))
    arcs = _parse(data, lines.end(), layout)
    return None if arcs is None else numbered_graph(*arcs, *ends_as_text(request), unit)


def _parse(
    data: bytes, start: int, layout: parse.Layout
) -> tuple[Nodes, FloatArray, FloatArray] | None:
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
    if not (plain or all(tidy(name) == name for name in names)) or "\n#" in f"\n{joined}":
        return None
    return Nodes(names, tails.copy(), heads.copy()), lower, upper
