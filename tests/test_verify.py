"""`verify` notices a change to any one field of any result."""

import dataclasses
import datetime
from functools import cache

import numpy as np
import pytest

import robustfast as rf
from robustfast._core.result import Result
from tests.conftest import CASES, EXAMPLES

PROBLEMS = {
    "graph": lambda: rf.generate.layered_graph(6, 3, d=0.9),
    "project": lambda: rf.read_project(EXAMPLES / "house.csv"),
    "native": lambda: rf.read_project(CASES / "projects" / "ms-project.xml", spread="-20%,+50%"),
    "product": lambda: rf.read_product(EXAMPLES / "ball-bearing.toml"),
    "parts": lambda: rf.read_product(EXAMPLES / "laptop.csv"),
    "book": lambda: rf.read_orders(
        EXAMPLES / "caster-orders.csv", EXAMPLES / "caster-pairs.csv", 250
    ),
    "ranges": lambda: rf.OrderBook.from_attributes(
        [3, 4, 6, 15], 10, max_orders=3, min_quantities=[2, 4, 5, 14]
    ),
    "jobs": lambda: rf.Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], names=list("abc")),
    "many jobs": lambda: rf.generate.jobs(100, 20),
    "linked": lambda: rf.read_jobs(
        EXAMPLES / "shutdown.csv", deadline=24, trade_costs={"Welders": 2}
    ),
    "whole": lambda: rf.Jobs([0, 7, 3, 6], [1, 1, 3, 3], [2, 6, 5, 4], whole_people=True),
    "trades": lambda: rf.read_jobs(EXAMPLES / "shutdown-trades.csv", workdays="Mon-Fri"),
}
SOLVES = {
    **{name: (name, lambda problem: rf.solve_many([problem])[0]) for name in PROBLEMS},
    "shortest": ("graph", lambda graph: rf.minmax_regret_path(graph, "min", "kang")),
    "per arc": ("product", lambda product: rf.plan_disassembly(product, unknowns="per-arc")),
    "cover": ("ranges", rf.cover_orders),
    "simulation": ("graph", lambda graph: rf.simulate(graph, 100)),
    "risk": ("native", lambda project: rf.assess_risk(project, 100, deadline=9)),
    "rough floats": ("project", lambda project: rf.float_ranges(project, time_limit=0)),
    "regret": ("graph", lambda graph: rf.max_regret(graph, rf.longest_path(graph).arcs)),
}
HISTORY = {"interrupted", "resolves"}
"""These tell how a result came about, which no check can know."""


@cache
def solved(name):
    kind, solve = SOLVES[name]
    problem = PROBLEMS[kind]()
    return problem, solve(problem)


def changes(value):
    """Values that differ from this one in one place."""
    if isinstance(value, Result) or dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            for other in changes(getattr(value, field.name)) if field.name not in HISTORY else ():
                yield field.name + other[0], dataclasses.replace(value, **{field.name: other[1]})
    elif isinstance(value, dict):
        for key in list(value)[:1]:
            yield from ((f"[{key}].{at}", value | {key: new}) for at, new in changes(value[key]))
    elif isinstance(value, np.ndarray) and value.size:
        other = value.astype(object if value.dtype.kind == "U" else value.dtype)
        other.flat[-1] += "x" if value.dtype.kind == "U" else 1
        yield "[-1]", other
    elif isinstance(value, list | tuple) and value:
        build = getattr(value, "_make", type(value))
        yield from ((f"[-1]{at}", build([*value[:-1], new])) for at, new in changes(value[-1]))
    elif isinstance(value, bool):
        yield "", not value
    elif isinstance(value, datetime.date):
        yield "", value + datetime.timedelta(1)
    elif isinstance(value, int | float):
        yield "", value + 1
    elif isinstance(value, str):
        yield "", value + "x"
    elif isinstance(value, list):
        yield "", ["x"]
    elif value is None:
        yield "", 1


@pytest.mark.parametrize("name", SOLVES)
def test_each_changed_field_is_noticed(name):
    problem, result = solved(name)
    rf.verify(problem, result)
    missed, changed = [], set()
    for place, wrong in changes(result):
        changed.add(place)
        try:
            rf.verify(problem, wrong)
        except rf.VerificationError:
            continue
        missed.append(place)
    assert len(changed) >= len(dataclasses.fields(result)) - len(HISTORY)
    assert missed == []
