"""Cells that list predecessors or successors, such as ``3, 12SS+2 days``."""

import re
from collections.abc import Iterator

import numpy as np

from robustfast._faults import show
from robustfast.io._names import AMBIGUOUS, first_that_fits, lookups, unresolved
from robustfast.io._numbers import read_amount
from robustfast.io._table import Table
from robustfast.io._units import convert, is_time, unit_name
from robustfast.paths._links import Link, parse_link

_NOTHING = {"", "-", "--", "–", "—", "none", "n/a", "na", "null", "nan"}
_MOST_COMMAS_IN_A_NAME = 8


def read_links(table: Table, unit: str) -> list[list[Link]]:
    """Each activity's predecessors, with lags in ``unit``, the unit of the durations."""
    ids = table["activity"]
    links: list[list[Link]] = [[] for _ in ids]
    for field in ("predecessors", "successors"):
        if field not in table:
            continue
        reader = _Reader(table, field, unit)
        for position, other, link in reader.links():
            later, earlier = (position, other) if field == "predecessors" else (other, position)
            links[later].append(link._replace(activity=ids[earlier]))
        unit = reader.unit
    return links


class _Reader:
    def __init__(self, table: Table, field: str, unit: str) -> None:
        self._table, self._field, self.unit = table, field, unit
        self._unit_is_stated = bool(unit)
        self._has_semicolons = any(";" in cell for cell in table[field])
        self._known = first_that_fits(lookups(table, "activity"), self._all_known)

    def links(self) -> Iterator[tuple[int, int, Link]]:
        table, failures = self._table, 0
        for position, cell in enumerate(table[self._field]):
            for text in self._entries(cell, self._known):
                try:
                    link = parse_link(text, self._known, self._lag)
                    if link is None or self._known[str(link.activity)] == AMBIGUOUS:
                        name = text if link is None else str(link.activity)
                        raise ValueError(unresolved(name, "activity", self._known, failures < 20))
                    yield position, self._known[str(link.activity)], link
                except ValueError as error:
                    table.complain(position, self._field, str(error))
                    failures += 1

    def _all_known(self, known: dict[str, int]) -> bool:
        entries = (text for cell in self._table[self._field] for text in self._entries(cell, known))
        return all(parse_link(text, known, lambda _: 0) for text in entries)

    def _entries(self, cell: str, known: dict[str, int]) -> Iterator[str]:
        """Split the cell, but not inside a name that has a comma or a lag with a decimal one."""
        pieces = re.split(r"([,;\n])", cell)
        first = 0
        while first < len(pieces):
            longest = min(len(pieces), first + 2 * _MOST_COMMAS_IN_A_NAME + 1)
            for last in range(longest, first, -2):
                text = "".join(pieces[first:last]).strip()
                if self._is_one_entry(text, known):
                    break
            if text in known or text.lower() not in _NOTHING:
                yield text
            first = last + 1

    def _is_one_entry(self, text: str, known: dict[str, int]) -> bool:
        lags: list[str] = []
        if parse_link(text, known, lambda lag: lags.append(lag) or 0) is None:  # type: ignore[func-returns-value]
            return False
        if not lags or not re.search("[,;\n]", lags[0]):
            return True
        split = re.fullmatch(r"\d+,(\d+)( ?[^\W\d]+\??)?", lags[0])
        if split is None or self._table.decimal == ".":
            return False
        return (
            self._table.decimal == ","
            or self._has_semicolons
            or lags[0].partition(",")[2] not in known
        )

    def _lag(self, text: str) -> float:
        if "," in text and text.partition(",")[2] in self._known and not self._has_semicolons:
            raise ValueError(
                f"{show(text)} may be one lag, or a lag and another activity. Give the lag a unit, "
                "or part the links with semicolons."
            )
        if "%" in text:
            raise ValueError(f"the lag {show(text)} is a share of a duration; give it as a time.")
        value, written = read_amount(self._table, text.strip())
        unit = unit_name(written)
        if not unit or not value:
            return value
        if not self.unit and is_time(unit):
            self._table.note(f"lags are in {unit}, so durations are taken to be in {unit} too.")
            self.unit = unit
        if unit != self.unit and not self._unit_is_stated:
            raise ValueError(
                f"the lag is in {unit}, but the durations have no unit. Give them one."
            )
        return float(convert(self._table, np.array(value), unit, self.unit))
