"""Small, awkward problems, each with its optimum by enumeration in exact arithmetic.

Each maker returns a `Trial`. To soak a new solver, add one to `MAKERS`.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np

import robustfast as rf
from robustfast.consolidation import BatchMethod
from robustfast.disassembly._methods import SharedMethod
from robustfast.disassembly._problem import product_states
from robustfast.paths import Distribution, PathMethod
from testbed import instances
from testbed.enumeration import products
from testbed.enumeration.batches import best_count_by_leaves, most_batches_by_leaves
from testbed.enumeration.paths import all_paths, all_regrets
from testbed.enumeration.projects import float_ends, regrets_and_lengths
from testbed.enumeration.schedules import lowest_peak
from testbed.searches import solve_by
from testbed.soak import linked

ON_CYCLES = ("auto", "exact", "midpoint", "milp")
MILP_SECONDS = 2


class Trial(NamedTuple):
    given: str  # the input, as Python
    problem: Any
    solve: Callable[..., Any]
    methods: tuple[str, ...]
    optimum: float
    rounding: float  # what float64 may lose in summing the input
    claims: Callable[[Any], tuple[float, float]]  # the lower and the higher of value and bound


def _built(kind: Any, *arguments: Any, **options: Any) -> tuple[str, Any]:
    return f"rf.{kind.__qualname__}(*{arguments!r}, **{options!r})", kind(*arguments, **options)


def _numbers(random: np.random.Generator, count: int, least: int = 0) -> np.ndarray:
    """Ties, near ties, or huge numbers beside small ones, at a scale from 10⁻⁷ to 10⁸."""
    whole, shape = random.integers(least, 5, count).astype(float), random.integers(5)
    if shape == 0:
        return whole * 1e8 * (random.random(count) < 0.5) + random.integers(0, 10, count)
    offset = (
        [0, 1e-6, 1e-8, 1][shape - 1]
        * random.integers(0, 10, count)
        * (1 if shape < 4 else random.random(count))
    )
    return (whole + offset) * 10.0 ** random.choice([-7, -3, -1, 0, 0, 3, 8])


def _intervals(random: np.random.Generator, count: int, least: int = 0) -> list[list[float]]:
    lower, upper = np.sort(_numbers(random, 2 * count, least).reshape(2, count), axis=0)
    return [lower.tolist(), np.where(random.random(count) < 0.15, lower, upper).tolist()]


def _regret_trial(
    given: str, problem: Any, solve: Any, methods: Any, optimum: Any, size: float
) -> Trial:
    return Trial(
        given,
        problem,
        solve,
        methods,
        float(optimum),
        1e-14 * size,
        lambda r: (r.lower_bound, r.regret),
    )


def graph(random: np.random.Generator) -> Trial:
    nodes, cyclic = int(random.integers(2, 8)), random.random() < 0.4
    extra = random.integers(0, nodes, (2, random.integers(0, 11)))
    extra = extra if cyclic else np.sort(extra[:, extra[0] != extra[1]], axis=0)
    tails, heads = np.hstack([[range(nodes - 1), range(1, nodes)], extra]).tolist()
    lower, upper = _intervals(random, len(tails), 0 if cyclic else -2)
    sense = "min" if cyclic or random.random() < 0.5 else "max"
    given, problem = _built(rf.IntervalGraph, tails, heads, lower, upper, 0, nodes - 1)
    regrets = all_regrets(all_paths(tails, heads, 0, nodes - 1), lower, upper, sense, exact=True)
    return _regret_trial(
        f"{given}, sense {sense}",
        problem,
        lambda problem, method, **limit: rf.minmax_regret_path(problem, sense, method, **limit),
        get_args(PathMethod) if problem.acyclic else ON_CYCLES,
        min(regrets.values()),
        np.abs([lower, upper]).sum(),
    )


def streets(random: np.random.Generator) -> Trial:
    """A small street grid with short cuts, zero weights and ties, for the relaxed sweeps alone."""
    one, other = instances.grid(3)
    arcs = np.hstack([[one, other], [other, one], random.integers(0, 9, (2, random.integers(4)))])
    kept = (random.random(arcs.shape[1]) < 0.8) | (arcs[1] == arcs[0] + 3) | (arcs[0] >= 6)
    tails, heads = arcs[:, kept & ((arcs[0] < arcs[1]) | (random.random() < 0.85))].tolist()
    (lower, upper), source = _intervals(random, len(tails)), int(random.integers(3))
    given, problem = _built(rf.IntervalGraph, tails, heads, lower, upper, 0, 0)
    regrets = all_regrets(all_paths(tails, heads, source, 8), lower, upper, "min", exact=True)
    return _regret_trial(
        f"{given}.between({source}, 8)",
        problem.between(source, 8),
        lambda problem, _, **limit: solve_by("relaxed", problem, "min", **limit),
        ("auto",),
        min(regrets.values()),
        np.abs([lower, upper]).sum(),
    )


def _project(random: np.random.Generator) -> tuple[str, Any, tuple[Any, ...], float]:
    """The input, the problem, the same in fractions, and the size of its numbers."""
    count, pauses = int(random.integers(1, 6)), bool(random.integers(2))
    lower, upper = _intervals(random, count)
    unit = max(upper) / 4
    links = [
        [
            (k, str(random.choice(["FS", "SS", "FF", "SF"])), int(random.integers(-2, 3)) * unit)
            for k in random.integers(0, max(later, 1), random.integers(0, 3) * (later > 0)).tolist()
        ]
        for later in range(count)
    ]
    floors = (random.integers(0, 6, count) * (random.random(count) < 0.2) * unit).tolist()
    spelt = [[rf.Link(*link) for link in own] for own in links]
    given, problem = _built(
        rf.Project, range(count), spelt, lower, upper, pauses=pauses, start_floor=floors
    )
    exact = [[(k, kind, Fraction(lag)) for k, kind, lag in own] for own in links]
    low, high, floor = ([*map(Fraction, values)] for values in (lower, upper, floors))
    return given, problem, (exact, low, high, pauses, floor), 40 * unit


def project(random: np.random.Generator) -> Trial:
    given, problem, exact, size = _project(random)
    optimum = min(regrets_and_lengths(*exact)[0].values())
    return _regret_trial(
        given, problem, rf.robust_critical_path, get_args(PathMethod), optimum, size
    )


def floats(random: np.random.Generator) -> Trial:
    """One end of one activity's float, and a whole risk report around it."""
    given, problem, (links, low, high, pauses, floors), size = _project(random)
    least, most = float_ends(links, list(zip(low, high, strict=True)), pauses, floors)
    row, is_least = int(random.integers(len(low))), random.random() < 0.5

    def claims(report: rf.RiskReport) -> tuple[float, float]:
        own, critical = report.floats, report.simulation.criticality[row]
        assert own.optimal
        assert critical == {"always": 1, "never": 0}.get(own.status[row], critical)
        # Without pauses, an end may lie inside the ranges, beyond what any corner gives.
        if is_least:
            return own.least[row], own.least_found[row] if pauses else np.inf
        return own.most_found[row] if pauses else -np.inf, own.most[row]

    return Trial(
        f"{given}, the {'least' if is_least else 'most'} float of {row}",
        problem,
        lambda problem, method: rf.assess_risk(problem, 70, distribution=method),
        (str(random.choice(get_args(Distribution))),),
        float((least if is_least else most)[row]),
        1e-13 * size,
        claims,
    )


def _product(random: np.random.Generator) -> dict[str, Any]:
    count = int(random.integers(2, 5))
    amounts = list(zip(*_intervals(random, 2 * count + 3), strict=True))
    joints = {f"j{k}": (k, int(random.integers(k)), amounts[count + k]) for k in range(1, count)}
    given: dict[str, Any] = {"parts": dict(enumerate(amounts[:count])), "joints": joints}
    extras = {
        "subassemblies": (0, 1),
        "operation_costs": ("j1",),
        "sequence_costs": ("j1", f"j{count - 1}"),
    }
    return given | {
        field: {key: amounts.pop()} for field, key in extras.items() if random.random() < 0.5
    }


def product_per_arc(random: np.random.Generator) -> Trial:
    given, problem = _built(rf.Product, **_product(random))
    states = product_states(problem).graph
    paths = all_paths(states.tails.tolist(), states.heads.tolist(), states.source, states.target)
    optimum = min(all_regrets(paths, states.lower, states.upper, exact=True).values())
    solve, size = (
        partial(rf.plan_disassembly, unknowns="per-arc"),
        np.abs([states.lower, states.upper]).sum(),
    )
    return _regret_trial(given, problem, solve, get_args(PathMethod), optimum, size)


def _shared_trial(given: str, problem: Any, plans: Any, profits: Any) -> Trial:
    optimum, size = (
        min(products.regrets({*plans}, profits).values()),
        np.abs([*profits.values()]).sum(),
    )
    solve = partial(rf.plan_disassembly, unknowns="shared")
    return _regret_trial(given, problem, solve, get_args(SharedMethod), optimum, size)


def product(random: np.random.Generator) -> Trial:
    plans, profits = products.plans_with_joints(arguments := _product(random))
    return _shared_trial(*_built(rf.Product, **arguments), plans.values(), profits)


def precedence(random: np.random.Generator) -> Trial:
    count = int(random.integers(1, 8))
    values = dict(enumerate(zip(*_intervals(random, count, -4), strict=True)))
    needs: dict[int, list[Any]] = {
        k: random.integers(0, k, random.integers(3)).tolist() for k in range(1, count)
    }
    for part in (part for part in needs if random.random() < 0.3):
        needs[part].append((int(random.integers(part)), int(random.integers(count))))
    required = np.flatnonzero(random.random(count) < 0.1).tolist()
    built = _built(rf.Product.from_precedence, values, needs, required=required)
    return _shared_trial(*built, products.plans_by_precedence(values, needs, required), values)


def _orders(random: np.random.Generator) -> tuple[list[int], list[Any], int, int]:
    """Quantities, pairs, the batch size, and what to divide the quantities and the size by."""
    count, size = int(random.integers(1, 8)), int(random.choice([1, 6, 100, 10**5, 10**8]))
    near = random.integers(0, 5, count) * (size // 2) + random.integers(-3, 4, count)
    quantities = np.maximum(
        near if random.random() < 0.6 else random.integers(0, 2 * size, count), 0
    ).tolist()
    pairs = random.integers(0, count, (random.integers(0, 13), 2)).tolist()
    return quantities, pairs, size, int(random.choice([1, 1, 10, 10**7]))


def cliques(random: np.random.Generator) -> Trial:
    (quantities, pairs, size, scale), most = _orders(random), int(random.integers(1, 5))
    covers, size = bool(random.integers(2)), size * int(random.integers(1, 4))
    given, problem = _built(
        rf.OrderBook, [q / scale for q in quantities], pairs, size / scale, max_orders=most
    )
    return Trial(
        f"{given}, covers={covers}",
        problem,
        rf.cover_orders if covers else rf.consolidate_orders,
        ("auto",),
        best_count_by_leaves(quantities, pairs, size, most, covers),
        0,
        lambda r: (r.lower_bound, r.count) if covers else (r.count, r.upper_bound),
    )


def book(random: np.random.Generator) -> Trial:
    quantities, pairs, size, scale = _orders(random)
    given, problem = _built(rf.OrderBook, [q / scale for q in quantities], pairs, size / scale)
    optimum = most_batches_by_leaves(quantities, pairs, size)
    return Trial(
        given,
        problem,
        rf.consolidate_orders,
        get_args(BatchMethod),
        optimum,
        0,
        lambda r: (r.count, r.upper_bound),
    )


def jobs(random: np.random.Generator) -> Trial:
    count, days = int(random.integers(1, 7)), int(random.integers(1, 5))
    drawn = rf.generate.jobs(count, 1, days, int(random.integers(2**31)))
    numbers = _numbers(random, count + len(drawn.days)).tolist()
    limits = (
        values.tolist()
        for values in (drawn.release, drawn.due, drawn.min_duration, drawn.max_duration)
    )
    base = numbers[count:] if random.random() < 0.3 else None
    given, problem = _built(rf.Jobs, numbers[:count], *limits, base_load=base)
    return Trial(
        given,
        problem,
        rf.level_workforce,
        ("auto", "lfj", "milp"),
        lowest_peak(problem),
        0,
        lambda r: (r.lower_bound, r.peak),
    )


def linked_jobs(random: np.random.Generator) -> Trial:
    while True:
        arguments, least = linked.drawn(random, partial(_numbers, random))
        if least < np.inf:
            given, problem = _built(rf.Jobs, **arguments)
            methods = ("auto", "cp-sat")
            return Trial(
                given,
                problem,
                rf.level_workforce,
                methods,
                least,
                0,
                lambda r: (r.lower_bound, r.cost),
            )


MAKERS = (
    graph,
    streets,
    project,
    floats,
    product_per_arc,
    product,
    precedence,
    book,
    cliques,
    jobs,
    linked_jobs,
)


def check(trial: Trial, method: str) -> None:
    """Solve, and raise if the result does not verify or claims anything false."""
    limit = {"time_limit": MILP_SECONDS} if method in ("milp", "cp-sat") else {}
    result = trial.solve(trial.problem, method, **limit)
    rf.verify(trial.problem, result)
    (low, high), slack = trial.claims(result), 2e-9 * abs(trial.optimum) + trial.rounding
    if not low - slack <= trial.optimum <= high + slack:
        raise AssertionError(f"{result} is false: the optimum is {trial.optimum!r}")
