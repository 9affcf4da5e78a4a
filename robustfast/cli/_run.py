"""Read, solve, print and write, for one input or several."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import click

import robustfast as rf
from robustfast._core.notes import note
from robustfast.cli._destinations import destinations
from robustfast.cli._terminal import compile_notice, progress_bar, say


@dataclass(frozen=True)
class Settings:
    method: str | None
    time_limit: float | None
    seed: int
    as_json: bool
    output: Path | None
    plot: Path | None
    jobs: int | None
    scheduler: str | None

    @classmethod
    def take(cls, options: dict[str, Any]) -> Self:
        """Take these out of a command's options, which leaves those of its reader."""
        return cls(*(options.pop(field.name, None) for field in fields(cls)))


@dataclass
class Task:
    name: str
    problem: Any = None
    result: Any = None
    error: Exception | None = None


def run(
    inputs: list[list[str]],
    read: Callable[..., Any],
    settings: Settings,
    also_read: Sequence[str | None] = (),
    chosen: Callable[[], dict[str, Any]] = dict,
    **options: Any,
) -> None:
    """Each of ``inputs`` lists the files of one problem. One that fails does not stop the rest.

    ``chosen`` gives the options that are known only once the files are read.
    """
    outputs, plots = destinations(
        inputs, [*filter(None, also_read)], settings.output, settings.plot
    )
    names = [files[0] for files in inputs]
    tasks = [Task(files[0] if names.count(files[0]) == 1 else " ".join(files)) for files in inputs]
    with compile_notice():
        for task, files in zip(tasks, inputs, strict=True):
            with errors_kept(task):
                task.problem = read(*files)
        options |= chosen()
        interrupted = solve_tasks([task for task in tasks if task.error is None], settings, options)
        # Files come first, so that a closed pipe, as after "| head", cannot cost them.
        for task, output, plot in zip(tasks, outputs, plots, strict=True):
            with errors_kept(task):
                _write(task, output, plot)
    _print(tasks, settings.as_json)
    failed = [task for task in tasks if task.error is not None]
    for task in failed:
        say(f"Error: {task.error}")
    click.get_current_context().exit(130 if interrupted else 2 if failed else 0)


@contextlib.contextmanager
def errors_kept(task: Task) -> Iterator[None]:
    try:
        yield
    except rf.InputError as error:
        task.error = error


def solve_tasks(tasks: list[Task], settings: Settings, options: dict[str, Any]) -> bool:
    """Returns whether Ctrl-C cut it short."""
    from robustfast._core.faults import with_place
    from robustfast.cli._compiling import compiling_ahead
    from robustfast.cli._warmup import parts_ahead

    options.update(method=settings.method, time_limit=settings.time_limit, seed=settings.seed)
    problems, errors, interrupted = [task.problem for task in tasks], {}, False
    try:
        if settings.scheduler is not None and tasks:
            with _client(settings.scheduler) as client:
                results = rf.solve_many(problems, client, **options)
        else:
            is_risk = settings.method is None  # the one command that has no methods
            ahead = parts_ahead(problems[0], is_risk) if tasks else []
            with compiling_ahead(ahead), progress_bar(settings.time_limit) as progress:
                options["progress"] = progress if len(tasks) == 1 else None
                results = rf.solve_many(problems, workers=settings.jobs, **options)
    except rf.BatchError as batch:
        results, errors = batch.results, batch.errors
    except rf.Interrupted as interruption:
        results, interrupted = interruption.result, True
    for position, (task, result) in enumerate(zip(tasks, results, strict=True)):
        task.result, error = result, errors.get(position)
        if isinstance(error, rf.InputError):
            task.error = error if str(error).startswith(task.name) else with_place(task.name, error)
        elif error is not None:
            task.error = rf.InputError(
                f"{task.name}: the solver failed: {str(error) or repr(error)}"
            )
        elif result is None:
            task.error = rf.InputError(f"{task.name}: interrupted before there was an answer.")
    return interrupted


def _client(address: str) -> Any:
    from robustfast._core.optional import require

    try:
        return require("distributed", "--scheduler").Client(
            address, timeout=10, set_as_default=False
        )
    except (OSError, ValueError) as error:
        raise rf.InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error})."
        ) from None


def _print(tasks: list[Task], as_json: bool) -> None:
    solved = [task for task in tasks if task.result is not None]
    for task in solved:
        for text in getattr(task.result, "notes", ()):
            note(task.name, text)
    if not as_json:
        from robustfast.cli._summaries import print_summary

        for task in solved:
            print_summary(task.problem, task.result, task.name if len(tasks) > 1 else None)
        return
    from robustfast.io import as_json as to_json

    objects = {
        t.name: {"error": str(t.error)} if t.result is None else t.result.to_dict() for t in tasks
    }
    if len(tasks) > 1 or solved:
        click.echo(to_json(objects if len(tasks) > 1 else objects[tasks[0].name]))


def _write(task: Task, output: Path | None, plot: Path | None) -> None:
    from robustfast.io import write_result

    if task.result is not None and output is not None:
        write_result(task.result, output)
    if task.result is not None and plot is not None:
        rf.plot(task.problem, task.result, plot)
