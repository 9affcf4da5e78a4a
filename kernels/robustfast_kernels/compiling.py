"""How long this process has spent compiling and loading kernels, which time limits leave out."""

import time
from typing import Any

from numba.core import event


class _Stopwatch(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.seconds = self._since = 0.0
        self._depth = 0

    def on_start(self, _: Any) -> None:
        if self._depth == 0:
            self._since = time.perf_counter()
        self._depth += 1

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since


_STOPWATCH = _Stopwatch()
event.register("numba:compiler_lock", _STOPWATCH)


def solving_clock() -> float:
    """Seconds on a clock that does not count compilation."""
    return time.perf_counter() - _STOPWATCH.seconds
