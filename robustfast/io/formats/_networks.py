"""Reading graphs and projects, in whichever format the file has."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from robustfast._core.inputs import demand_kind
from robustfast._core.machine import collector_paused
from robustfast.io.formats._activities import ACTIVITIES, plan_from_table
from robustfast.io.formats._arcs import ARCS, graph_from_table
from robustfast.io.formats._dimacs import read_dimacs
from robustfast.io.formats._estimates import add_estimates
from robustfast.io.formats._gantt_project import read_gantt_project
from robustfast.io.formats._graphml import read_graphml
from robustfast.io.formats._links import LINKS, add_links, links_in_table
from robustfast.io.formats._mpxj import read_through_mpxj
from robustfast.io.formats._ms_project import read_ms_project
from robustfast.io.formats._plan import Plan, build_project
from robustfast.io.formats._primavera import read_primavera
from robustfast.io.formats._psplib import read_psplib
from robustfast.io.formats._request import Request, Spread
from robustfast.io.formats._tntp import read_tntp
from robustfast.io.tables import (
    Schema,
    Source,
    TableOptions,
    Tabular,
    open_table,
    read_table,
)
from robustfast.paths import IntervalGraph, Sense
from robustfast.projects import Project


class _Format(NamedTuple):
    read: Callable[[Source, Request], IntervalGraph | Plan]
    suffixes: tuple[str, ...]
    signature: str  # a pattern for the file's first characters, which wins over any suffix
    holds: Schema
    sense: Sense = "max"
    pauses: bool = False
    has_projects: bool = False


_XML = r"\s*(?:<[?!][^<]*+)*+<(?:\w+:)?"
_FORMATS = (
    _Format(read_ms_project, (".mspdi",), _XML + r"Project[\s>]", ACTIVITIES),
    _Format(read_primavera, (".xer",), r"ERMHDR\t", ACTIVITIES, has_projects=True),
    _Format(read_gantt_project, (".gan",), _XML + r"project\s[^>]*(?:view-|gantt-)", ACTIVITIES),
    _Format(
        read_through_mpxj,
        (".mpp", ".mpt", ".mpx", ".pmxml", ".pp", ".pod", ".planner", ".sdef", ".cdpz", ".fts"),
        _XML + "APIBusinessObjects",
        ACTIVITIES,
        has_projects=True,
    ),
    _Format(read_psplib, (".sm", ".rcp"), "", ACTIVITIES, pauses=True),
    _Format(read_graphml, (".graphml",), _XML + "graphml", ARCS),
    _Format(read_dimacs, (".gr",), r"(?:c(?: .*)?\r?\n)*p sp \d", ARCS, "min"),
    _Format(read_tntp, (".tntp",), r"<NUMBER OF (?:ZONES|NODES|LINKS)>", ARCS, "min"),
)


def read_project(
    path: Tabular,
    *,
    spread: Spread = None,
    ranges: Tabular | None = None,
    links: Tabular | None = None,
    pauses: bool | None = None,
    project: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
) -> Project:
    """Read a project from a table of activities or from a scheduler's own file.

    Parameters
    ----------
    path : path, open file or DataFrame
        A table, MS Project XML, Primavera XER, GanttProject, PSPLIB or Patterson. With the ``mpxj``
        extra, also ``.mpp`` and other formats. ``"-"`` is standard input.
    spread : str or tuple of float, optional
        Makes a range for each activity that has a single duration, as with ``"-20%,+50%"`` or
        ``(-0.2, 0.5)``.
    ranges : path, open file or DataFrame, optional
        A table of ``activity``, ``optimistic`` and ``pessimistic``, and perhaps ``likely``.
    links : path, open file or DataFrame, optional
        A table with a row for each link: ``predecessor``, ``successor``, and perhaps ``type`` and
        ``lag``.
    pauses : bool, optional
        As for `Project`. By default a table allows pauses, and a scheduler's own file does not.
    project : str, optional
        Which project to read, if the file has several. The default is the largest.
    sheet : str or int, optional
        A workbook's sheet, by name or counting from 1.
    encoding : str, optional
        The text's encoding, if it is not found.
    columns : mapping, optional
        For a field, the header of its column, where that is not recognised.
    decimal : {".", ","}, optional
        The decimal mark, if the numbers do not show it.
    ignore : iterable of str
        The headers of columns to set aside.

    Returns
    -------
    Project

    Notes
    -----
    Each choice that is made for the caller is logged as a warning by the logger ``robustfast``.
    Time and memory are linear in the file.
    """
    options = TableOptions(sheet, encoding, columns, decimal, ignore)
    request = Request(options, spread, None, None, ranges, links, pauses, project)
    return demand_kind(_read(path, request, [ACTIVITIES])[0], Project, "a project")


def read_graph(
    path: Tabular,
    source: Hashable | None = None,
    target: Hashable | None = None,
    *,
    spread: Spread = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
) -> IntervalGraph:
    """Read a graph from a table of arcs, or from a GraphML, DIMACS or TNTP file.

    Parameters
    ----------
    path : path, open file or DataFrame
        Node names in a file are text, whatever they look like.
    source, target : node, optional
        The ends of the path.
    spread : str or tuple of float, optional
        Makes a range for each arc that has a single weight, as with ``"-20%,+50%"``.
    sheet, encoding, columns, decimal, ignore : optional
        As for `read_project`.

    Returns
    -------
    IntervalGraph

    Notes
    -----
    Time and memory are linear in the file.
    """
    request = Request(
        TableOptions(sheet, encoding, columns, decimal, ignore), spread, source, target
    )
    return demand_kind(_read(path, request, [ARCS])[0], IntervalGraph, "a graph")


def read_network(path: Tabular, **options: Any) -> tuple[IntervalGraph | Project, Sense]:
    """A graph or a project, whichever the file holds, and the sense that its format implies."""
    table = TableOptions(*(options.pop(name) for name in TableOptions._fields))
    return _read(path, Request(table, **options), [ACTIVITIES, ARCS])


def read_schedule(file: Source, request: Request) -> Plan | None:
    """The plan in a scheduler's own file, or None if the file is a table."""
    known = _format_of(file)
    if known is not None and known.holds is ARCS:
        raise file.error("it holds a graph, which has no jobs.")
    if not (known and known.has_projects):
        request.refuse(file, "no file of several projects", "project")
    if known is None:
        return None
    with file.blamed():
        plan = demand_kind(known.read(file, request), Plan, "a schedule")
    _add_other_tables(plan, request, request.table.for_other_table(LINKS)[1], native=True)
    return plan


def _format_of(file: Source) -> _Format | None:
    wide = file.data.startswith((b"\xff\xfe", b"\xfe\xff"))
    opening = file.data[:4096].decode("utf-16" if wide else "utf-8-sig", "replace")
    signed = (each for each in _FORMATS if each.signature and re.match(each.signature, opening))
    return next(signed, None) or next((f for f in _FORMATS if file.suffix in f.suffixes), None)


@collector_paused()
def _read(
    path: Tabular, request: Request, schemas: Sequence[Schema]
) -> tuple[IntervalGraph | Project, Sense]:
    file = open_table(path)
    known = _format_of(file)
    if known is not None and known.holds not in schemas:
        what, reader = (
            ("a graph", "read_graph") if known.holds is ARCS else ("a project", "read_project")
        )
        raise file.error(f"it holds {what}. Read it with {reader}.")
    if not (known and known.has_projects):
        request.refuse(file, "no file of several projects", "project")
    own, of_links = request.table.for_other_table(LINKS)
    if known is None:
        read = _read_table(file, request._replace(table=own), schemas, of_links)
    else:
        with file.blamed():
            read = known.read(file, request)
    if isinstance(read, IntervalGraph):
        request.refuse(file, "a graph", "ranges", "links", "pauses")
        return read, "max" if known is None else known.sense
    request.refuse(file, "a project", "source", "target")
    _add_other_tables(read, request, of_links, native=known is not None)
    pauses = (known is None or known.pauses) if request.pauses is None else request.pauses
    with file.blamed():
        return build_project(read, request.spread, pauses), "max"


def _read_table(
    file: Source, request: Request, schemas: Sequence[Schema], of_links: TableOptions
) -> IntervalGraph | Plan:
    table = read_table(file, schemas, request.table)
    if table.schema is ARCS:
        return graph_from_table(table, request)
    return plan_from_table(table, request, of_links)


def _add_other_tables(plan: Plan, request: Request, of_links: TableOptions, native: bool) -> None:
    """A native file has no columns, so those that the caller names are in the other tables."""
    if native and request.links is not None:
        table = read_table(open_table(request.links), [LINKS], of_links)
        hours = plan.timeline.hours_per_day if plan.timeline else 8
        add_links(plan.tasks, links_in_table(table, plan.tasks), plan.unit, hours)
        table.check()
        plan.stored = None  # the file's finish knows nothing of these links
    if request.ranges is not None:
        columns = request.table.for_other_table(LINKS)[0].columns if native else None
        add_estimates(plan, request.ranges, of_links._replace(columns=columns))
