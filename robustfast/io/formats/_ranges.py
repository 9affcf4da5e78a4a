"""The lower and upper ends of each row: from two columns, from percentages, or from a spread."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from robustfast._core.faults import show
from robustfast._core.options import option
from robustfast._core.summary import counted
from robustfast.errors import InputError
from robustfast.io.formats._request import Spread
from robustfast.io.tables import (
    Field,
    Table,
    is_time,
    read_amounts,
    read_measures,
    settle_decimal_mark,
    stated_units,
)
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray

_BESIDE = "duration time estimate bound a b m o p l u"
RANGE_FIELDS = {
    "lower": Field(
        "low, optimistic > low weight, low cost, optimistic cost, optimistic weight > o > l",
        _BESIDE,
        "duration",
    ),
    "upper": Field(
        "high, pessimistic > high weight, high cost, pessimistic cost, pessimistic weight > p > u",
        _BESIDE,
        "duration",
    ),
}
LIKELY = Field("likely > m", "duration time estimate m", "duration")
RANGE_RENAMES = {"optimistic": "lower", "pessimistic": "upper"}
RANGE_DOUBTS = {
    f"{idea} @% ...": "a range in percent"
    for idea in ("low", "high", "optimistic", "pessimistic", "spread")
} | {"active": "a switch for each row", "inactive": "a switch for each row"}

_ENDS = ("lower", "upper")


class Ranges(NamedTuple):
    """NaN stands where a row has no such number."""

    lower: FloatArray
    upper: FloatArray
    single: FloatArray
    unit: str
    fields: dict[str, str]  # the column behind each end


def needs_spread() -> str:
    return f"Say how far each may vary, for example with {option('spread', '-20%,+50%')}."


def widen(values: FloatArray, spread: str | tuple[float, float]) -> tuple[FloatArray, FloatArray]:
    """``"-20%,+50%"`` and ``(-0.2, 0.5)`` are the same, and ``"20%"`` goes both ways."""
    try:
        if isinstance(spread, str):
            parts = [re.fullmatch(r"\s*±?([+-]?[\d.]+)\s*%\s*", part) for part in spread.split(",")]
            percents = [float(part[1] if part else "") for part in parts]
            less, more = percents if len(percents) > 1 else (-abs(percents[0]), abs(percents[0]))
        else:
            less, more = (100 * share for share in spread)
    except (TypeError, ValueError):
        less = more = np.nan
    if not (-100 <= less <= 0 <= more < 1e9):
        raise InputError(
            f'{option("spread")} is {show(spread)}, but must read like "-20%,+50%": '
            "from -100% to 0%, then 0% or more."
        )
    with np.errstate(
        over="ignore", invalid="ignore"
    ):  # the problem's own check names what is too large
        one, other = values * (100 + less) / 100, values * (100 + more) / 100
    return np.minimum(one, other), np.maximum(one, other)


def read_ranges(
    table: Table,
    singles: Sequence[str],
    needed: BoolArray | bool = True,
    unit: str | None = None,
    hours_per_day: float = 8,
) -> Ranges:
    """The ranges that the table states, and the single numbers of the rows that have none.

    ``singles`` are the fields that may hold those, best first. Only ``needed`` rows are checked.
    """
    single = next((field for field in singles if field in table), None)
    ranged = _has_range(table, single)
    settle_decimal_mark(table, [*_ENDS * ranged, *filter(None, [single])])
    nothing = np.full(len(table), np.nan)
    if single is not None and not (ranged and _stands_alone(table, single)):
        in_percent = ranged and all(_in_percent(table, end) for end in _ENDS)
        absolute = _ENDS * (ranged and not in_percent)
        (values, *ends), unit = read_measures(table, [single, *absolute], unit, hours_per_day)
        ends = _percentages_of(table, values) if in_percent else ends or [nothing, nothing.copy()]
    else:
        values, (ends, unit) = nothing, read_measures(table, _ENDS, unit, hours_per_day)
        if unit == "%":
            raise table.error(
                f"{show(table.headers['lower'])} is in %, but there is no column that it is a "
                f"percentage of. Name one with {option('columns', {singles[0]: 'HEADER'})}."
            )
    if ranged:
        partly = table.use("lower").filled | table.use("upper").filled
        for end in _ENDS:
            table.demand_filled(end, partly & needed)
    fields = {end: end if ranged else str(single) for end in _ENDS}
    return Ranges(ends[0], ends[1], values, unit, fields)


def spread_the_rest(ranges: Ranges, spread: Spread) -> tuple[FloatArray, FloatArray]:
    """A row with no range of its own gets the spread or, without one, is fixed."""
    lower, upper = (ranges.single,) * 2 if spread is None else widen(ranges.single, spread)
    own = ~np.isnan(ranges.lower) | ~np.isnan(ranges.upper)
    return np.where(own, ranges.lower, lower), np.where(own, ranges.upper, upper)


def on_rows_without_range(count: int, one: str, many: str, spread: Spread) -> Iterator[str]:
    """What to tell the user, if anything, where other rows have ranges of their own."""
    rest = counted(count, f"{one} that has", f"{many} that have")
    if spread is not None and count == 0:
        yield f"{option('spread')} changes nothing, since every {one} has its own range."
    elif spread is not None:
        yield f"{option('spread')} applies only to the {rest} no range."
    elif count:
        yield f"the number is fixed for the {rest} no range."


def likely_values(table: Table, field: str, unit: str, hours_per_day: float = 8) -> FloatArray:
    """A column beside the ranges. The chain does not depend on it, so a bad cell only drops it."""
    with table.tentatively(field) as succeeded:
        values = read_measures(table, [field], unit or None, hours_per_day).columns[0]
    return values if succeeded else np.full(len(table), np.nan)


def no_range(table: Table, field: str) -> InputError:
    end = "upper" if "lower" in table else "lower"
    return table.error(
        f"each row has one number, in {show(table.headers[field])}, and no range. {needs_spread()} "
        f"If the table has a range, name it with {option('columns', {end: 'HEADER'})}."
    )


def _measure(table: Table, field: str) -> str:
    said = table.said(field)
    named = (said.ideas | said.aside) & {"cost", "weight", "length", "distance"}
    timed = said.ideas & {"duration", "time"} or is_time(said.unit)
    return min(named) if named else "time" if timed else ""


def _has_range(table: Table, single: str | None) -> bool:
    if not all(end in table for end in _ENDS):
        return False
    low, high = (_measure(table, end) for end in _ENDS)
    if table.chosen >= {*_ENDS}:
        return True
    if single is not None and table.schema.kind == "activities" and {low, high} - {"", "time"}:
        return False  # a range of costs beside the durations
    if low != high and {low, high} != {"", "time"}:
        lower, upper = (table.headers[end] for end in _ENDS)
        raise table.error(
            f"{show(lower)} and {show(upper)} are not the two ends of one range. Name the right "
            f"columns, as with {option('columns', {'lower': lower, 'upper': 'HEADER'})}."
        )
    return True


def _stands_alone(table: Table, single: str) -> bool:
    """Whether the ranges make the single numbers needless, or are about something else."""
    if any(_in_percent(table, end) for end in _ENDS):
        return False
    measures = {_measure(table, field) for field in (single, *_ENDS)} - {""}
    return len(measures) > 1 or bool(table.use("lower").filled.all())


def _in_percent(table: Table, field: str) -> bool:
    column = table.use(field)
    cells = [cell for cell in column.variety() if cell] if column.may_hold("%") else []
    return stated_units(table, field) == ["%"] or (bool(cells) and all("%" in c for c in cells))


def _percentages_of(table: Table, values: FloatArray) -> list[FloatArray]:
    """80 and 150 are shares of the value, and -20 and +50 are changes to it."""
    low, high = (read_amounts(table, end).values for end in _ENDS)
    for end in _ENDS:
        for position in np.flatnonzero(np.isnan(values) & ~np.isnan(low)).tolist():
            table.complain(
                position, end, "it is a percentage, and the row has nothing to take it of."
            )
    headers = " and ".join(show(table.headers[end]) for end in _ENDS)
    if not ((low < 0) | (low > 100) | (high < 100)).any():
        table.note(f"{headers} are read as percentages of each row's own value.")
        return [values * low / 100, values * high / 100]
    if not ((low > 0) | (high < 0)).any():
        table.note(f"{headers} are read as changes, in percent, to each row's own value.")
        return [values * (100 + low) / 100, values * (100 + high) / 100]
    raise table.error(
        f"it is unclear what {headers} mean. Write them as shares, such as 80% and 150%, or as "
        "changes, such as -20% and +50%."
    )
