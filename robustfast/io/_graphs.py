"""Reading graphs: arc tables and TNTP road networks."""

from collections.abc import Hashable
from typing import Unpack

from robustfast.io._headers import ACTIVITIES, ARCS
from robustfast.io._projects import LIBRARY_FORMATS, project_from, read_project
from robustfast.io._ranges import Spread, read_ranges
from robustfast.io._roads import read_roads
from robustfast.io._source import Readable, open_source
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
    if file.suffix == ".tntp":
        return read_roads(file, *ends, spread, options.get("encoding"))
    return _graph_from(read_table(file, [ARCS], **options), *ends, spread)


def read_network(
    path: Readable,
    source: str | None,
    target: str | None,
    spread: Spread,
    **options: Unpack[TableOptions],
) -> IntervalGraph | Project:
    """A graph or a project, whichever the file holds."""
    file = open_source(path)
    if file.suffix == ".tntp":
        return read_graph(file, source, target, spread=spread, **options)
    table = (
        None if file.suffix in LIBRARY_FORMATS else read_table(file, [ACTIVITIES, ARCS], **options)
    )
    if table is not None and table.schema is ARCS:
        return _graph_from(table, *_as_text(source, target), spread)
    if source is not None or target is not None:
        raise file.error("--source and --target are for a table of arcs, and this is a project.")
    return (
        read_project(file, spread=spread, **options)
        if table is None
        else project_from(table, spread)
    )


def _as_text(source: Hashable | None, target: Hashable | None) -> tuple[str | None, str | None]:
    first, last = (None if name is None else tidy(str(name)) for name in (source, target))
    return first, last


def _graph_from(
    table: Table, source: str | None, target: str | None, spread: Spread
) -> IntervalGraph:
    lower, upper, _, fields = read_ranges(table, "weight", spread)
    tails, heads, *_ = map(table.filled, ["tail", "head", *fields.values()])
    with table.blamed(**fields):
        return IntervalGraph(tails, heads, lower, upper, source, target)
