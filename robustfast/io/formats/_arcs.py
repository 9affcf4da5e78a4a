"""Tables of arcs."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from robustfast._core.faults import show
from robustfast.io.formats._ranges import (
    RANGE_DOUBTS,
    RANGE_FIELDS,
    RANGE_RENAMES,
    no_range,
    on_rows_without_range,
    read_ranges,
    spread_the_rest,
)
from robustfast.io.formats._request import Request
from robustfast.io.tables import (
    SHARED,
    Field,
    Schema,
    Table,
    coded_together,
    leave_out_totals,
    switched_on,
    tidy,
)
from robustfast.paths import IntervalGraph, Nodes, graph_model, numbered_graph

ARCS = Schema(
    "arcs",
    {
        "tail": Field("from > start", "node id"),
        "head": Field("to > finish", "node id"),
        **RANGE_FIELDS,
        "weight": Field(
            "weight, length, duration, time, cost, distance > likely > @time", "", "duration"
        ),
        **SHARED,
    },
    (("tail",), ("head",), ("lower", "weight"), ("upper", "weight")),
    RANGE_RENAMES | {"duration": "weight"},
    doubts=RANGE_DOUBTS | {"direction": "the direction of each arc", "lag": "a lag"},
)


def ends_as_text(request: Request) -> tuple[str | None, str | None]:
    """Node names in a file are text, whatever they look like."""
    ends = request.source, request.target
    source, target = (None if name is None else tidy(str(name)) for name in ends)
    return source, target


def graph_from_table(table: Table, request: Request) -> IntervalGraph:
    if not (has_head := table.look("head").filled).all():
        leave_out_totals(table, ["lower", "upper", "weight"], lambda row: bool(has_head[row]))
    table.keep(switched_on(table))
    ranges = read_ranges(table, ["weight"])
    if ranges.fields["lower"] == "weight" and request.spread is None:
        raise no_range(table, "weight")
    single = np.isnan(ranges.lower)
    if ranges.fields["lower"] != "weight":
        for remark in on_rows_without_range(int(single.sum()), "arc", "arcs", request.spread):
            table.note(remark)
    lower, upper = spread_the_rest(ranges, request.spread)
    tails, heads = table.demand_filled("tail"), table.demand_filled("head")
    table.demand_filled(ranges.fields["lower"], np.isnan(ranges.single))
    ends: tuple[Hashable, Hashable] = (
        (request.source, request.target) if table.from_frame else ends_as_text(request)
    )
    table.account()
    with table.blamed(ranges.fields):
        if len(table) and (coded := coded_together(tails, heads)):
            nodes = Nodes(coded.distinct, coded.codes[::2].copy(), coded.codes[1::2].copy())
            graph = numbered_graph(nodes, lower, upper, *ends, ranges.unit or None)
        else:
            own = [
                column.cells if column.values is None else column.values
                for column in (tails, heads)
            ]
            graph = IntervalGraph(own[0], own[1], lower, upper, *ends, unit=ranges.unit or None)
    if not table.from_frame:
        _note_look_alikes(table, graph_model(graph).nodes.names)
    return graph


def _note_look_alikes(table: Table, names: Sequence[Any]) -> None:
    """A node typed in two ways is two nodes, and each is a false start or end."""
    spelled: dict[str, str] = {}
    for name in () if "".join(names).isdecimal() else names[:10_000]:
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if spelled.setdefault(key, name) != name:
            table.note(f"{show(spelled[key])} and {show(name)} are two nodes. Is one mistyped?")
            return
