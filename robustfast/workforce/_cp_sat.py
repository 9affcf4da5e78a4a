"""OR-Tools' CP-SAT, on a model with a cumulative constraint for each trade."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.machine import thread_count
from robustfast._core.optional import require
from robustfast.errors import InputError
from robustfast.workforce._linked_incumbent import LinkedIncumbent
from robustfast.workforce._needs import crews_at

_FINEST = 2.0**38
"""The units of cost, where crews are fractions. More could overflow in CP-SAT's sums over days."""

_MOST_CHOICES = 2_000_000
"""Of a crew, over all needs and durations. Building a larger model takes minutes."""


class _Model(NamedTuple):
    model: Any
    events: list[Any]
    scale: float


def cp_model() -> Any:
    return require("ortools.sat.python.cp_model", 'The method "cp-sat"')


def _build(best: LinkedIncumbent) -> _Model:
    """Crews are in whole units of cost, rounded down, so the model's bound holds for the jobs."""
    jobs, model, scale = best.jobs, cp_model().CpModel(), best.units(_FINEST)
    choices = int((jobs.longest - jobs.shortest + 1)[jobs.needs.jobs].sum())
    if choices > _MOST_CHOICES:
        raise InputError(
            f"The model would have {choices:,} choices of crew, past the limit of "
            f'{_MOST_CHOICES:,}. Use the method "auto".'
        )

    def variable(least: Any, most: Any, hint: Any) -> Any:
        own = model.new_int_var(int(least), int(most), "")
        model.add_hint(own, int(hint))
        return own

    times, events, lasts, intervals = best.times.tolist(), list[Any](), [], []
    for job, (shortest, longest) in enumerate(zip(jobs.shortest, jobs.longest, strict=True)):
        start = variable(jobs.soonest[2 * job], jobs.latest[2 * job], times[2 * job])
        days, end = int(shortest), start + int(shortest)
        if shortest < longest:
            days = variable(shortest, longest, times[2 * job + 1] - times[2 * job])
            end = variable(jobs.soonest[2 * job + 1], jobs.latest[2 * job + 1], times[2 * job + 1])
        events += [start, end]
        lasts.append(days)
        intervals.append(model.new_interval_var(start, days, end, ""))
    links = jobs.forwards
    for own, other, lag in zip(links.own, links.other, links.lags.tolist(), strict=True):
        model.add(events[other] >= events[own] + lag)

    peaks = []
    for trade in np.flatnonzero(jobs.costs > 0):
        crew, price = best.crews[trade], jobs.costs[trade] * scale * (1 + 1e-14)
        used, crews = [intervals[job] for job in crew.positions], []
        for job, work in zip(crew.positions, crew.work, strict=True):
            durations = np.arange(jobs.shortest[job], jobs.longest[job] + 1)
            units = (crews_at(work, durations, jobs.whole) * price).astype(np.int64).tolist()
            crews.append(units[0])
            if units[0] > units[-1]:
                now = units[times[2 * job + 1] - times[2 * job] - durations[0]]
                crews[-1] = variable(units[-1], units[0], now)
                model.add_element(lasts[job] - int(durations[0]), units, crews[-1])
        for day in np.flatnonzero(jobs.base[trade]).tolist():
            used.append(model.new_fixed_size_interval_var(day, 1, ""))
            crews.append(int(jobs.base[trade, day] * price))
        least, most = best.floors[trade] * price, best.cost * scale * (1 + 1e-13)
        peaks.append(variable(min(least, most), most, min(best.peaks[trade] * price, most)))
        model.add_cumulative(used, crews, peaks[-1])
    model.minimize(sum(peaks))
    return _Model(model, events, scale)


def solve_cp_sat(best: LinkedIncumbent, budget: Budget) -> None:
    """Go on from the best schedule so far, until a proof or the time limit."""
    model, solver = _build(best), cp_model().CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = (
        thread_count(None),
        budget.seed % 2**31,
    )
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = budget.seconds
    with ThreadPoolExecutor(1, "robustfast") as pool:
        run = pool.submit(solver.solve, model.model)
        try:
            while budget.seconds and not wait([run], 0.05).done:
                budget.report(best.cost, best.proved_bound())
        finally:  # Ctrl-C too keeps what it has found
            while not wait([run], 0.01).done:
                solver.stop_search()
            if run.result() in (cp_model().OPTIMAL, cp_model().FEASIBLE):
                best.offer(np.array([solver.value(event) for event in model.events]))
                best.raise_bound(solver.best_objective_bound / model.scale)
