"""Printing the summary that a problem's package gives of a result."""

import sys
from collections.abc import Mapping
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from robustfast._core.dispatch import solver_of
from robustfast._core.summary import number
from robustfast.cli._terminal import printable
from robustfast.io import table_rows

MOST_ROWS = 200


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else 10_000, highlight=False)


def print_summary(problem: Any, result: Any, heading: str | None) -> None:
    console = _console()
    if heading is not None:
        console.print(Text(f"== {printable(heading)} ==", "bold"))
    if getattr(result, "interrupted", False):
        console.print(Text("Interrupted: this is the best answer so far.", "bold"))
    summary = solver_of(problem, result).summary
    for block in summary(problem, result) if summary else ():
        if isinstance(block, str):
            console.print(Text(printable(block)))
        else:
            print_table(block)
    if not (sys.stdout.isatty() and sys.stderr.isatty()):  # else they stand just above already
        for note in getattr(result, "notes", ()):
            console.print(Text(f"Note: {printable(note)}"))
    if heading is not None:
        console.print()


def print_table(columns: Mapping[str, Any]) -> None:
    console = _console()
    rows = table_rows({name: cells[:MOST_ROWS] for name, cells in columns.items()})
    if not rows:
        return
    table = Table(box=None, pad_edge=False)
    for place, name in enumerate(columns):
        numeric = any(isinstance(row[place], int | float) for row in rows)
        table.add_column(
            name.replace("_", " "), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(_cell(value))) for value in row))
    console.print()
    console.print(table)
    if (hidden := len(next(iter(columns.values()))) - len(rows)) > 0:
        console.print(f"... and {hidden:,} more rows; --output writes them all.")


def _cell(value: Any) -> str:
    return "" if value is None else number(value) if isinstance(value, float) else str(value)
