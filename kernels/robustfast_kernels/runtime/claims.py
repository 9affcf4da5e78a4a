"""Letting several processes compile side by side, without two of them taking one kernel."""

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numba.core.compiler_lock import global_compiler_lock

_MOST_SECONDS = 60
"""A process that has held a kernel for longer has probably been suspended."""

_folders: list[Path] = []


@contextlib.contextmanager
def claiming_in(folder: Path) -> Iterator[None]:
    """Meanwhile, wait for a kernel that another process with this folder is compiling."""
    _folders.append(folder)
    try:
        yield
    finally:
        _folders.remove(folder)


def claim_to_compile(kernel: Any) -> None:
    """numba looks in the cache first, and by then the other process has saved it there."""
    compile_ = kernel.compile

    def compile_once(signature: Any) -> Any:
        # Waiting under the compiler's lock keeps it off the solvers' clock.
        with global_compiler_lock, _claimed(f"{kernel.py_func.__module__}.{kernel.__name__}"):
            return compile_(signature)

    kernel.compile = compile_once


@contextlib.contextmanager
def _claimed(name: str) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if _folders and sys.platform != "win32":
            with contextlib.suppress(OSError):
                _lock(stack.enter_context((_folders[-1] / name).open("w")))
        yield


def _lock(file: Any) -> None:
    """The system lifts the lock when the file is closed, or its process dies."""
    import fcntl

    until = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < until:
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(0.02)
