"""A table of trips on one network."""

from collections.abc import Callable
from typing import NamedTuple

from robustfast._core.faults import show
from robustfast.errors import InputError
from robustfast.io.tables import (
    SHARED,
    Field,
    Schema,
    TableOptions,
    Tabular,
    identity,
    open_table,
    read_table,
    switched_on,
)
from robustfast.paths import IntervalGraph, graph_model

TRIPS = Schema(
    "trips",
    {
        **identity("trip", "trip"),
        "source": Field("from > start", "node id"),
        "target": Field("to > finish", "node id"),
        "active": SHARED["active"],
    },
    (("source",), ("target",)),
    {"id": "trip"},
    doubts={"via ...": "a stop on the way"},
)


class Trip(NamedTuple):
    name: str
    source: str
    target: str


def read_trips(
    path: Tabular, options: TableOptions, read_network: Callable[[str], IntervalGraph]
) -> tuple[IntervalGraph, list[Trip]]:
    """``read_network`` is given one node of the network, to be both its ends."""
    table = read_table(open_table(path), [TRIPS], options)
    table.keep(switched_on(table))
    ends = {field: table.filled(field) for field in ("source", "target")}
    given = table.get("trip") or table.get("name") or [""] * len(table)
    names = [name or f"row {row}" for name, row in zip(given, table.rows, strict=True)]
    table.check()
    if not names:
        raise table.error("there are no trips.")
    try:
        graph = read_network(ends["source"][0])
    except InputError as error:
        if f"source {show(ends['source'][0])} is not a node" in str(error):
            table.complain(0, "source", f"the network has no node {show(ends['source'][0])}.")
            table.check()
        raise
    for field, cells in ends.items():
        for position, cell in enumerate(cells):
            if graph_model(graph).arcs.number(cell) is None:
                table.complain(position, field, f"the network has no node {show(cell)}.")
    table.check()
    table.account()
    return graph, list(map(Trip, names, *ends.values()))
