"""Units in cells and headers. They are converted by a stated rule or refused, never ignored."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robustfast._faults import show
from robustfast.io._headers import split_unit
from robustfast.io._numbers import read_amounts
from robustfast.io._source import folded
from robustfast.io._table import Table
from robustfast_kernels.arrays import FloatArray

RULE = "8 hours a day, 5 days a week and 20 days a month"

_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 8 * 3600}
_SECONDS |= {"weeks": 5 * _SECONDS["days"], "months": 20 * _SECONDS["days"]}
_SPELLINGS = {
    "seconds": "s sec secs second",
    "minutes": "min mins minute",
    "hours": "h hr hrs hour mh 시간",
    "days": "d dy dys day md pd 일",
    "weeks": "w wk wks week 주",
    "months": "mo mon mons month",
    "t": "tonne tonnes",
    "kg": "kgs kilograms",
}
_UNITS = {
    folded(word): unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]
}
_LABELS = {"a", "b", "o", "p", "max", "low", "high", "best", "worst", "optimistic", "pessimistic"}


def unit_name(written: str) -> str:
    word = re.sub("^(man|person|working|work|business)(?=day|hour|week)", "", folded(written))
    return _UNITS.get(word, word or written)


class Measured(NamedTuple):
    columns: list[FloatArray]
    unit: str  # empty if the table names none


def read_measures(table: Table, fields: Sequence[str], unit: str | None = None) -> Measured:
    """Columns of one quantity, in ``unit``, or else the header's, or else the smallest used."""
    in_headers = header_units(table, fields)
    shared = next(iter(set(in_headers) - {""}), "") if len(set(in_headers) - {""}) == 1 else ""
    amounts = [read_amounts(table, field) for field in fields]
    units = [
        [unit_name(written) or default for written in column.units] if column.units else [default]
        for column, default in zip(amounts, [own or shared for own in in_headers], strict=True)
    ]
    used = {name for column in units for name in column} - {""}
    if not used:
        return Measured([column.values for column in amounts], unit or "")
    target = unit or shared or min(sorted(used), key=lambda name: _SECONDS.get(name, np.inf))
    for field, column, names in zip(fields, amounts, units, strict=True):
        for name in dict.fromkeys(names):
            where = np.broadcast_to(np.array(names) == name, column.values.shape)
            try:
                if not name and used != {unit}:
                    others = " and ".join(sorted(used))
                    raise ValueError(
                        f"the number has no unit, but others are in {others}. Give it one."
                    )
                column.values[where] = convert(table, column.values[where], name or target, target)
            except ValueError as error:
                for position in np.flatnonzero(where & (np.abs(column.values) > 0)).tolist():
                    table.complain(position, field, str(error))
    return Measured([column.values for column in amounts], target)


def header_units(table: Table, fields: Sequence[str]) -> list[str]:
    written = []
    for field in fields:
        header = table.headers[field]
        named = re.search(r"(?:hours|days|weeks)$", folded(header))  # "Man-hours" is its own unit
        written.append(split_unit(header)[1] or (named[0] if named else ""))
    # "Duration (min)" is in minutes, unless it stands beside "Duration (max)".
    labels = _LABELS | ({"min"} if "max" in map(folded, written) else set())
    return ["" if folded(text) in labels else unit_name(text) for text in written]


def convert(table: Table, values: FloatArray, unit: str, target: str) -> FloatArray:
    if unit == target:
        return values
    if unit not in _SECONDS or target not in _SECONDS:
        raise ValueError(f"the unit {show(unit)} cannot be converted to {show(target)}.")
    by_rule = max(_SECONDS[unit], _SECONDS[target]) > 3600
    table.note(f"{unit} are converted to {target}" + (f", at {RULE}." if by_rule else "."))
    return values * _SECONDS[unit] / _SECONDS[target]


def is_time(unit: str) -> bool:
    return unit in _SECONDS
