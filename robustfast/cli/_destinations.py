"""Where results go. It is all checked before solving, so that no long run ends in a typo."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path

from robustfast._core.optional import require
from robustfast.errors import InputError


def destinations(
    inputs: list[list[str]], also_read: Sequence[str], output: Path | None, plot: Path | None
) -> tuple[list[Path | None], list[Path | None]]:
    """For each problem, its ``--output`` file and its ``--plot`` file."""
    read = [*(file for files in inputs for file in files), *also_read]
    if plot is not None:
        require("matplotlib", "--plot")
    return (
        _expand("--output", output, (".csv", ".xlsx", ".json"), inputs, read),
        _expand("--plot", plot, (".png", ".svg", ".pdf"), inputs, read),
    )


def _expand(
    option: str,
    pattern: Path | None,
    suffixes: Sequence[str],
    inputs: list[list[str]],
    read: list[str],
) -> list[Path | None]:
    if pattern is None:
        return [None] * len(inputs)
    paths = [Path(str(pattern).replace("{}", Path(files[0]).stem)) for files in inputs]
    if len(set(paths)) < len(paths):
        raise InputError(f'{option} needs a name for each input, such as "plan-{{}}{suffixes[0]}".')
    for path in paths:
        check_destination(option, path, suffixes, read)
    return list(paths)


def check_destination(
    option: str, path: Path, suffixes: Sequence[str], read: Sequence[str] = ()
) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option} {path}: the name must end in {' or '.join(suffixes)}.")
    if not os.access(folder := path.resolve().parent, os.W_OK) or not folder.is_dir():
        raise InputError(f"{option} {path}: its folder does not exist or cannot be written to.")
    for file in read:
        with contextlib.suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(0) if file == "-" else Path(file).stat()):
                raise InputError(f"{option} {path}: that is an input, and will not be overwritten.")
