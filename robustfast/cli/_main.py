"""The command group, and how errors end a run."""

import gc
import sys
from typing import Any

import click

import robustfast as rf
from robustfast._core.options import speaking_of_flags
from robustfast.cli._commands import consolidate, disassemble, level, path, risk
from robustfast.cli._generate import generate
from robustfast.cli._terminal import forward_notes, say


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with forward_notes(), speaking_of_flags():
                return super().invoke(ctx)
        except (rf.InputError, ImportError) as error:
            say(f"Error: {error}")
            ctx.exit(2)
        except MemoryError:
            say("Error: there is not enough memory for this input.")
            ctx.exit(2)
        except KeyboardInterrupt:
            say("Interrupted before there was an answer.")
            ctx.exit(130)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(rf.__version__, prog_name="robustfast")
def cli() -> None:
    """Robust paths, full batches and level crews, each with a bound on how good it is."""


@cli.command()
def warmup() -> None:
    """Compile every kernel now, for images and clusters."""
    from robustfast.cli._compiling import compile_all

    for name, seconds in compile_all():
        click.echo(f"{name}: {seconds:.1f} s")


for command in (path, risk, disassemble, consolidate, level, generate):
    cli.add_command(command)


def main() -> None:
    # Loading numba makes many objects and no garbage. Collecting less often, and not at all on the
    # way out, shortens a short run.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="robustfast")
    finally:
        gc.freeze()
