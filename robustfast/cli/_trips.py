"""``path --trips``: many trips on one network, with a row for each."""

from typing import Any

import click

import robustfast as rf
from robustfast.cli._destinations import destinations
from robustfast.cli._run import Settings, Task, errors_kept, solve_tasks
from robustfast.cli._terminal import compile_notice, say


def run_trips(
    files: tuple[str, ...],
    trips_file: str,
    settings: Settings,
    reading: dict[str, Any],
    sense: str | None,
    memory_limit: float,
) -> None:
    """A trip that has no route gets its error in its row, and does not stop the rest."""
    from robustfast.cli._summaries import print_table
    from robustfast.io import (
        TRIPS,
        TableOptions,
        as_json,
        read_network,
        read_trips,
        write_json,
        write_table,
    )

    if len(files) > 1 or settings.plot or reading["source"] or reading["target"]:
        raise click.UsageError("--trips takes one network, and no --source, --target or --plot.")
    (output,), _ = destinations([[files[0]]], [trips_file], settings.output, None)
    given = TableOptions(*(reading[name] for name in TableOptions._fields))
    of_network, of_trips = given.for_other_table(TRIPS)

    def read(node: str) -> rf.IntervalGraph:
        nonlocal sense
        options = reading | of_network._asdict() | {"source": node, "target": node}
        graph, usual = read_network(files[0], **options)
        assert isinstance(graph, rf.IntervalGraph)  # a project refuses a source
        sense = sense or usual
        return graph

    with compile_notice():
        graph, trips = read_trips(trips_file, of_trips, read)
        tasks = [Task(trip.name) for trip in trips]
        for task, trip in zip(tasks, trips, strict=True):
            with errors_kept(task):
                task.problem = graph.between(trip.source, trip.target)
        options = {"sense": sense, "memory_limit": memory_limit}
        interrupted = solve_tasks([task for task in tasks if task.error is None], settings, options)
    objects = [
        {"trip": trip.name, "source": trip.source, "target": trip.target}
        | (task.result.to_dict() if task.result else {"error": _cause(task)})
        for trip, task in zip(trips, tasks, strict=True)
    ]
    columns = _columns(objects)
    if output is not None and output.suffix.lower() == ".json":
        write_json({"trips": objects}, output)
    elif output is not None:
        write_table(columns, output)
    if settings.as_json:
        click.echo(as_json({"trips": objects}))
    else:
        click.echo(
            f"Trips: {len(trips):,}, of which {columns['optimal'].count(True):,} proved optimal"
        )
        print_table({name: cells for name, cells in columns.items() if name not in _UNSHOWN})
    failed = [f"{task.name}: {_cause(task)}" for task in tasks if task.error is not None]
    for text in list(dict.fromkeys(failed))[:20]:
        say(f"Error: {text}")
    click.get_current_context().exit(130 if interrupted else 2 if failed else 0)


_UNSHOWN = "nodes", "error"


def _cause(task: Task) -> str:
    return str(task.error).removeprefix(f"{task.name}: ")


def _columns(objects: list[dict[str, Any]]) -> dict[str, list[Any]]:
    plain = "trip", "source", "target", "regret", "lower_bound", "optimal"
    columns = {name: [own.get(name) for own in objects] for name in plain}
    for end, name in enumerate(("least_length", "most_length")):
        columns[name] = [own.get("length_range", (None, None))[end] for own in objects]
    columns["nodes"] = [" -> ".join(own.get("nodes", ())) for own in objects]
    return columns | {"error": [own.get("error") for own in objects]}
