"""The one loop behind effort, time limits, progress, Ctrl-C and the use of a second core.

Kernels work in slices and count their *steps*, each roughly a nanosecond. Counting steps instead of
seconds is what makes an answer without a time limit the same on every machine.
"""

import dataclasses
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, Protocol, TypeAlias, TypeVar

from robustfast._core.inputs import real_number, whole_number
from robustfast._core.result import Solution
from robustfast.errors import InputError, Interrupted
from robustfast_kernels.runtime.compiling import solving_clock

Progress: TypeAlias = Callable[[float, float], object]

SLICE = 4_000_000
"""The steps between two looks at the clock: a few milliseconds, which dwarfs a kernel call."""

_ROUND_SECONDS = 0.04
"""Searches share their finds this often: long beside a thread's wake-up, yet instant to a user."""

STOP: ContextVar[threading.Event | None] = ContextVar("stop", default=None)
"""Only the main thread sees Ctrl-C. It sets this to pass it on to solvers on other threads."""

_Solution = TypeVar("_Solution", bound=Solution)


class Search(Protocol):
    def advance(self, steps: int) -> int:
        """Work for about ``steps`` and return the steps taken: 0 when nothing is left to do."""


class Stepped:
    """A `Search` that is written as a generator, which yields the steps that it has just taken."""

    def __init__(self, pieces: Iterator[int]) -> None:
        self._pieces = pieces

    def advance(self, steps: int) -> int:
        taken = 0
        while taken < steps and (piece := next(self._pieces, None)) is not None:
            taken += max(piece, 1)
        return taken


class Budget:
    """What a solver may still spend: the time limit if there is one, or else ``effort`` steps.

    Only its own methods change it, and only on the thread that the solver was called on.
    """

    def __init__(
        self, time_limit: float | None, seed: int, progress: Progress | None, effort: float
    ) -> None:
        if progress is not None and not callable(progress):
            raise InputError("progress must be a callable that takes the best value and the bound.")
        self.seed = whole_number(seed, "seed")
        self.timed = time_limit is not None
        self.watched = progress is not None
        self._progress, self._stop = progress, STOP.get()
        self._deadline = math.inf
        self._steps, self.spent = effort, 0.0
        if time_limit is not None:
            self._deadline = solving_clock() + real_number(time_limit, "time_limit")
            self._steps = math.inf

    @property
    def seconds(self) -> float:
        """The time left."""
        if self._stop is not None and self._stop.is_set():
            raise KeyboardInterrupt
        return max(self._deadline - solving_clock(), 0.0)

    @property
    def allowance(self) -> float:
        """What is left, in seconds or in steps: only its ratios mean anything."""
        return self.seconds if self.timed else self._steps

    @property
    def over(self) -> bool:
        return self._steps <= 0 or self.seconds == 0

    def spend(self, steps: float) -> None:
        self._steps -= steps
        self.spent += steps

    def part(self, share: float, effort: float, progress: Progress | None = None) -> "Budget":
        """A budget of its own for one piece of the job: a share of the time left, or ``effort``."""
        return Budget(self.seconds * share if self.timed else None, self.seed, progress, effort)

    def affords(self, steps: float) -> bool:
        """Whether to begin work that cannot pause."""
        return not self.over and self.seconds > 1e-9 * steps

    def report(self, value: float, bound: float) -> None:
        if self._progress is not None:
            self._progress(value, bound)

    def finish(self, advance: Callable[[int], bool], grace: int = 0) -> bool:
        """Run a job in slices, outside the effort; false if the time ran out first.

        The first ``grace`` slices are granted however late it is.
        """
        while not advance(SLICE):
            grace -= 1
            if self.seconds == 0 and grace < 0:
                return False
        return True

    def rounds(self, searches: Sequence[Search]) -> Iterator[None]:
        """Advance the searches side by side, and pause between rounds so that they can share.

        Without a time limit a round is a count of steps, so threads do not change the outcome.
        """
        steps, taken = SLICE // 64, 1
        while taken and steps < SLICE and not self.over:  # too short to be worth a thread
            taken = sum(search.advance(steps) for search in searches)
            self.spend(taken)
            steps *= 2
            yield
        with ThreadPoolExecutor(len(searches), "robustfast") as pool:
            while taken and not self.over:
                until = solving_clock() + min(_ROUND_SECONDS, self.seconds) if self.timed else None
                others = [pool.submit(_round, search, until) for search in searches[1:]]
                taken = _round(searches[0], until) + sum(other.result() for other in others)
                self.spend(taken)
                yield


def _round(search: Search, until: float | None) -> int:
    if until is None:
        return search.advance(2 * SLICE)
    taken = last = search.advance(SLICE // 4)
    while last and solving_clock() < until:
        last = search.advance(SLICE // 4)
        taken += last
    return taken


def interruptible(solve: Callable[[], Any], conclude: Callable[[], _Solution]) -> _Solution:
    """Solve and conclude. On Ctrl-C, raise `Interrupted` with the conclusion so far."""
    try:
        solve()
    except (KeyboardInterrupt, SystemError) as error:
        # A kernel that meets Ctrl-C while it hands back an array wraps it in a SystemError.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if not isinstance(cause, KeyboardInterrupt):
            raise
        raise Interrupted(dataclasses.replace(conclude(), interrupted=True)) from None
    return conclude()
