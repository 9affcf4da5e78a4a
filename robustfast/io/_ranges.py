"""The lower and upper ends of each row: from two columns, or from one and a spread."""

import re
from typing import NamedTuple, TypeAlias

import numpy as np

from robustfast._faults import show
from robustfast.errors import InputError
from robustfast.io._numbers import settle_decimal_mark
from robustfast.io._table import Table
from robustfast.io._units import read_measures
from robustfast_kernels.arrays import FloatArray

Spread: TypeAlias = str | tuple[float, float] | None

NEEDS_SPREAD = 'Say how far each may vary, for example with --spread="-20%,+50%".'


class Ranges(NamedTuple):
    lower: FloatArray
    upper: FloatArray
    unit: str
    fields: dict[str, str]  # the column behind each end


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
            f'--spread is {show(spread)}, but must read like "-20%,+50%": '
            "from -100% to 0%, then 0% or more."
        )
    one, other = values * (100 + less) / 100, values * (100 + more) / 100
    return np.minimum(one, other), np.maximum(one, other)


def read_ranges(table: Table, single: str, spread: Spread) -> Ranges:
    """``single`` is the field for a table with one number a row. Blank cells give NaN."""
    settle_decimal_mark(table, ["lower", "upper", single])
    if spread is not None:
        if single not in table:
            raise table.error(f"--spread needs one {single} column, and this table has ranges.")
        (values,), unit = read_measures(table, [single])
        return Ranges(*widen(values, spread), unit, {"lower": single, "upper": single})
    if "lower" not in table or "upper" not in table:
        end = "upper" if "lower" in table else "lower"
        raise table.error(
            f"each row has one {single}, in {show(table.headers[single])}, and no range. "
            f"{NEEDS_SPREAD} If the table has a range, name it with --column {end}=HEADER."
        )
    (lower, upper), unit = read_measures(table, ["lower", "upper"])
    return Ranges(lower, upper, unit, {"lower": "lower", "upper": "upper"})
