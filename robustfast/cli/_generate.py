"""The ``generate`` command: random instances, as tables that the solving commands read."""

from pathlib import Path
from typing import Any

import click

import robustfast as rf
from robustfast.cli._destinations import check_destination
from robustfast.cli._options import FILE, together

_COMMON = together(
    click.option("--seed", type=click.IntRange(0), default=0),
    click.option("--output", type=FILE, help="Write .csv or .xlsx. [default: standard output]"),
)


@click.group(context_settings={"show_default": True})
def generate() -> None:
    """Draw a random instance as in the papers."""


@generate.command()
@click.option("--layers", default=27)
@click.option("--width", default=25)
@click.option("--c", default=10.0, help="Base weights run from 1 to this.")
@click.option("--d", default=0.3, help="Weights stray from the base by this share.")
@_COMMON
def graph(output: Path | None, **options: Any) -> None:
    """A layered graph, for "path"."""
    drawn = rf.generate.layered_graph(**options)
    columns = {"tail": drawn.tails, "head": drawn.heads, "lower": drawn.lower, "upper": drawn.upper}
    _emit(columns, output)


@generate.command()
@click.option("--orders", default=100)
@click.option("--mean-quantity", default=100)
@click.option("--density", default=0.25, help="The chance that a pair is compatible.")
@click.option("--pairs", type=FILE, required=True, help="Write the pairs here: .csv or .xlsx.")
@_COMMON
def orders(output: Path | None, pairs: Path, **options: Any) -> None:
    """An order book, for "consolidate --batch-size 100"."""
    if output is not None and output.resolve() == pairs.resolve():
        raise rf.InputError("--output and --pairs must be two files.")
    book = rf.generate.order_book(**options)
    _emit({"order_a": book.pairs[:, 0] + 1, "order_b": book.pairs[:, 1] + 1}, pairs, "--pairs")
    _emit({"order": range(1, len(book) + 1), "quantity": book.quantities}, output)


@generate.command()
@click.option("--count", default=100)
@click.option("--max-work", default=20)
@click.option("--horizon", default=30)
@_COMMON
def jobs(output: Path | None, **options: Any) -> None:
    """Maintenance jobs, for "level"."""
    drawn = rf.generate.jobs(**options)
    fields = ("work", "release", "due", "min_duration", "max_duration")
    columns = {field: getattr(drawn, field).astype(int) for field in fields}
    _emit({"job": range(1, len(drawn) + 1), **columns}, output)


def _emit(columns: dict[str, Any], output: Path | None, option: str = "--output") -> None:
    from robustfast.io import as_csv, write_table

    if output is None:
        click.echo(as_csv(columns), nl=False)
    else:
        check_destination(option, output, (".csv", ".xlsx"))
        write_table(columns, output)
