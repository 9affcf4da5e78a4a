"""A file's bytes, and its text."""

import contextlib
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

from robustfast._core.faults import with_place
from robustfast._core.inputs import Frame, columns_of
from robustfast._core.notes import note
from robustfast.errors import InputError
from robustfast.io.tables._encodings import decode

Readable: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
Tabular: TypeAlias = Readable | Frame

MOST_BYTES = 2**29
"""As cells of text a file takes some twenty times its size, and this keeps that to about 10 GB."""


class Source(NamedTuple):
    name: str
    data: bytes
    frame: dict[Any, Any] | None = None  # the columns, if this is a DataFrame and no file

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def unknown_format(self) -> InputError:
        return self.error(
            "this is an unknown format. Save it as CSV or xlsx, or as another of the formats in "
            "the manual."
        )

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file's name before any complaint that does not begin with it."""
        try:
            yield
        except ValueError as error:
            if isinstance(error, InputError) and str(error).startswith(self.name):
                raise
            raise with_place(self.name, error) from None

    def note(self, text: str) -> None:
        note(self.name, text)

    def text(self, encoding: str | None = None) -> str:
        """The decoded text, with every line ending in a bare line feed."""
        try:
            text, remark = decode(self.data, encoding)
        except ValueError as error:
            raise self.error(str(error)) from None
        if text is None:
            raise self.unknown_format()
        if remark:
            self.note(remark)
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text.lstrip("\ufeff").rstrip("\x1a")


def open_table(table: Tabular | Source) -> Source:
    if isinstance(table, Mapping) or hasattr(table, "columns"):
        return Source("frame", b"", columns_of(table))
    return open_source(table)


def open_source(path: Any) -> Source:
    """``"-"`` is standard input."""
    if isinstance(path, Source):
        return path
    if isinstance(path, str | os.PathLike) and path != "-":
        name = os.fsdecode(path)
        try:
            with Path(name).open("rb") as file:
                size = os.fstat(file.fileno()).st_size  # 0 for a pipe or a device
                too_large = size > MOST_BYTES
                data = b"" if too_large else file.read(-1 if size else MOST_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"{name}: {getattr(error, 'strerror', error)}.") from None
    else:
        stream: Any = sys.stdin.buffer if path == "-" else path
        if not hasattr(stream, "read"):
            raise InputError(f"Expected a path or an open file, not {type(path).__name__}.")
        name = "standard input" if path == "-" else str(getattr(stream, "name", "input"))
        data, too_large = stream.read(MOST_BYTES + 1), False
    source = Source(name, data.encode() if isinstance(data, str) else data)
    if too_large or len(source.data) > MOST_BYTES:
        raise source.error(f"the file is past the limit of {MOST_BYTES >> 20} MiB.")
    if not source.data or source.data.isspace():
        raise source.error("the file is empty.")
    return source
