"""The compact MILP for a product with "all of" rules, in which the rival is the closure's dual."""

import time
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse


class Solved(NamedTuple):
    value: float
    bound: float
    seconds: float  # of HiGHS's solve alone


def least_regret(given: dict[str, Any], seconds: float = np.inf) -> Solved:
    """``given`` has the arguments of `Product.from_precedence`, with parts that count from 0."""
    count = len(given["values"])
    profits = np.array([given["values"][part] for part in range(count)], float)
    for part, cost in given.get("costs", {}).items():
        profits[part] -= cost[::-1]
    lower, upper = profits.T
    arcs = np.array(
        [(part, first) for part, own in given["needs"].items() for first in own], int
    ).reshape(-1, 2)
    rows = np.arange(len(arcs)).repeat(2)
    needs = sparse.coo_array(
        (np.tile([1, -1], len(arcs)), (rows, arcs.ravel())), (len(arcs), count)
    )
    # The plan, the profit that is left at each part, and the flow along each arc.
    rival = [sparse.diags_array(upper - lower), sparse.eye_array(count), needs.T]
    matrix = sparse.block_array([rival, [-needs, None, None]])
    others, began = np.zeros(count + len(arcs)), time.perf_counter()
    result = optimize.milp(
        np.concatenate([-lower, np.ones(count), np.zeros(len(arcs))]),
        integrality=np.append(np.ones(count), others),
        bounds=optimize.Bounds(0, np.append(np.ones(count), others + np.inf)),
        constraints=optimize.LinearConstraint(matrix, np.append(upper, np.zeros(len(arcs)))),
        options={"time_limit": seconds, "mip_rel_gap": 1e-9},
    )
    return Solved(result.fun, result.mip_dual_bound, time.perf_counter() - began)
