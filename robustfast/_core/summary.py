"""The words and numbers of a summary."""

import math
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


def rounded(value: float, spread: float) -> float:
    """A sampled value, to the three digits of its spread that mean something."""
    return round(value, 2 - math.floor(math.log10(spread))) if spread > 0 else value


def percent(share: float) -> str:
    """Only none and all read as 0% and 100%."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{share:.0%}"
