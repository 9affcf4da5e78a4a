"""Simulating a graph, and what is done with any simulation: its check, and its summary."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from robustfast._core.checks import demand, demand_fields
from robustfast._core.inputs import demand_kind
from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, percent, rounded, span
from robustfast.paths._evaluate import locate_path
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._result import RegretPath
from robustfast.paths._sampler import Items, Sampler, Sampling
from robustfast.paths._simulation import Simulation
from robustfast.paths._verify import verify_path
from robustfast_kernels.runtime.arrays import NONE, IntArray

QUANTILES = {"P50": 0.5, "P80": 0.8, "P90": 0.9}

_ACROSS_MACHINES = 1e-4
"""Another machine may round a fitted quantile function otherwise, by far less than this share."""


def simulate_graph(
    graph: IntervalGraph, sampling: Sampling, chain: object | None = None
) -> Simulation:
    model, count = graph_model(graph), graph.arc_count
    model.demand_acyclic("A simulation")
    path = None if chain is None else demand_kind(chain, RegretPath, "a RegretPath as the chain")
    arcs = np.where(model.routes.ids == NONE, count, model.routes.ids.astype(np.int64))
    items = Items(count, arcs, np.zeros(len(arcs), np.bool_), arcs, np.full(count, np.nan))
    watched = None if path is None else locate_path(graph, path.arcs)
    fields = Sampler(model.routes, items).run(sampling, watched)
    return Simulation(**fields, chain=path, activities=None, titles=None, unit=graph.unit, notes=[])


def sampling_of(simulation: Simulation) -> Sampling:
    own: Any = simulation.distribution
    return Sampling(simulation.samples, own, simulation.correlation, simulation.seed)


def verify_simulation(graph: IntervalGraph, simulation: Simulation) -> None:
    if simulation.chain is not None:
        verify_path(graph, demand_kind(simulation.chain, RegretPath, "a RegretPath"))
    demand_same_simulation(
        simulation, simulate_graph(graph, sampling_of(simulation), simulation.chain)
    )


def demand_same_simulation(claimed: Simulation, again: Simulation) -> None:
    size = float(np.ptp(again.lengths))
    scales = dict.fromkeys(("lengths", "mean", "std"), size) | {"sensitivity": 1.0}
    shares = ["criticality", *["chain_criticality"] * (again.chain is not None)]
    for field, scale in (scales | dict.fromkeys(shares, 10.0)).items():
        own, other = getattr(claimed, field), getattr(again, field)
        same = np.shape(own) == np.shape(other)
        demand(
            same and np.allclose(own, other, 1e-12, _ACROSS_MACHINES * scale),
            f"{field} is not what the same seed gives.",
        )
    exact = ["distribution", "activities", "titles", "unit", "notes"]
    exact += ["chain_criticality"] * (again.chain is None)
    demand_fields(claimed, **{field: getattr(again, field) for field in exact})


def summarise_simulation(_: object, simulation: Simulation) -> Blocks:
    yield sampling_line(simulation)
    yield from quantile_lines(simulation)
    yield driver_table(simulation)


def sampling_line(simulation: Simulation) -> str:
    names = {"auto": "triangular and uniform", "pert": "PERT"}
    mean = span(rounded(simulation.mean, simulation.std), unit=simulation.unit)
    return (
        f"Over {counted(simulation.samples, 'scenario')} "
        f"({names.get(simulation.distribution, simulation.distribution)}, correlation "
        f"{simulation.correlation:g}), the mean length is {mean}, with a standard deviation of "
        f"{span(rounded(simulation.std, simulation.std))}."
    )


def quantile_lines(simulation: Simulation) -> Iterator[str]:
    for name, share in QUANTILES.items():
        length, error = simulation.quantile(share), simulation.quantile_error(share)
        yield (
            f"{name}: {span(rounded(length, simulation.std), unit=simulation.unit)} "
            f"(sampling error {span(float(f'{error:.1g}'))})"
        )


def drivers(simulation: Simulation, most: int) -> IntArray:
    """Those that are ever critical, ranked by the size of their sensitivity.

    With a correlation, even an activity that is hardly ever critical moves with the finish. The
    rank then goes by the sensitivity times the criticality.
    """
    weight = np.abs(simulation.sensitivity) * (
        simulation.criticality if simulation.correlation else 1
    )
    order = np.lexsort((-simulation.criticality, -weight))
    return order[simulation.criticality[order] > 0][:most].astype(np.int64)


def driver_table(simulation: Simulation, most: int = 10) -> Mapping[str, list[Any]]:
    rows = drivers(simulation, most).tolist()
    columns = {name: [cells[row] for row in rows] for name, cells in table_of(simulation).items()}
    return columns | {
        "criticality": list(map(percent, columns["criticality"])),
        "sensitivity": [f"{value:.2f}" for value in columns["sensitivity"]],
    }
