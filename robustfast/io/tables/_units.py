"""Units, in a cell, a header or a column of their own. Each is converted or refused."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from robustfast._core.faults import show
from robustfast._core.options import option
from robustfast.io.tables._numbers import amounts_in, read_amounts
from robustfast.io.tables._table import Table
from robustfast.io.tables._vocabulary import unit_name
from robustfast_kernels.runtime.arrays import FloatArray

_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_DAYS = {"days": 1, "weeks": 5, "months": 20}
_SHIFTS = re.compile(r"(\d+\.?\d*)-hour shifts")
_MEASURE_OF = {"time": "duration", "weight": "quantity"}


class _Noting(Protocol):
    def note(self, text: str) -> None: ...


class Measured(NamedTuple):
    columns: list[FloatArray]
    unit: str  # empty if the table names none


def is_time(unit: str) -> bool:
    return unit in _SECONDS or unit in _DAYS or _SHIFTS.fullmatch(unit) is not None


def shifts_of(hours: float) -> str:
    """The unit for shifts of this length. Only this one takes a table's own plain shifts."""
    return f"{hours:.12g}-hour shifts"


def _seconds(unit: str, hours_per_day: float = 8) -> float:
    if shifts := _SHIFTS.fullmatch(unit):
        return 3600 * float(shifts[1])
    return _SECONDS.get(unit) or _DAYS.get(unit, np.inf) * hours_per_day * 3600


def convert(
    table: _Noting, values: FloatArray, unit: str, target: str, hours_per_day: float = 8
) -> FloatArray:
    if unit == target or (unit == "shifts" and _SHIFTS.fullmatch(target)):
        return values
    if not (is_time(unit) and is_time(target)):
        raise ValueError(f"the unit {show(unit)} cannot be converted to {show(target)}.")
    rule = f", at {hours_per_day:g} hours a day, 5 days a week and 20 days a month"
    table.note(f"{unit} are converted to {target}{rule * (unit in _DAYS or target in _DAYS)}.")
    return values * _seconds(unit, hours_per_day) / _seconds(target, hours_per_day)


def read_measures(
    table: Table, fields: Sequence[str], unit: str | None = None, hours_per_day: float = 8
) -> Measured:
    """Columns of one quantity, in ``unit``, or else the header's, or else the smallest used."""
    in_headers = {table.said(field).unit for field in fields} - {""}
    shared = in_headers.pop() if len(in_headers) == 1 else ""
    amounts = [read_amounts(table, field) for field in fields]
    units = []
    for field, column in zip(fields, amounts, strict=True):
        stated = np.array([each or shared for each in stated_units(table, field)], object)
        written = np.array([unit_name(each) for each in column.units or [""]], object)
        units.append(np.where(written != "", written, stated))
    used = {name for column in units for name in column} - {""}
    if not used:
        return Measured([column.values for column in amounts], unit or "")
    target = unit or shared or min(sorted(used), key=_seconds)
    for field, (values, _), names in zip(fields, amounts, units, strict=True):
        for name in dict.fromkeys(names):
            where = np.broadcast_to(names == name, values.shape)
            try:
                if not name and {*map(_plainly, used)} != {_plainly(target) if unit else None}:
                    others = " and ".join(sorted(used))
                    raise ValueError(
                        f"the number has no unit, but others are in {others}. Give it one."
                    )
                values[where] = convert(table, values[where], name or target, target, hours_per_day)
            except ValueError as error:
                for position in np.flatnonzero(where & (np.abs(values) > 0)).tolist():
                    table.complain(position, field, str(error))
    return Measured([column.values for column in amounts], target)


def _plainly(unit: str) -> str:
    return "shifts" if _SHIFTS.fullmatch(unit) else unit


def stated_units(table: Table, field: str) -> list[str]:
    """The unit of a bare number in this column: one for each row, or one for all."""
    in_header = table.said(field).unit
    own = _unit_columns(table).get(_measure(table, field))
    if own is None or in_header == "%":
        return [in_header]
    return [unit_name(cell) or in_header for cell in table[own]]


def _measure(table: Table, field: str) -> str:
    return table.schema.fields[field.split(" ")[0]].measure if field in table else ""


def _unit_columns(table: Table) -> Mapping[str, str]:
    """For each measure, its column of units: the one that names it, or else the one beside it."""
    measured = {
        place: f for f, place in table.places.items() if _measure(table, f) not in ("", "day")
    }
    measures = {place: _measure(table, field) for place, field in measured.items()}
    found, unnamed = {}, []
    for field in table.all_of("unit"):
        place, cells = table.places[field], set(table.peek(field)) - {""}
        named = {_MEASURE_OF.get(idea, idea) for idea in table.said(field).ideas}
        named &= {*measures.values()}
        beside = place - 1 in measures and not any(c.isdigit() for cell in cells for c in cell)
        if named:
            found[named.pop()] = field
        elif cells and measures and (beside or _suit(cells, {*measures.values()})):
            before = [other for other in measures if other < place]
            found.setdefault(measures[max(before) if before else min(measures)], field)
            unnamed.append(field)
    # Work and durations are both times, so a column of units beside one may be meant for both.
    for field in unnamed if {"work", "duration"} <= {*measures.values()} else ():
        for place, other in measured.items():
            bare = not (table.said(other).unit or any(map(str.isalpha, "".join(table.peek(other)))))
            if (
                bare
                and measures[place] not in found
                and {*map(unit_name, table[field])} - {"days", ""}
            ):
                header = table.headers[other]
                raise table.error(
                    f"it is unclear whether {show(table.headers[field])} gives the unit of "
                    f'{show(header)} too. Put the unit in that header, as in "{header} (days)", or '
                    f"set the column aside with {option('ignore', [table.headers[field]])}."
                )
    return found


def _suit(cells: set[str], measures: set[str]) -> bool:
    """Whether units that stand apart from the numbers can be theirs."""
    return "quantity" in measures or any(is_time(unit_name(cell)) for cell in cells)


def rough_sizes(table: Table, fields: Sequence[str]) -> FloatArray:
    """Each row's first number in these fields, to compare rows by. Nothing is noted or refused."""
    sizes = np.full(len(table), np.nan)
    for field in reversed([field for field in fields if field in table]):
        values, written = amounts_in(table, table.look(field))[0]
        units = [unit_name(own) or table.said(field).unit for own in written or [""]]
        scales = {
            unit: _seconds(unit) / _seconds("days") if is_time(unit) else 1 for unit in {*units}
        }
        values = values * [np.nan if unit == "%" else scales[unit] for unit in units]
        sizes = np.where(np.isfinite(values), values, sizes)
    return sizes
