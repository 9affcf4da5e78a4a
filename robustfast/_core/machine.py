"""What the machine has: its cores, shared out among independent pieces of work, and its memory."""

import contextlib
import gc
import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from robustfast._core.budget import SLICE, STOP
from robustfast._core.inputs import whole_number
from robustfast.errors import InputError

_Room = TypeVar("_Room")

_WORTH_A_THREAD = 1_000_000
"""In steps: about what it takes to start one and to wake a core for it."""


def thread_count(workers: int | None) -> int:
    """By default, one for each core that this process may use."""
    if workers is not None:
        return whole_number(workers, "workers", 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def demand_memory(size: float, what: str) -> None:
    """Refuse at once what would else be killed halfway, when its pages are first touched."""
    has_count = "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ())
    most = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if has_count else 2**40
    if size > most:
        raise InputError(
            f"{what} would take {size / 1e9:,.0f} GB of memory, and this machine has "
            f"{most / 1e9:,.0f} GB."
        )


def share_out(
    count: int,
    steps_each: float,
    workers: int,
    new_room: Callable[[], _Room],
    work: Callable[[_Room, int, int], object],
) -> list[_Room]:
    """Call ``work(room, first, last)`` on slices of ``range(count)``. Returns each thread's room.

    A thread takes the next slice when it is free, so nothing may depend on which thread that is.
    """
    workers = max(min(workers, count, int(count * steps_each / _WORTH_A_THREAD)), 1)
    size = max(min(int(SLICE / steps_each), math.ceil(count / (32 * workers - 31))), 1)
    starts, lock = iter(range(0, count, size)), threading.Lock()
    stop, failed = STOP.get(), threading.Event()

    def take_slices() -> _Room:
        try:
            room = new_room()
            while not failed.is_set():
                if stop is not None and stop.is_set():
                    raise KeyboardInterrupt
                with lock:
                    first = next(starts, count)
                if first == count:
                    break
                work(room, first, min(first + size, count))
        except BaseException:
            failed.set()
            raise
        return room

    with ThreadPoolExecutor(workers, "robustfast") as pool:
        others = [pool.submit(take_slices) for _ in range(workers - 1)]
        return [take_slices(), *(other.result() for other in others)]


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """For making many objects and no cycles: searching them for one would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
