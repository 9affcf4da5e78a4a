"""CP-SAT models of the three problems. Run them in their own process: HiGHS and OR-Tools clash.

CP-SAT needs integers, so weights and crews are rounded to five digits. Each answer is evaluated
again on the true data. Each model is hinted with the paper's heuristic and falls back on it,
as robustfast's own ``milp`` does.
"""

import math
import os
from typing import Any

import numpy as np

import robustfast as rf
from measuring.tools import Answer
from robustfast.paths import graph_model
from testbed.clique_milp import first_fit, usable_cliques


def _solve(model: Any, seconds: float) -> tuple[Any, bool, bool]:
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count()
    status = solver.solve(model)
    return solver, status in (cp_model.OPTIMAL, cp_model.FEASIBLE), status == cp_model.OPTIMAL


def _new_model() -> Any:
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def regret_path(graph: rf.IntervalGraph, seconds: float) -> Answer:
    """Karaşan's model, with each distance confined between its lower and its upper longest path."""
    routes, model = graph_model(graph).routes, _new_model()
    start = rf.minmax_regret_path(graph, method="kang")
    scale = 1e5 / routes.magnitude
    lower, upper = (np.rint(end * scale) for end in (routes.network.lower, routes.network.upper))
    spans = zip(
        *(routes.longest_from_source(end).astype(int).tolist() for end in (lower, upper)),
        strict=True,
    )
    distance = [model.new_int_var(least, most, "") for least, most in spans]
    taken = [model.new_bool_var("") for _ in lower]
    balance: list[Any] = [1] + [0] * (routes.node_count - 2) + [-1]
    ends = zip(routes.tails.tolist(), routes.network.heads.tolist(), strict=True)
    for arc, (tail, head) in enumerate(ends):
        model.add(
            distance[head]
            >= distance[tail] + int(upper[arc]) - int(upper[arc] - lower[arc]) * taken[arc]
        )
        balance[tail] -= taken[arc]
        balance[head] += taken[arc]
        if routes.ids[arc] < graph.arc_count:
            model.add_hint(taken[arc], bool(routes.ids[arc] in start.arcs))
    for flow in balance:
        model.add(flow == 0)
    model.minimize(distance[-1] - sum(int(low) * on for low, on in zip(lower, taken, strict=True)))
    solver, found, proved = _solve(model, seconds)
    value = start.regret
    if found:
        path = np.flatnonzero([solver.value(on) for on in taken]).astype(np.uint32)
        value = min(value, routes.regret(path)[1])
    return Answer(value, solver.best_objective_bound / scale, proved, solver.wall_time)


def batches(book: rf.OrderBook, seconds: float) -> Answer:
    """Hwang and Chang's model on the usable pairs, with each order's least share made explicit."""
    model, size, has = _new_model(), book.batch_size, book.quantities.tolist()
    start = rf.consolidate_orders(book, "myung")
    hints = {tuple(sorted(pair)) for pair in start.mixed.tolist()}
    counted = [model.new_int_var(0, quantity // size, "") for quantity in has]
    used: list[Any] = [size * singles for singles in counted]
    for one, other in book.pairs.tolist():
        if has[one] + has[other] >= size:
            made, share = model.new_bool_var(""), model.new_int_var(0, min(has[one], size - 1), "")
            model.add(share >= max(size - has[other], 1) * made)
            model.add(share <= min(has[one], size - 1) * made)
            model.add_hint(made, (one, other) in hints)
            used[one] += share
            used[other] += size * made - share
            counted.append(made)
    for total, quantity in zip(used, has, strict=True):
        model.add(total <= quantity)
    model.add(sum(counted) <= start.upper_bound)
    model.maximize(sum(counted))
    solver, found, proved = _solve(model, seconds)
    count = max(start.count, round(solver.objective_value) if found else 0)
    return Answer(
        count, solver.best_objective_bound if found else start.upper_bound, proved, solver.wall_time
    )


def cliques(book: rf.OrderBook, seconds: float, covers: bool) -> Answer:
    """The model of `best_count`, with first fit as its hint."""
    model, size, (has, sets) = _new_model(), book.batch_size, usable_cliques(book, covers)
    start, has = first_fit(book, covers), has.tolist()
    counted = [model.new_int_var(0, quantity // size + covers, "") for quantity in has]
    used: list[list[Any]] = [[size * singles] for singles in counted]
    for own in (own for own in sets if len(own) > 1):
        made, hints = model.new_int_var(0, len(own) - 1, ""), start.amounts.get(own, [0] * len(own))
        shares = [model.new_int_var(0, has[order], "") for order in own]
        model.add(sum(shares) <= size * made if covers else sum(shares) == size * made)
        model.add_hint(made, own in start.amounts)
        for order, share, hint in zip(own, shares, hints, strict=True):
            model.add(share <= min(has[order], size) * made)
            model.add_hint(share, hint)
            used[order].append(share)
        counted.append(made)
    for shares, quantity in zip(used, has, strict=True):
        model.add(sum(shares) >= quantity if covers else sum(shares) <= quantity)
    sign = -1 if covers else 1
    model.add(sign * sum(counted) <= sign * sum(has) // size)
    model.maximize(sign * sum(counted))
    solver, found, proved = _solve(model, seconds)
    count = max(sign * start.count, round(solver.objective_value) if found else -math.inf)
    bound = min(sign * sum(has) // size, solver.best_objective_bound if found else math.inf)
    return Answer(sign * count, sign * bound, proved, solver.wall_time)


def workforce(jobs: rf.Jobs, seconds: float) -> Answer:
    """A binary for each placement, less those whose crew alone is above the heuristic's peak."""
    model, start = _new_model(), rf.level_workforce(jobs, "lfj")
    scale, options = 1e5 / start.peak, []
    peak = model.new_int_var(
        math.floor(start.lower_bound * scale) - len(jobs), 100_000 + len(jobs), ""
    )
    loads: list[list[Any]] = [[] for _ in jobs.days]
    for job, work in enumerate(jobs.work):
        own = []
        for length in range(jobs.min_duration[job], jobs.max_duration[job] + 1):
            for first in (
                range(jobs.release[job], jobs.due[job] - length + 2)
                if work / length <= start.peak
                else ()
            ):
                own.append(chosen := model.new_bool_var(""))
                model.add_hint(
                    chosen, bool((first, length) == (start.start[job], start.duration[job]))
                )
                days = range(first - jobs.days[0], first - jobs.days[0] + length)
                options.append((chosen, days, work / length))
                for day in days:
                    loads[day].append(round(scale * work / length) * chosen)
        model.add_exactly_one(own)
    for load in loads:
        model.add(sum(load) <= peak)
    model.minimize(peak)
    solver, found, proved = _solve(model, seconds)
    load = np.zeros(len(jobs.days))
    for chosen, days, crew in options if found else ():
        load[days] += crew * solver.value(chosen)
    value = min(load.max(), start.peak) if found else start.peak
    return Answer(
        value, max(solver.best_objective_bound / scale, start.lower_bound), proved, solver.wall_time
    )
