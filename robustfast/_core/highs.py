"""HiGHS, through SciPy, as a peer that may be wrong, may crash and may ignore its time limit.

It runs in a process of its own, which is killed when the time is up.
"""

import atexit
import contextlib
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._core.budget import Budget
from robustfast._core.notes import note

OWN_LIMIT, _KILLED_AT = 0.85, 0.95
"""The shares of the time left at which HiGHS is asked to stop, and is killed. It looks at its clock
only now and then, and its answer is lost if it is killed. The rest is for checking that answer."""

DOUBT = 2e-6
"""HiGHS takes a variable within 1e-6 of a whole number for whole, and a row as nearly met. Its
bounds are lowered by twice that, times the size of the coefficients."""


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
    bound: float  # as HiGHS claims it; -inf if it has none
    ending: Literal["solved", "out of time", "failed"]
    seconds: float  # of HiGHS's own solve


class _Process:
    def __init__(self) -> None:
        script = Path(__file__).with_name("highs_process.py")
        self.owner = os.getpid()
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(script)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        )

    @property
    def alive(self) -> bool:
        return self.owner == os.getpid() and self._process.poll() is None

    def ask(self, request: Any, answers: list[Any]) -> None:
        """Append the answer, unless the process dies first."""
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.PickleError):
            pipes: Any = self._process
            pickle.dump(request, pipes.stdin)
            pipes.stdin.flush()
            answers.append(pickle.load(pipes.stdout))

    def kill(self) -> None:
        with contextlib.suppress(OSError), self._process:
            self._process.kill()


_idle: list[_Process] = []
"""Starting a process takes longer than solving a small model, so it is kept for the next."""


@atexit.register
def _kill_idle() -> None:
    for process in _idle:
        if process.alive:
            process.kill()


def _take_process() -> _Process:
    with contextlib.suppress(IndexError):
        while True:
            if (process := _idle.pop()).alive:
                return process
    return _Process()


def solve_model(model: Model, budget: Budget, own_seconds: float = math.inf) -> Outcome:
    """Returns in the budget's time, whatever HiGHS does. ``own_seconds`` limits its own solve."""
    seconds, began = budget.seconds, time.perf_counter()
    if seconds == 0:
        return Outcome(None, -math.inf, "out of time", 0.0)
    arguments = {
        "c": model.cost,
        "integrality": model.integral,
        "bounds": (model.least, model.most),
        "constraints": (model.matrix, model.low, model.high),
    }
    request, answers = (arguments, time.time() + OWN_LIMIT * seconds, own_seconds), list[Any]()
    process, kill_at = _take_process(), began + _KILLED_AT * seconds
    asking = threading.Thread(target=process.ask, args=[request, answers], daemon=True)
    try:
        asking.start()
        while asking.is_alive() and budget.seconds and (left := kill_at - time.perf_counter()) > 0:
            asking.join(min(left, 0.05))
    finally:
        late, answered = asking.is_alive(), bool(answers)
        if answered:
            _idle.append(process)
        else:
            process.kill()
    if answered:
        return _outcome(*answers[0])
    if not late:
        note("milp", "HiGHS crashed, so the answer is from robustfast's own search.")
    return Outcome(
        None, -math.inf, "out of time" if late else "failed", time.perf_counter() - began
    )


def _outcome(answer: dict[str, Any], seconds: float) -> Outcome:
    status, bound = answer["status"], answer.get("mip_dual_bound")
    if status not in (0, 1):  # every model here has a solution, so any other verdict is wrong
        note("milp", "HiGHS failed, so the answer is from robustfast's own search.")
        return Outcome(None, -math.inf, "failed", seconds)
    bound = answer["fun"] if bound is None and status == 0 else bound
    bound = bound if bound is not None and math.isfinite(bound) else -math.inf
    return Outcome(answer["x"], bound, "out of time" if status else "solved", seconds)


def tame_scale(largest: float) -> float:
    """A power of two that brings ``largest`` into the range where HiGHS's tolerances are fair."""
    if largest == 0 or 1 <= largest <= 1e5:
        return 1.0
    return 2.0 ** min(10 - math.ceil(math.log2(largest)), 1000)
