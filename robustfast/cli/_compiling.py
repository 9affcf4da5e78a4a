"""Compiling on every core: all kernels for ``warmup``, and those that a first run will soon need.

Each process takes the next part of `PARTS` that no other has, and all share the cache on disk.
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from robustfast._core.machine import collector_paused, thread_count
from robustfast.cli._warmup import PARTS
from robustfast_kernels.runtime.claims import claiming_in
from robustfast_kernels.runtime.compiling import on_first_compile

_MOST_PROCESSES = 8
"""Each takes some 400 MB, and more would only wait for the longest part."""


def compile_all() -> Iterator[tuple[str, float]]:
    """Yields each part's name and the seconds it took."""
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        folder, count = Path(name), min(thread_count(None), _MOST_PROCESSES) - 1
        helpers = [stack.enter_context(_helper(folder, list(PARTS))) for _ in range(count)]
        own = []
        for part, seconds in _take_parts(folder, list(PARTS)):
            own.append(part)
            yield part, seconds
        for helper in helpers:
            helper.wait()
        for part in (part for part in PARTS if part not in own):
            yield part, float((folder / part).read_text() or _timed(part))  # its helper failed


@contextlib.contextmanager
def compiling_ahead(parts: Sequence[str]) -> Iterator[None]:
    """If a kernel has to be compiled meanwhile, start on these parts on a second core."""
    with contextlib.ExitStack() as stack:

        def start() -> None:
            with contextlib.suppress(OSError):  # it would only have saved time
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                stack.enter_context(claiming_in(folder))
                stack.enter_context(_helper(folder, parts))

        with on_first_compile(start if parts and thread_count(None) > 1 else lambda: None):
            yield


@contextlib.contextmanager
def _helper(folder: Path, parts: Sequence[str]) -> Iterator["subprocess.Popen[bytes]"]:
    command, nothing = (
        [sys.executable, "-P", "-m", __name__, str(folder), *parts],
        subprocess.DEVNULL,
    )
    with subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing) as process:
        try:
            yield process
        finally:
            process.kill()


def _take_parts(folder: Path, parts: Sequence[str]) -> Iterator[tuple[str, float]]:
    with claiming_in(folder):
        for part in parts:
            try:
                (folder / part).touch(exist_ok=False)
            except FileExistsError:
                continue
            (folder / part).write_text(str(seconds := _timed(part)))
            yield part, seconds


@collector_paused()
def _timed(part: str) -> float:
    began = time.perf_counter()
    PARTS[part]()
    return time.perf_counter() - began


if __name__ == "__main__":
    list(_take_parts(Path(sys.argv[1]), sys.argv[2:]))
