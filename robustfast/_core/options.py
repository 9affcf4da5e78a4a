"""Naming an option in the caller's terms: a keyword in Python, a flag on the command line."""

import contextlib
import shlex
from collections.abc import Iterator
from contextvars import ContextVar

ON_COMMAND_LINE: ContextVar[bool] = ContextVar("on_command_line", default=False)

_FLAGS = {
    "columns": "column",
    "trade_costs": "trade-cost",
    "pinned": "pin",
    "trade_columns": "trade-column",
    "release": "start",
}
"""The flags that differ from their keywords."""


@contextlib.contextmanager
def speaking_of_flags() -> Iterator[None]:
    previous = ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        ON_COMMAND_LINE.reset(previous)


def option(keyword: str, value: object = None) -> str:
    """The option's name or, with a value, what the caller would type to set it."""
    if not ON_COMMAND_LINE.get():
        return keyword if value is None else f"{keyword}={value!r}"
    flag = "--" + _FLAGS.get(keyword, keyword).replace("_", "-")
    if isinstance(value, dict):
        value = [f"{key}={item}" for key, item in value.items()]
    if value is None:
        return flag
    texts = map(str, value if isinstance(value, list) else [value])
    return " ".join(f"{flag}{'=' if text[:1] == '-' else ' '}{shlex.quote(text)}" for text in texts)
