"""Many problems at once, on threads, on any executor, or on a Dask cluster."""

import concurrent.futures
import contextvars
import functools
import inspect
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

from robustfast._core.budget import STOP, Progress
from robustfast._core.dispatch import Problem, solvers_for
from robustfast._core.frozen import bytes_held
from robustfast._core.machine import thread_count
from robustfast._core.options import ON_COMMAND_LINE
from robustfast._core.result import Result
from robustfast.consolidation import BatchMethod, Policy
from robustfast.disassembly import UnknownsModel
from robustfast.errors import BatchError, InputError, Interrupted
from robustfast.paths import PathMethod, Sense
from robustfast.workforce import CrewMethod

__all__ = ["solve_many"]

_CHUNK_BYTES = 2**25
"""A task holds about this much input at most, which a cluster moves in well under a second."""

_CANCELLED = (
    "the executor cancelled it before there was an answer, "
    "as Dask does when it loses its scheduler."
)


class DaskClient(Protocol):
    """What is used of a ``dask.distributed.Client``."""

    def get_executor(self, *, pure: bool) -> concurrent.futures.Executor: ...

    def nthreads(self) -> dict[str, int]: ...


def solve_many(
    problems: Iterable[Problem],
    executor: concurrent.futures.Executor | DaskClient | None = None,
    *,
    workers: int | None = None,
    solver: Callable[..., Result] | None = None,
    method: PathMethod | BatchMethod | CrewMethod | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    sense: Sense | None = None,
    memory_limit: float | None = None,
    k: int | None = None,
    policy: Policy | None = None,
    unknowns: UnknownsModel | None = None,
) -> list[Any]:
    """Solve any mix of problems.

    Parameters
    ----------
    problems : iterable of problems
        Graphs, projects, products, order books and jobs, in any mix.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where to solve them. By default they run on threads.
    workers : int, optional
        The number of those threads. By default there is one for each core.
    solver : callable, optional
        The function to call on each problem, in place of its default solver. Use
        `functools.partial` to give it further arguments.
    method, time_limit, seed, progress, sense, memory_limit, k, policy, unknowns : optional
        Each problem gets those of these that its solver takes.

    Returns
    -------
    list
        The results, in the order of the problems. They equal those of solving one by one.

    Raises
    ------
    BatchError
        If some problems fail. The rest are still solved, and the error holds their results.
    Interrupted
        On Ctrl-C. It holds the results so far, and None for the problems not begun.

    Examples
    --------
    >>> import robustfast as rf
    >>> [plan.count for plan in solve_many([rf.OrderBook([k, 4], [(0, 1)], 5) for k in (1, 6)])]
    [1, 2]
    """
    given: dict[str, object] = {
        "method": method,
        "time_limit": time_limit,
        "seed": seed,
        "progress": progress,
    }
    given |= {"sense": sense, "memory_limit": memory_limit, "k": k, "policy": policy}
    given["unknowns"] = unknowns
    call = _Call(solver, {name: value for name, value in given.items() if value is not None})
    problems = list(problems)
    workers = thread_count(workers)
    if executor is None:
        with concurrent.futures.ThreadPoolExecutor(workers, "robustfast") as pool:
            outcomes = _run(problems, pool, workers, call)
    elif hasattr(executor, "get_executor"):
        client: Any = executor
        workers = max(sum(client.nthreads().values()), workers)
        outcomes = _run(problems, client.get_executor(pure=False), workers, call)
    elif hasattr(executor, "submit"):
        outcomes = _run(problems, executor, workers, call)
    else:
        raise InputError(f"executor must be an Executor or a Dask Client, not {executor!r}.")
    errors = {k: outcome for k, outcome in enumerate(outcomes) if isinstance(outcome, Exception)}
    if errors:
        raise BatchError(errors, _results(outcomes)) from next(iter(errors.values()))
    return outcomes


def _results(outcomes: list[Any]) -> list[Any]:
    return [None if isinstance(outcome, Exception) else outcome for outcome in outcomes]


def _run(problems: list[Any], executor: Any, workers: int, call: "_Call") -> list[Any]:
    """Each problem's result or exception."""
    outcomes: list[Any] = [None] * len(problems)
    running: dict[concurrent.futures.Future[list[Any]], range] = {}
    stop = (
        threading.Event() if isinstance(executor, concurrent.futures.ThreadPoolExecutor) else None
    )

    def submit(chunk: range) -> None:
        try:
            task = executor.submit(
                _solve_chunk, _Chunk(problems[chunk.start : chunk.stop], call, stop)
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
            except concurrent.futures.CancelledError:
                fail(chunk, RuntimeError(_CANCELLED))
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
        size += bytes_held(problem)
        if size >= _CHUNK_BYTES or position - first >= (len(problems) - first) / (4 * workers):
            yield range(first, position)
            first, size = position, 0


class _Call:
    """How to solve one problem, wherever that happens."""

    def __init__(self, solver: Callable[..., Result] | None, options: dict[str, Any]) -> None:
        self.solver, self.options = solver, options
        self.on_command_line = ON_COMMAND_LINE.get()

    def __call__(self, problem: Any) -> Result:
        solve = self.solver or solvers_for(problem)[0].solve
        taken = _keywords(solve)
        return solve(problem, **{k: value for k, value in self.options.items() if k in taken})


@functools.lru_cache(32)
def _keywords(solve: Callable[..., Result]) -> frozenset[str]:
    return frozenset(inspect.signature(solve).parameters)


class _Chunk:
    """One opaque argument, so that Dask does not search it for tasks."""

    def __init__(self, problems: list[Any], call: _Call, stop: threading.Event | None) -> None:
        self.problems, self.call, self.stop = problems, call, stop

    def solve(self) -> list[Any]:
        STOP.set(self.stop)
        ON_COMMAND_LINE.set(self.call.on_command_line)
        outcomes: list[Any] = [None] * len(self.problems)
        for position, problem in enumerate(self.problems):
            if self.stop is not None and self.stop.is_set():
                break
            try:
                outcomes[position] = self.call(problem)
            except Interrupted as interruption:
                outcomes[position] = interruption.result
                break
            except Exception as error:
                outcomes[position] = error
        return outcomes


def _solve_chunk(chunk: _Chunk) -> list[Any]:
    return contextvars.copy_context().run(chunk.solve)
