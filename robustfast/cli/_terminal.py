"""Standard error: notes, the line about compiling, and the progress bar."""

import contextlib
import logging
import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

from robustfast._core.notes import log

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """With control characters spelled out, so that no name can steer the terminal."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def say(text: str) -> None:
    print(*map(printable, text.split("\n")), sep="\n", file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    """Says each note once, though a result repeats those of its reader."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        key = re.sub(r', sheet ".*?":', ":", text, count=1)
        if key not in self._said:
            self._said.add(key)
            say(f"Note: {text}")


@contextlib.contextmanager
def forward_notes() -> Iterator[None]:
    handler = _Notes()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


@contextlib.contextmanager
def compile_notice() -> Iterator[None]:
    from robustfast_kernels.runtime.compiling import on_first_compile

    with on_first_compile(lambda: say("Compiling kernels for first use; later runs skip this.")):
        yield


@contextlib.contextmanager
def progress_bar(time_limit: float | None) -> Iterator[Callable[[float, float], None] | None]:
    """A bar that appears after half a second, and only on a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    from robustfast_kernels.runtime.compiling import solving_clock

    columns: Any = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, began = bar.add_task("", total=time_limit or None), solving_clock()

    def update(value: float, bound: float) -> None:
        elapsed = solving_clock() - began
        bar.update(task, completed=elapsed, description=f"best {value:.8g}, bound {bound:.8g}")
        if elapsed > 0.5:
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
