"""Pictures of results. matplotlib is imported on use."""

import importlib
import os

from robustfast._core.dispatch import Problem, solver_of
from robustfast._core.optional import figure, require
from robustfast._core.result import Result
from robustfast.errors import VerificationError

__all__ = ["plot"]


def plot(
    problem: Problem, result: Result, path: str | os.PathLike[str] | None = None
) -> "figure.Figure":
    """Draw a solver's result. It needs the ``plot`` extra.

    A graph or a project shows the robust path and its rival, and a product the profit of both
    plans. An order book shows its batches by order, and jobs a Gantt chart above the daily load.
    A simulation shows the finish and its drivers, and a project's schedule a Gantt chart with
    floats. A risk report shows both.

    Parameters
    ----------
    problem : IntervalGraph, Project, Product, OrderBook or Jobs
        The problem that was solved.
    result : Result
        What its solver returned.
    path : path, optional
        Where to save the picture, as ``.png``, ``.svg`` or ``.pdf``.

    Returns
    -------
    matplotlib.figure.Figure
        It belongs to no pyplot window.
    """
    require("matplotlib", "Plotting")
    from robustfast.plotting._style import drawing, save

    picture = solver_of(problem, result).picture
    if picture is None:
        raise VerificationError(f"A {type(result).__name__} has no picture.")
    with drawing() as drawn:
        importlib.import_module(f"{__name__}._{picture}").draw(drawn, problem, result)
    if path is not None:
        save(drawn, path)
    return drawn
