"""Results on an interval graph. Arcs are ids in path order, and nodes are the user's names."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.result import Result, Solution


def _steps(arcs: NDArray[np.int64], nodes: list[Any]) -> dict[str, Any]:
    return {"step": np.arange(1, len(nodes)), "arc": arcs, "tail": nodes[:-1], "head": nodes[1:]}


@dataclass(frozen=True, eq=False, repr=False)
class LongestPath(Result):
    """The longest path under one set of weights.

    Attributes
    ----------
    arcs : ndarray of int
        The ids of its arcs, in order.
    nodes : list
        The names of its nodes, in order.
    length : float
        The sum of its weights.
    """

    arcs: NDArray[np.int64]
    nodes: list[Any]
    length: float

    _SHOWN = ("length",)

    def _columns(self) -> dict[str, Any]:
        return _steps(self.arcs, self.nodes)


@dataclass(frozen=True, eq=False, repr=False)
class MaxRegret(Result):
    """By how much a given path can be beaten, and by which rival.

    Attributes
    ----------
    regret : float
        The rival's lead in the path's worst case.
    alternative, alternative_nodes : ndarray of int, list
        The rival's arc ids and node names.
    arcs : ndarray of int
        The path that was given.
    sense : str
        ``"max"`` if a longer path is better, and else ``"min"``.
    """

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
    """A path, its regret, and the rival that beats it by that much.

    Attributes
    ----------
    arcs, nodes : ndarray of int, list
        The path's arc ids and node names.
    regret : float
        The most by which another path can beat it.
    lower_bound : float
        No path has a lower regret than this.
    length_range : tuple of float
        The least and the most that the path can weigh.
    alternative, alternative_nodes : ndarray of int, list
        The rival's arc ids and node names.
    sense : str
        ``"max"`` if a longer path is better, and else ``"min"``.
    resolves : int or None
        How many rivals ``"kang"`` or ``"kang-yoon"`` had to solve again.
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
