"""Noticing compilation: time limits leave it out, and the command line mentions it."""

import contextlib
import time
from collections.abc import Callable, Iterator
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


class _Once(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._due = [callback]

    def on_start(self, _: Any) -> None:
        if self._due:
            self._due.pop()()

    def on_end(self, _: Any) -> None:
        pass


@contextlib.contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back when a kernel is compiled, as opposed to loaded from the cache."""
    with event.install_listener("numba:compile", _Once(callback)):
        yield
