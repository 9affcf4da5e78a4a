"""Results on an interval graph. Arcs are ids in path order, and nodes are the user's names."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._result import Result, Solution


def _steps(arcs: NDArray[np.int64], nodes: list[Any]) -> dict[str, Any]:
    return {"step": np.arange(1, len(nodes)), "arc": arcs, "tail": nodes[:-1], "head": nodes[1:]}


@dataclass(frozen=True, eq=False, repr=False)
class LongestPath(Result):
    """The longest path under one set of weights."""

    arcs: NDArray[np.int64]
    nodes: list[Any]
    length: float

    _SHOWN = ("length",)

    def _columns(self) -> dict[str, Any]:
        return _steps(self.arcs, self.nodes)


@dataclass(frozen=True, eq=False, repr=False)
class MaxRegret(Result):
    """By how much the path ``arcs`` can be beaten, and by which ``alternative``."""

    regret: float
    alternative: NDArray[np.int64]
    alternative_nodes: list[Any]
    arcs: NDArray[np.int64]
    sense: str

    _SHOWN = ("regret",)

    def _columns(self) -> dict[str, Any]:
        return _steps(self.alternative, self.alternative_nodes)


@dataclass(frozen=True, eq=False, repr=False)
class RegretPath(Solution):
    """A path, its regret, and the ``alternative`` that beats it by that much in its worst case.

    No path has a regret below ``lower_bound``. ``resolves`` counts the rivals that ``kang`` or
    ``kang-yoon`` had to solve again, and is None for other methods.
    """

    arcs: NDArray[np.int64]
    nodes: list[Any]
    regret: float
    lower_bound: float
    length_range: tuple[float, float]
    alternative: NDArray[np.int64]
    alternative_nodes: list[Any]
    sense: str
    resolves: int | None

    _SHOWN = ("regret", "lower_bound", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        return _steps(self.arcs, self.nodes)
