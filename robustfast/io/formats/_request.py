"""What the caller has asked of the reader of a graph or a project."""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from robustfast._core.options import option
from robustfast.io.tables import Source, TableOptions, Tabular

Spread: TypeAlias = str | tuple[float, float] | None


class Request(NamedTuple):
    table: TableOptions
    spread: Spread = None
    # For a graph:
    source: Hashable | None = None
    target: Hashable | None = None
    # For a project:
    ranges: Tabular | None = None
    links: Tabular | None = None
    pauses: bool | None = None
    project: str | None = None
    crews: bool = False  # whether to read who works on each task

    def refuse(self, file: Source, what: str, *keywords: str) -> None:
        """An option that does not apply must not pass for one that did."""
        for keyword in keywords:
            if getattr(self, keyword) is not None:
                raise file.error(f"{option(keyword)} does not apply, since this is {what}.")
