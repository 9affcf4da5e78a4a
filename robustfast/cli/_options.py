"""The options that several commands share."""

import contextlib
import datetime
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from robustfast.paths import PathMethod

_Decorator = Callable[[Any], Any]

FILE = click.Path(dir_okay=False, path_type=Path)


def together(*decorators: _Decorator) -> _Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def assignments(
    _: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    pairs = [text.partition("=") for text in given]
    if not all(key.strip() and value for key, _, value in pairs):
        raise click.BadParameter(f"it must read {option.metavar}.")
    return {key.strip(): value for key, _, value in pairs}


def time_or_date(_: click.Context, __: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    for read in (float, datetime.date.fromisoformat, datetime.datetime.fromisoformat):
        with contextlib.suppress(ValueError):
            return read(text)
    raise click.BadParameter("it must be a number, or a date such as 2027-03-31.")


def choice(flag: str, names: Any, **more: Any) -> _Decorator:
    """``names`` is a `Literal`, whose default is ``auto``."""
    return click.option(
        flag, type=click.Choice(get_args(names)), default="auto", show_default=True, **more
    )


def solving(methods: Any = None) -> _Decorator:
    return together(
        click.argument("files", nargs=-1, required=True, metavar="FILE..."),
        *([choice("--method", methods)] if methods else []),
        click.option(
            "--time-limit",
            type=click.FloatRange(0),
            metavar="SECONDS",
            help="Go on until a proof or this long, for each file.",
        ),
        click.option("--seed", type=click.IntRange(0), default=0, help="For the random searches."),
        click.option(
            "--json", "as_json", is_flag=True, help="Print one JSON object, not a summary."
        ),
        click.option(
            "--output", type=FILE, help="Write .csv, .xlsx or .json. {} is the input's name."
        ),
        click.option("--plot", type=FILE, help="Draw .png, .svg or .pdf. {} is the input's name."),
        click.option(
            "--jobs", type=click.IntRange(1), metavar="N", help="Files to solve at a time."
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster."),
    )


ENCODING = click.option("--encoding", metavar="NAME", help="Such as cp1252, if the guess is wrong.")
TABLE = together(
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or from 1."),
    ENCODING,
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=assignments,
        metavar="FIELD=HEADER",
        help="The column for a field. May be repeated.",
    ),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option(
        "--ignore", multiple=True, metavar="HEADER", help="Set a column aside. May be repeated."
    ),
)
LINKS = click.option("--links", metavar="FILE", help="A table (predecessor, successor, type, lag).")
WHICH_PROJECT = click.option("--project", metavar="NAME", help="Which of several in the file.")
PROJECT = together(
    click.option("--spread", metavar="-20%,+50%", help="Make ranges out of single durations."),
    click.option("--ranges", metavar="FILE", help="A table (activity, optimistic, pessimistic)."),
    LINKS,
    click.option(
        "--pauses/--no-pauses",
        default=None,
        help="Whether an FF or SF link may delay a finish alone. [default: only in tables]",
    ),
    WHICH_PROJECT,
)
DATE_ORDER = click.option(
    "--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="For dates like 03/04/26."
)
PATH_SOLVING = together(
    solving(PathMethod),
    click.option(
        "--memory-limit",
        type=click.FloatRange(0),
        default=2.0,
        show_default=True,
        metavar="GB",
        help="For the search.",
    ),
)
