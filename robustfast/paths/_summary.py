"""A path of least regret, in words."""

from typing import Any

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, listed, number, quality, span
from robustfast.paths._problem import IntervalGraph
from robustfast.paths._result import RegretPath


def regret_line(result: Any, unit: str | None = None) -> str:
    bound = f"lower bound {number(result.lower_bound)}"
    return f"Maximum regret: {span(result.regret, unit=unit)} ({quality(result, bound)})"


def summarise_path(graph: IntervalGraph, path: RegretPath) -> Blocks:
    kind = "longest" if path.sense == "max" else "shortest"
    yield f"Robust {kind} path: {listed(path.nodes, ' -> ')}"
    yield f"Length: {span(*path.length_range, unit=graph.unit)}"
    yield regret_line(path, graph.unit)
    if path.regret:
        yield f"Worst-case rival: {listed(path.alternative_nodes, ' -> ')}"
    yield table_of(path) | {"lower": graph.lower[path.arcs], "upper": graph.upper[path.arcs]}
