"""HiGHS, through SciPy, made to answer in the terms that a proof needs."""

import math
import threading
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._budget import STOP

_THREAD_NAME = "robustfast-highs"


class Model(NamedTuple):
    """Minimise ``cost @ x`` with ``low <= matrix @ x <= high`` and ``least <= x <= most``."""

    cost: NDArray[np.float64]
    integral: ArrayLike
    least: ArrayLike
    most: ArrayLike
    matrix: Any
    low: ArrayLike
    high: ArrayLike


class Outcome(NamedTuple):
    values: NDArray[np.float64] | None
    bound: float  # to within HiGHS's tolerances; -inf if it has none


def solve_model(model: Model, seconds: float, node_limit: int | None = None) -> Outcome:
    from scipy.optimize import milp

    options: dict[str, float] = {"mip_rel_gap": 0.0}
    if seconds < math.inf:
        options["time_limit"] = seconds
    if node_limit is not None:
        options["node_limit"] = node_limit
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(
                milp(
                    model.cost,
                    integrality=model.integral,
                    bounds=(model.least, model.most),
                    constraints=(model.matrix, model.low, model.high),
                    options=options,
                )
            )
        except Exception as error:
            future.set_exception(error)

    # HiGHS ignores Ctrl-C, so it gets a thread that the caller can walk away from. A fresh thread
    # also gets a fresh HiGHS scheduler, which a forked child needs.
    threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
    while not future.done():
        wait([future], 0.1)
        if (stop := STOP.get()) is not None and stop.is_set():
            raise KeyboardInterrupt
    answer = future.result()
    bound = answer.get("mip_dual_bound")
    if bound is None and answer.status == 0:
        bound = answer.fun
    trusted = bound is not None and math.isfinite(bound) and answer.status not in (2, 3)
    return Outcome(answer.x, bound if trusted else -math.inf)


def still_running() -> bool:
    """Whether a solve that Ctrl-C walked away from goes on."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


def tame_scale(largest: float) -> float:
    """A power of two that brings ``largest`` into the range where HiGHS's tolerances are fair."""
    if largest == 0 or 1 <= largest <= 1e5:
        return 1.0
    return 2.0 ** min(10 - math.ceil(math.log2(largest)), 1000)
