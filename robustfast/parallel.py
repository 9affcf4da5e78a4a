"""Many problems at once, on threads, on any executor, or on a Dask cluster."""

import concurrent.futures
import os
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from robustfast._budget import STOP
from robustfast._frozen import Frozen
from robustfast._inputs import whole_number
from robustfast._problems import kind_of, solver_for
from robustfast.errors import BatchError, InputError, Interrupted

__all__ = ["solve_many"]

_COMMON = {"method", "time_limit", "seed", "progress"}
_OWN_OPTIONS = {
    "IntervalGraph": {"sense", "memory_limit", "k"},
    "Project": {"memory_limit", "k"},
    "Product": {"memory_limit", "k"},
    "OrderBook": {"policy"},
    "Jobs": set(),
}
_CHUNK_BYTES = 2**25
"""A task holds about this much input at most."""


def solve_many(
    problems: Iterable[Any], executor: Any = None, *, workers: int | None = None, **options: Any
) -> list[Any]:
    """Solve any mix of problems, and return the results in order.

    ``executor`` is any `concurrent.futures` executor or a ``dask.distributed`` Client. By default
    ``workers`` threads run, one for each core. Each problem gets those ``options`` that its solver
    takes. If some fail, the rest are still solved, and a `BatchError` holds both. Ctrl-C raises
    `Interrupted` with the results so far, and None for those not begun.

    >>> import robustfast as rf
    >>> [plan.count for plan in solve_many([rf.OrderBook([k, 4], [(0, 1)], 5) for k in (1, 6)])]
    [1, 2]
    """
    if unknown := options.keys() - _COMMON.union(*_OWN_OPTIONS.values()):
        raise TypeError(f"no solver takes the option {unknown.pop()!r}")
    problems = list(problems)
    workers = _cores() if workers is None else whole_number(workers, "workers", 1)
    if executor is None:
        with concurrent.futures.ThreadPoolExecutor(workers, "robustfast") as pool:
            outcomes = _run(problems, pool, workers, options)
    elif hasattr(executor, "get_executor"):
        workers = max(sum(executor.nthreads().values()), workers)
        outcomes = _run(problems, executor.get_executor(pure=False), workers, options)
    elif hasattr(executor, "submit"):
        outcomes = _run(problems, executor, workers, options)
    else:
        raise InputError(f"executor must be an Executor or a Dask Client, not {executor!r}.")
    errors = {k: outcome for k, outcome in enumerate(outcomes) if isinstance(outcome, Exception)}
    if errors:
        raise BatchError(errors, _results(outcomes)) from next(iter(errors.values()))
    return outcomes


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _results(outcomes: list[Any]) -> list[Any]:
    return [None if isinstance(outcome, Exception) else outcome for outcome in outcomes]


def _run(problems: list[Any], executor: Any, workers: int, options: dict[str, Any]) -> list[Any]:
    """Each problem's result or exception."""
    outcomes: list[Any] = [None] * len(problems)
    running: dict[concurrent.futures.Future[list[Any]], range] = {}
    stop = (
        threading.Event() if isinstance(executor, concurrent.futures.ThreadPoolExecutor) else None
    )

    def submit(chunk: range) -> None:
        try:
            task = executor.submit(
                _solve_chunk, _Chunk(problems[chunk.start : chunk.stop], options, stop)
            )
            running[task] = chunk
        except Exception as error:
            fail(chunk, error)

    def fail(chunk: range, error: Exception) -> None:
        """One problem that cannot be sent, or that kills its worker, must not cost the others."""
        if len(chunk) == 1:
            outcomes[chunk.start] = error
        for position in chunk if len(chunk) > 1 else ():
            submit(range(position, position + 1))

    def collect() -> None:
        while running:
            task, chunk = next(iter(running.items()))
            while not task.done():  # a wait without a timeout can miss Ctrl-C
                concurrent.futures.wait([task], 0.1)
            try:
                outcomes[chunk.start : chunk.stop] = task.result()
            except Exception as error:
                fail(chunk, error)
            del running[task]

    try:
        for chunk in _chunks(problems, workers):
            submit(chunk)
        collect()
    except KeyboardInterrupt:
        if stop is not None:
            stop.set()
        for task in list(running):
            if task.cancel() or (stop is None and (not task.done() or task.exception())):
                del running[task]
        collect()
        raise Interrupted(_results(outcomes)) from None
    return outcomes


def _chunks(problems: list[Any], workers: int) -> Iterator[range]:
    """Chunks shrink towards the end, so that the workers finish together."""
    first = size = 0
    for position, problem in enumerate(problems, 1):
        size += problem._bytes() if isinstance(problem, Frozen) else 0
        if size >= _CHUNK_BYTES or position - first >= (len(problems) - first) / (4 * workers):
            yield range(first, position)
            first, size = position, 0


class _Chunk:
    """One opaque argument, so that Dask does not search it for tasks."""

    def __init__(
        self, problems: list[Any], options: dict[str, Any], stop: threading.Event | None
    ) -> None:
        self.problems, self.options, self.stop = problems, options, stop


def _solve_chunk(chunk: _Chunk) -> list[Any]:
    outcomes: list[Any] = [None] * len(chunk.problems)
    previous = STOP.set(chunk.stop)
    try:
        for position, problem in enumerate(chunk.problems):
            if chunk.stop is not None and chunk.stop.is_set():
                break
            try:
                taken = _COMMON | _OWN_OPTIONS[kind_of(problem)]
                options = {name: value for name, value in chunk.options.items() if name in taken}
                outcomes[position] = solver_for(problem)(problem, **options)
            except Interrupted as interruption:
                outcomes[position] = interruption.result
                break
            except Exception as error:
                outcomes[position] = error
    finally:
        STOP.reset(previous)
    return outcomes
