"""Checking a result against its project."""

import numpy as np

from robustfast._core.checks import (
    demand,
    demand_close,
    demand_fields,
    demand_lower_bound,
    demand_solution,
)
from robustfast._core.faults import show
from robustfast._core.inputs import demand_kind
from robustfast._core.result import TOLERANCE
from robustfast.errors import VerificationError
from robustfast.paths import (
    PathMethod,
    Simulation,
    demand_length_range,
    demand_regret,
    demand_rival,
    demand_same_simulation,
    max_regret,
    sampling_of,
)
from robustfast.projects._float_searches import Ends, first_ends
from robustfast.projects._floats import FloatMethod, FloatRanges, verdicts
from robustfast.projects._problem import Project, project_events, project_labels
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._risk import RiskReport, finishes
from robustfast.projects._schedule import TIMES, ProjectSchedule, schedule_project
from robustfast.projects._simulate import simulate_project
from robustfast.projects._solve import arcs_along, arcs_of, positions_of, project_fields


def verify_chain(project: Project, chain: CriticalPath) -> None:
    events, arcs = project_events(project), np.array(arcs_of(project, chain))
    graph, fields = events.graph, project_fields(project)
    demand_regret(graph, arcs, chain.regret)
    demand_length_range(graph, arcs, chain.duration_range, "duration_range")
    demand_lower_bound(chain, PathMethod, chain.lower_bound, chain.regret)

    worst_case = graph.upper.copy()
    worst_case[arcs] = graph.lower[arcs]
    rival = events.best_path_through(positions_of(project, chain.alternative), worst_case)
    demand(rival, "The alternative is no chain of the project.")
    demand_rival(graph, arcs, rival, chain.regret)

    demand_close(chain.project_range, fields.pop("project_range"), "project_range")
    if chain.unit is None:  # a result saved before there were units
        del fields["unit"]
    own = positions_of(project, chain.activities)
    demand_fields(chain, titles=project.titles and [project.titles[k] for k in own], **fields)


def verify_ties(project: Project, ties: TiedChains) -> None:
    """That there are no more is like a bound, and is not proved again."""
    graph = project_events(project).graph
    demand(len({*map(tuple, ties.chains)}) == len(ties.chains), "A chain is listed twice.")
    most = ties.regret * (1 + TOLERANCE) + 1e-13 * np.abs(graph.upper).sum()
    for chain in zip(ties.chains, ties.links, ties.counted, strict=True):
        regret = max_regret(graph, arcs_along(project, *chain)).regret
        demand(regret <= most, f"The chain {chain[0]} has the higher regret {regret}.")


def verify_schedule(project: Project, schedule: ProjectSchedule) -> None:
    again = schedule_project(project, schedule.durations)
    for field in ("length", *TIMES, "total_float", "free_float"):
        demand_close(getattr(schedule, field), getattr(again, field), field, again.length)
    demand_fields(
        schedule, chain_count=again.chain_count, dates=again.dates, **project_labels(project)
    )
    if vars(schedule)["_forks"]:  # a result that was saved as JSON has none
        demand_fields(schedule, _forks=vars(again)["_forks"])


def verify_floats(project: Project, floats: FloatRanges) -> None:
    """The bounds must hold in some scenarios. That they hold in all is not proved again."""
    events, random = project_events(project), np.random.default_rng(0)
    corners = np.where(random.random((8, len(project.lower))) < 0.5, project.lower, project.upper)
    seen = first_ends(events, [project.lower, project.likely, project.upper, *corners])
    ends = Ends(*(np.asarray(getattr(floats, field), np.float64) for field in Ends._fields))
    demand(all(end.shape == seen.least.shape for end in ends), "An array has the wrong length.")
    rounding = 4 * events.routes.rounding
    for low, high, complaint in (
        (seen.least, ends.least, "least is below what the ranges allow"),
        (ends.least, np.minimum(ends.least_found, seen.least_found), "least is above a float"),
        (ends.least_found, ends.most_found, "least_found is above most_found"),
        (np.maximum(ends.most_found, seen.most_found), ends.most, "most is below a float"),
        (ends.most, seen.most, "most is above what the ranges allow"),
    ):
        for position in np.flatnonzero(~(low <= high + rounding))[:1]:
            raise VerificationError(f"activity {show(project.activities[position])}: {complaint}.")
    fields = verdicts(project, ends)
    demand_solution(floats, FloatMethod, fields["gap"])
    demand_fields(floats, status=fields["status"], **project_labels(project))


def verify_project_simulation(project: Project, simulation: Simulation) -> None:
    if simulation.chain is not None:
        verify_chain(project, demand_kind(simulation.chain, CriticalPath, "a CriticalPath"))
    again = simulate_project(project, sampling_of(simulation), simulation.chain)
    demand_same_simulation(simulation, again)


def verify_risk(project: Project, report: RiskReport) -> None:
    verify_schedule(project, report.schedule)
    demand_close(report.schedule.durations, project.likely, "durations")
    verify_floats(project, report.floats)
    verify_project_simulation(project, report.simulation)
    demand(report.simulation.chain is not None, "The simulation has no chain.")
    due = None if report.deadline is None else report.deadline.length
    demand_fields(report, **finishes(project, report.simulation, report.schedule.length, due))
    demand(report.interrupted in (True, False), "interrupted must be true or false.")
