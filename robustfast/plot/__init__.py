"""Pictures of results. matplotlib is imported on use."""

import importlib
import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAINTERS = {
    "IntervalGraph": "_network",
    "Project": "_project",
    "Product": "_disassembly",
    "OrderBook": "_batches",
    "Jobs": "_schedule",
}


def plot(problem: Any, result: Any, path: str | os.PathLike[str] | None = None) -> "Figure":
    """Draw a solver's result, and save it if ``path`` is given. Needs the ``plot`` extra.

    A graph or a project shows the robust path and its rival, a product the profit of both plans, an
    order book its batches by order, and jobs a Gantt chart above the daily load and the bound. The
    figure belongs to no pyplot window.
    """
    from robustfast._optional import require
    from robustfast._problems import check_pair

    require("matplotlib", "Plotting")
    from robustfast.plot._style import drawing, save

    painter = importlib.import_module(f"robustfast.plot.{_PAINTERS[check_pair(problem, result)]}")
    with drawing() as figure:
        painter.draw(figure, problem, result)
    if path is not None:
        save(figure, path)
    return figure
