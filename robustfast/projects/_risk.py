"""A project's risk in one report: its plan, its simulation, its floats and its chain to watch."""

import contextvars
import datetime
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar, cast

from robustfast._core.budget import STOP, Budget, Progress
from robustfast._core.faults import show
from robustfast._core.inputs import LARGEST, demand_kind, real_number
from robustfast._core.options import option
from robustfast._core.result import Result, table_of
from robustfast.errors import InputError, Interrupted
from robustfast.paths import QUANTILES, Distribution, Sampling, Simulation
from robustfast.projects._floats import FloatRanges, float_ranges
from robustfast.projects._problem import Project
from robustfast.projects._result import CriticalPath
from robustfast.projects._schedule import ProjectSchedule, schedule_project
from robustfast.projects._simulate import simulate_project
from robustfast.projects._solve import robust_critical_path

Deadline: TypeAlias = float | datetime.date

_Result = TypeVar("_Result", bound=Result)


@dataclass(frozen=True)
class Finish:
    """A time by which a project may have finished.

    Attributes
    ----------
    length : float
        The time from the project's start.
    date : datetime or None
        The same as a moment, if the project has a timeline.
    chance : float
        The share of the scenarios that finish by then.
    error : float
        For a quantile, the standard error of ``length``. It is 0 for a time that was not sampled.
    """

    length: float
    date: datetime.datetime | None
    chance: float
    error: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class RiskReport(Result):
    """When a project will finish, with what chance, and which activities decide that.

    Attributes
    ----------
    planned : Finish
        The finish at the likely durations.
    deadline : Finish or None
        The deadline, if one was given.
    quantiles : dict
        The `Finish` under each of ``"P50"``, ``"P80"`` and ``"P90"``.
    schedule : ProjectSchedule
        The times and floats at the likely durations.
    floats : FloatRanges
        What the floats can be at any durations.
    simulation : Simulation
        The scenarios. Its ``chain`` is the chain to watch.
    interrupted : bool
        Whether Ctrl-C cut a search short.
    """

    planned: Finish
    deadline: Finish | None
    quantiles: dict[str, Finish]
    schedule: ProjectSchedule
    floats: FloatRanges
    simulation: Simulation
    interrupted: bool = False

    _SHOWN = ("planned", "deadline")

    @property
    def chain(self) -> CriticalPath:
        """The chain to watch."""
        return demand_kind(self.simulation.chain, CriticalPath, "a CriticalPath")

    @property
    def notes(self) -> list[str]:
        """What was assumed, and how the project differs from the file that it was read from."""
        return self.simulation.notes

    def _columns(self) -> dict[str, Any]:
        watched = set(self.chain.activities)
        on_chain = {"on_chain": [name in watched for name in self.schedule.activities]}
        return (
            table_of(self.schedule) | table_of(self.floats) | table_of(self.simulation) | on_chain
        )


def assess_risk(
    project: Project,
    samples: int = 10_000,
    *,
    distribution: Distribution = "auto",
    correlation: float = 0.0,
    deadline: Deadline | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> RiskReport:
    """Run `schedule_project`, `robust_critical_path`, `float_ranges` and `simulate` on a project.

    Parameters
    ----------
    project : Project
        The project to assess.
    samples, distribution, correlation, seed : optional
        As for `simulate`.
    deadline : float, date or datetime, optional
        A time from the project's start or, if it has a timeline, a moment. A date stands for the
        end of that day.
    time_limit : float, optional
        The seconds for the two searches together. The simulation always draws all its samples.
    progress : callable, optional
        It is passed to each search in turn.

    Returns
    -------
    RiskReport

    Examples
    --------
    >>> project = Project(["A", "B"], [[], ["A"]], [1, 2], [3, 4])
    >>> report = assess_risk(project, deadline=6)
    >>> report.planned.length, round(report.deadline.chance, 1)
    (5.0, 0.9)
    """
    sampling = Sampling(samples, distribution, correlation, seed).checked()
    schedule, due = schedule_project(project), _length_until(project, deadline)
    budget, interrupted = Budget(time_limit, seed, progress, 0), False

    def search(solve: Callable[..., _Result], share: float) -> _Result:
        nonlocal interrupted
        limit = 0 if interrupted else budget.seconds * share if budget.timed else None
        try:
            return solve(project, time_limit=limit, seed=seed, progress=progress)
        except Interrupted as interruption:
            interrupted = True
            return cast(_Result, interruption.result)

    def go_on(call: Callable[[], _Result]) -> _Result:
        """After Ctrl-C, the rest of the report is still made, with no more search."""
        context = contextvars.copy_context()
        if interrupted:
            context.run(STOP.set, None)
        return context.run(call)

    chain = search(robust_critical_path, 0.5)
    floats = go_on(lambda: search(float_ranges, 1))
    run = go_on(lambda: simulate_project(project, sampling, chain))
    report = RiskReport(
        **finishes(project, run, schedule.length, due),
        schedule=schedule,
        floats=floats,
        simulation=run,
        interrupted=interrupted,
    )
    if interrupted:
        raise Interrupted(report)
    return report


def finishes(
    project: Project, simulation: Simulation, planned: float, due: float | None
) -> dict[str, Any]:
    """The fields of a `RiskReport` that hold a `Finish`."""

    def finish(length: float, error: float = 0.0) -> Finish:
        date = None if project.timeline is None else project.timeline.moment_after(length)
        return Finish(length, date, simulation.probability(length), error)

    return {
        "planned": finish(planned),
        "deadline": None if due is None else finish(due),
        "quantiles": {
            name: finish(simulation.quantile(share), simulation.quantile_error(share))
            for name, share in QUANTILES.items()
        },
    }


def _length_until(project: Project, deadline: Deadline | None) -> float | None:
    if not isinstance(deadline, datetime.date):
        return None if deadline is None else real_number(deadline, "deadline", 0, LARGEST)
    if project.timeline is None:
        raise InputError(
            f"{option('deadline')} is the date {show(deadline)}, but the project has no calendar. "
            f"Give it as a number of {project.unit or 'its own units'} from the start."
        )
    if not isinstance(deadline, datetime.datetime):
        deadline = datetime.datetime.combine(deadline, datetime.time.max)
    return project.timeline.days_until(deadline)
