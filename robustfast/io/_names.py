"""Rows that go by an id, a name, or both."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping

from robustfast._faults import show
from robustfast.io._table import Table

AMBIGUOUS = -1


def lookups(table: Table, field: str) -> list[dict[str, int]]:
    """The ways in which other cells may refer to rows: by id, and then by name or id."""
    by_id = {text: k for k, text in enumerate(table[field]) if text}
    by_name: dict[str, int] = {}
    for position, name in enumerate(table.get("name") or ()):
        if name:
            by_name[name] = AMBIGUOUS if name in by_name else position
    ways = [by_id, by_id | by_name] if by_name else [by_id]
    # A program that wrote the references as numbers may have written 3 as 3.0.
    whole = {f"{text}.0": k for text, k in by_id.items() if re.fullmatch(r"0|[1-9]\d*", text)}
    return [*ways, whole | ways[-1]] if whole else ways


def first_that_fits(
    ways: Iterable[dict[str, int]], fits: Callable[[dict[str, int]], bool]
) -> dict[str, int]:
    *earlier, last = ways
    return next((way for way in earlier if fits(way)), last)


def unresolved(text: str, kind: str, known: Mapping[str, int], hint: bool) -> str:
    """Why ``text`` names no single row. Hints are slow, so only the first few errors get one."""
    if text in known:
        return f"more than one {kind} has the name {show(text)}. Use the id."
    close = (
        difflib.get_close_matches(text[:100], known, 1, 0.8) if hint and len(known) < 5000 else []
    )
    return f"there is no {kind} {show(text)}." + "".join(f" Did you mean {show(c)}?" for c in close)
