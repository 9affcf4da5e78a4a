"""Reading graphs: arc tables and TNTP road networks."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any, Unpack

from robustfast._faults import show
from robustfast.io._headers import ACTIVITIES, ARCS
from robustfast.io._large_arcs import read_large_arcs
from robustfast.io._projects import LIBRARY_FORMATS, project_from, read_project
from robustfast.io._ranges import Spread, read_ranges
from robustfast.io._roads import read_roads
from robustfast.io._source import Readable, Source, open_source
from robustfast.io._table import Table, TableOptions, read_table, tidy
from robustfast.paths._graph import IntervalGraph
from robustfast.paths._project import Project


def read_graph(
    path: Readable,
    source: Hashable | None = None,
    target: Hashable | None = None,
    *,
    spread: Spread = None,
    **options: Unpack[TableOptions],
) -> IntervalGraph:
    """Read a table of arcs or a TNTP road network. Node names are text, whatever they look like.

    The keywords are those of `read_project`.
    """
    file, ends = open_source(path), _as_text(source, target)
    if graph := _without_a_table(file, *ends, spread, options):
        return graph
    return _graph_from(read_table(file, [ARCS], **options), *ends, spread)


def read_network(
    path: Readable,
    source: str | None,
    target: str | None,
    spread: Spread,
    **options: Unpack[TableOptions],
) -> IntervalGraph | Project:
    """A graph or a project, whichever the file holds."""
    file, ends = open_source(path), _as_text(source, target)
    if graph := _without_a_table(file, *ends, spread, options):
        return graph
    table = (
        None if file.suffix in LIBRARY_FORMATS else read_table(file, [ACTIVITIES, ARCS], **options)
    )
    if table is not None and table.schema is ARCS:
        return _graph_from(table, *ends, spread)
    if ends != (None, None):
        raise file.error("--source and --target are for a table of arcs, and this is a project.")
    return (
        read_project(file, spread=spread, **options)
        if table is None
        else project_from(table, spread)
    )


def _without_a_table(
    file: Source, source: str | None, target: str | None, spread: Spread, options: TableOptions
) -> IntervalGraph | None:
    if file.suffix == ".tntp":
        return read_roads(file, source, target, spread, options.get("encoding"))
    graph = None if spread is not None else read_large_arcs(file, source, target, **options)
    if graph is not None:
        _note_look_alikes(file, graph._nodes.names)
    return graph


def _as_text(source: Hashable | None, target: Hashable | None) -> tuple[str | None, str | None]:
    first, last = (None if name is None else tidy(str(name)) for name in (source, target))
    return first, last


def _graph_from(
    table: Table, source: str | None, target: str | None, spread: Spread
) -> IntervalGraph:
    lower, upper, _, fields = read_ranges(table, "weight", spread)
    tails, heads, *_ = map(table.filled, ["tail", "head", *fields.values()])
    with table.blamed(**fields):
        graph = IntervalGraph(tails, heads, lower, upper, source, target)
    _note_look_alikes(table, graph._nodes.names)
    return graph


def _note_look_alikes(table: Table | Source, names: Sequence[Any]) -> None:
    """A node typed in two ways is two nodes, and each is a false start or end."""
    spelled: dict[str, str] = {}
    for name in () if "".join(names).isdecimal() else names[:10_000]:
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if spelled.setdefault(key, name) != name:
            table.note(f"{show(spelled[key])} and {show(name)} are two nodes. Is one mistyped?")
            return
