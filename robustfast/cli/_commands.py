"""The solving commands: each says how to read its files, and `run` does the rest."""

from functools import partial
from typing import Any, get_args

import click

import robustfast as rf
from robustfast.cli._options import (
    DATE_ORDER,
    LINKS,
    PATH_SOLVING,
    PROJECT,
    TABLE,
    WHICH_PROJECT,
    assignments,
    choice,
    solving,
    time_or_date,
)
from robustfast.cli._run import Settings, run
from robustfast.cli._trips import run_trips
from robustfast.consolidation import BatchMethod
from robustfast.disassembly import UnknownsModel
from robustfast.paths import Distribution, Sense
from robustfast.workforce import CrewMethod, Period


@click.command()
@PATH_SOLVING
@click.option(
    "--sense",
    type=click.Choice(get_args(Sense)),
    help="Longest path, or shortest. [default: max; min for road networks]",
)
@click.option("--source", metavar="NODE", help="Where a path through arcs starts.")
@click.option("--target", metavar="NODE", help="Where it ends.")
@click.option("--trips", metavar="FILE", help="Solve each row of a table (source, target).")
@PROJECT
@TABLE
def path(
    files: tuple[str, ...],
    sense: str | None,
    trips: str | None,
    memory_limit: float,
    **options: Any,
) -> None:
    """The path or critical chain that can be beaten by least.

    FILE is a table of arcs (tail, head, lower, upper) or of activities (activity, predecessors,
    optimistic, pessimistic); a schedule (.xml, .xer, .gan, .mpp, .sm, .rcp); or a graph (.graphml,
    .gr, .tntp). "-" is standard input.
    """
    settings, senses = Settings.take(options), set[str]()
    if trips is not None:
        run_trips(files, trips, settings, options, sense, memory_limit * 1e9)
        return

    def read(file: str) -> Any:
        from robustfast.io import read_network

        problem, usual = read_network(file, **options)
        if sense == "min" and not isinstance(problem, rf.IntervalGraph):
            raise rf.InputError(f"{file}: --sense min is for a graph, and this is a project.")
        senses.add(sense or usual)
        return problem

    def chosen() -> dict[str, Any]:
        if len(senses) > 1:
            raise click.UsageError("With both road networks and other files, give --sense.")
        return {"sense": min(senses, default=None), "memory_limit": memory_limit * 1e9}

    run([[file] for file in files], read, settings, [options["ranges"], options["links"]], chosen)


@click.command()
@solving()
@click.option(
    "--samples",
    type=click.IntRange(1),
    default=10_000,
    show_default=True,
    metavar="N",
    help="The scenarios to draw.",
)
@choice("--distribution", Distribution, help="auto is triangular where there is a likely duration.")
@click.option(
    "--correlation", type=float, default=0.0, metavar="R", help="Between any two durations: 0 to 1."
)
@click.option(
    "--deadline", callback=time_or_date, metavar="DAY|DATE", help="Give the chance of meeting it."
)
@PROJECT
@TABLE
def risk(files: tuple[str, ...], **options: Any) -> None:
    """When a project will finish, with what chance, and what drives that.

    FILE is a table of activities (activity, predecessors, optimistic, likely, pessimistic) or a
    schedule (.xml, .xer, .gan, .mpp, .sm, .rcp). A table of arcs gets the simulation alone.
    """
    settings = Settings.take(options)
    asked = {
        key: options.pop(key) for key in ("samples", "distribution", "correlation", "deadline")
    }

    def read(file: str) -> Any:
        from robustfast.io import read_network

        problem, sense = read_network(file, **options)
        if sense == "min":
            raise rf.InputError(f"{file}: this is a road network, and risk is for a project.")
        if isinstance(problem, rf.IntervalGraph) and asked["deadline"] is not None:
            raise rf.InputError(f"{file}: --deadline is for a project, and this is a graph.")
        return problem

    also_read = [options["ranges"], options["links"]]
    run([[file] for file in files], read, settings, also_read, solver=partial(_assess, asked))


def _assess(
    asked: dict[str, Any], problem: Any, seed: int, time_limit: Any = None, progress: Any = None
) -> Any:
    if isinstance(problem, rf.Project):
        return rf.assess_risk(problem, **asked, seed=seed, time_limit=time_limit, progress=progress)
    return rf.simulate(problem, **{k: v for k, v in asked.items() if k != "deadline"}, seed=seed)


@click.command()
@PATH_SOLVING
@click.option("--max-states", type=click.IntRange(1), default=200_000, show_default=True)
@click.option(
    "--unknowns",
    type=click.Choice(get_args(UnknownsModel)),
    help="One unknown for each amount, or for each operation in each state. [default: shared]",
)
@click.option("--spread", metavar="-20%,+50%", help="Make ranges out of single values and costs.")
@TABLE
def disassemble(
    files: tuple[str, ...], memory_limit: float, unknowns: str | None, **options: Any
) -> None:
    """The disassembly plan that can be beaten by least.

    FILE describes a product in TOML or JSON, or is a table of parts (part, value, cost, needs).
    """
    settings = Settings.take(options)

    def read(file: str) -> Any:
        return rf.read_product(file, **options)

    run(
        [[file] for file in files],
        read,
        settings,
        memory_limit=memory_limit * 1e9,
        unknowns=unknowns,
    )


def _numbers(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    return {
        k: click.FLOAT(value, option) for k, value in assignments(context, option, given).items()
    }


@click.command()
@solving(BatchMethod)
@click.option("--batch-size", type=float, required=True, help="In the unit of the quantities.")
@click.option("--equal", multiple=True, metavar="HEADER", help="Compatible orders match here.")
@click.option(
    "--within",
    multiple=True,
    callback=_numbers,
    metavar="HEADER=TOLERANCE",
    help="Compatible orders differ by at most this here.",
)
@click.option(
    "--max-orders",
    type=click.IntRange(1),
    default=2,
    show_default=True,
    metavar="N",
    help="In one batch.",
)
@click.option("--cover", is_flag=True, help="Make every order in full, in the fewest batches.")
@click.option("--pairs-sheet", metavar="NAME", help="The sheet that holds the pairs.")
@DATE_ORDER
@TABLE
def consolidate(files: tuple[str, ...], cover: bool, **options: Any) -> None:
    """The most full batches of compatible orders, or the fewest that make them all.

    FILE... is ORDERS PAIRS, once or several times: a table (order, quantity), then a table
    (order_a, order_b) or a DIMACS .col graph. With --equal or --within it is ORDERS alone.
    """
    settings, each = Settings.take(options), 1 if options["equal"] or options["within"] else 2
    if len(files) % each:
        raise click.UsageError("Give a PAIRS file after each ORDERS file, or --equal or --within.")

    def read(orders: str, pairs: str | None = None) -> Any:
        return rf.read_orders(orders, pairs, **options)

    inputs = [list(files[k : k + each]) for k in range(0, len(files), each)]
    run(inputs, read, settings, solver=rf.cover_orders if cover else None)


def _pins(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    parts = (text.rpartition("=") for text in given)
    return {
        job or day: time_or_date(context, option, day) if job else True for job, _, day in parts
    }


@click.command()
@solving(CrewMethod)
@click.option("--workdays", metavar="Mon-Fri", help="With dates: the days worked. [default: all]")
@click.option("--holidays", metavar="DATES|FILE", help="With dates: days off, as a list or a file.")
@DATE_ORDER
@click.option("--base-load", metavar="FILE", help="Crew already committed: (day, crew, trade).")
@click.option("--whole-people", is_flag=True, help="Round each job's crew up.")
@click.option(
    "--start", callback=time_or_date, metavar="DAY|DATE", help="For jobs with no release."
)
@click.option(
    "--deadline",
    callback=time_or_date,
    metavar="DAY|DATE",
    help="The last day for all jobs. [default: the earliest possible]",
)
@click.option(
    "--trade-cost",
    "trade_costs",
    multiple=True,
    callback=_numbers,
    metavar="TRADE=COST",
    help="What one person of a trade costs. [default: 1]",
)
@click.option(
    "--trade-column",
    "trade_columns",
    multiple=True,
    metavar="HEADER",
    help="A column that holds one trade's people or work. May be repeated.",
)
@click.option(
    "--pin",
    "pinned",
    multiple=True,
    callback=_pins,
    metavar="JOB[=DAY|DATE]",
    help="Fix a job's start, by default at its earliest.",
)
@click.option("--period", type=click.Choice(get_args(Period)), help="What to plan by.")
@click.option("--hours-per-day", type=float, metavar="H", help="In a table. [default: 8]")
@click.option("--hours-per-shift", type=float, default=8, show_default=True, metavar="H")
@LINKS
@WHICH_PROJECT
@TABLE
def level(files: tuple[str, ...], **options: Any) -> None:
    """The schedule that needs the smallest crew.

    FILE is a table of jobs: their work or their crew and duration, and perhaps release, due,
    predecessors and trades. Or it is a schedule with assignments (.xml, .xer, .gan, .mpp, .sm,
    .rcp).
    """
    settings = Settings.take(options)
    also_read = [options["holidays"], options["base_load"], options["links"]]

    def read(file: str) -> Any:
        return rf.read_jobs(file, **options)

    run([[file] for file in files], read, settings, also_read)
