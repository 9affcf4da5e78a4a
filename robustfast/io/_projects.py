"""Reading projects: activity tables, PSPLIB and Patterson files."""

import tempfile
from pathlib import Path
from typing import Unpack

import numpy as np

from robustfast._faults import show
from robustfast.errors import InputError
from robustfast.io._headers import ACTIVITIES
from robustfast.io._link_cells import read_links
from robustfast.io._ranges import NEEDS_SPREAD, Spread, read_ranges, widen
from robustfast.io._source import Readable, Source, open_source
from robustfast.io._table import Table, TableOptions, read_table
from robustfast.paths._project import Project

LIBRARY_FORMATS = {".sm": "psplib", ".rcp": "patterson"}


def read_project(
    path: Readable, *, spread: Spread = None, **options: Unpack[TableOptions]
) -> Project:
    """Read a table of activities, a PSPLIB ``.sm`` file or a Patterson ``.rcp`` file.

    ``spread``, such as ``"-20%,+50%"``, makes ranges out of single durations. ``sheet``,
    ``encoding``, ``columns`` and ``decimal`` say what a table does not say about itself.
    """
    source = open_source(path)
    if source.suffix in LIBRARY_FORMATS:
        return _read_library_file(source, spread, options.get("encoding"))
    return project_from(read_table(source, [ACTIVITIES], **options), spread)


def project_from(table: Table, spread: Spread) -> Project:
    lower, upper, unit, fields = read_ranges(table, "duration", spread)
    durations = [table[field] for field in ("lower", "upper", "duration") if field in table]
    ids, blank = table.filled("activity"), [not any(row) for row in zip(*durations, strict=True)]
    if any(blank) and not all(blank):
        names = ", ".join(show(ids[k]) for k in np.flatnonzero(blank)[:20])
        table.note(f"activities with no duration at all count as milestones, of length 0: {names}.")
        lower[blank] = upper[blank] = 0
    for field in fields.values():
        for position, cell in enumerate(table[field]):
            if not cell and (all(blank) or not blank[position]):
                table.complain(position, field, "the cell is empty.")
    links = read_links(table, unit)
    with table.blamed(**fields):
        return Project(ids, links, lower, upper, titles=table.get("name"))


def _read_library_file(source: Source, spread: Spread, encoding: str | None) -> Project:
    import psplib

    text = source.text(encoding)
    with tempfile.TemporaryDirectory() as folder:  # psplib reads only paths, and only clean text
        copy = Path(folder, "instance")
        copy.write_text(text, "ascii", "replace")
        try:
            activities = psplib.parse(copy, LIBRARY_FORMATS[source.suffix]).activities
            durations = np.array([activity.modes[0].duration for activity in activities], float)
        except Exception as error:
            cause = str(error) or "it ends too soon"
            raise source.error(f"this is no whole {source.suffix} file ({cause}).") from None
    if spread is None:
        raise source.error(f"each activity has one duration, and no range. {NEEDS_SPREAD}")
    predecessors: list[list[str]] = [[] for _ in activities]
    for number, activity in enumerate(activities, 1):
        for successor in activity.successors:
            if not 0 <= successor < len(activities):
                raise source.error(f"activity {number} has the unknown successor {successor + 1}.")
            predecessors[successor].append(str(number))
    ranges = widen(durations, spread)
    try:
        return Project([str(k + 1) for k in range(len(activities))], predecessors, *ranges)
    except InputError as error:
        raise source.named_in(error) from None
