"""The words and numbers of a summary."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from robustfast._core.result import Solution

Blocks: TypeAlias = Iterator[str | Mapping[str, Any]]
"""Lines of text, and tables by column."""


def number(value: float) -> str:
    """Four decimals, or four digits of a number smaller than that."""
    if isinstance(value, int):
        return str(value)
    return (
        f"{value:.4f}".rstrip("0").rstrip(".") if 0.1 <= abs(value) < 1e15 else f"{value + 0:.4g}"
    )


def span(*ends: float, unit: str | None = None) -> str:
    """One number or a range, with its unit if there is one."""
    text = " to ".join(dict.fromkeys(map(number, ends)))
    if unit and text == "1" and unit.endswith(("minutes", "hours", "days", "weeks", "months")):
        unit = unit.removesuffix("s")
    return f"{text} {unit}" if unit else text


def listed(names: Sequence[Any], between: str = ", ", most: int = 30) -> str:
    more = [f"... ({len(names) - most:,} more)"] if len(names) > most else []
    return between.join([*map(str, names[:most]), *more])


def counted(count: int, one: str, several: str | None = None) -> str:
    """Such as ``1 task`` or ``14 tasks``."""
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def quality(result: Solution, bound: str) -> str:
    if result.optimal:
        return f"proved optimal, method {result.method}"
    return f"not proved optimal: {bound}, gap {result.gap:.2%}, method {result.method}"
