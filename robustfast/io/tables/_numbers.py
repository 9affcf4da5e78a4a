"""Numbers as people write them: with a decimal comma, thousands separators and a unit."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from robustfast._core.faults import show
from robustfast._core.options import option
from robustfast.io.tables._cells import Number
from robustfast.io.tables._columns import Column
from robustfast.io.tables._table import Table
from robustfast_kernels.runtime.arrays import FloatArray

_WRITTEN = re.compile(
    r"([+-]?) ?([$€£¥₩]?) ?([+-]?)"  # a sign on either side of a currency
    r"([.,]?\d(?:[\d.,'’ ]*\d)?\.?)([eE][+-]?\d+)?"  # digits and an exponent
    r" ?([^\W\d][^\d]*|[$€£¥₩%])?"  # a unit
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(\D)(?:\d{3}\1|\d{2}\1)*\d{3})")
_NEVER_UNITS = {"k", "e", "x", "million", "thousand", "bn"}


class Amounts(NamedTuple):
    values: FloatArray  # NaN where the cell is blank or bad
    units: list[str] | None  # as written, if any cell has one


def settle_decimal_mark(table: Table, fields: Iterable[str]) -> None:
    """Set ``table.decimal`` from the first cell, if any, that can be read in only one way."""
    if table.decimal is not None:
        return
    for field in fields:
        column = table.look(field)
        for cell in column.variety() if column.may_hold(".,") and not column.is_stored else ():
            if not isinstance(cell, Number) and (parts := _parts(cell)):
                possible = [mark for mark in ".," if _digits(parts[4], mark) is not None]
                if len(possible) == 1:
                    table.decimal = possible[0]
                    return


def read_amounts(table: Table, field: str) -> Amounts:
    amounts, faults = amounts_in(table, table.use(field))
    for position, cause in faults:
        table.complain(position, field, cause)
    return amounts


def amounts_in(table: Table, column: Column) -> tuple[Amounts, list[tuple[int, str]]]:
    """Also returns the position of each bad cell, and what is wrong with it."""
    mark = "." if _decimal_point_is_safe(table) else table.decimal
    if (plain := column.numbers(mark)) is not None:
        return Amounts(plain, None), []
    coded, causes = column.coded, {}
    values, units = np.full(len(coded.distinct), np.nan), [""] * len(coded.distinct)
    for code, cell in enumerate(coded.distinct):
        try:
            if cell:
                values[code], units[code] = read_amount(table, cell)
        except ValueError as error:
            causes[code] = str(error)
    bad = np.flatnonzero(np.isin(coded.codes, list(causes))).tolist()
    written = coded.spread(units, object).tolist() if any(units) else None
    return Amounts(coded.spread(values), written), [(k, causes[coded.codes[k]]) for k in bad]


def _decimal_point_is_safe(table: Table) -> bool:
    """Where commas part the cells, a point is a decimal point unless the file shows otherwise."""
    return table.decimal == "." or (table.decimal is None and table.header.grid.decimal_point)


def read_amount(table: Table, cell: str) -> tuple[float, str]:
    """The number and its unit. A `ValueError` says what is wrong."""
    if isinstance(cell, Number):
        if not math.isfinite(value := float(cell.removesuffix("%"))):
            raise ValueError(f"{show(cell)} is no finite number.")
        return value, "%" * cell.endswith("%")
    parts = _parts(cell)
    if parts is None or (parts[1] and parts[3]) or (parts[6] or "").lower() in _NEVER_UNITS:
        raise ValueError(f"{show(cell)} is no number.")
    point_only = "," not in cell and _decimal_point_is_safe(table)
    marks = table.decimal or ("." if point_only else ".,")
    readings = {digits for mark in marks if (digits := _digits(parts[4], mark)) is not None}
    if len(readings) > 1:
        raise ValueError(
            f"{show(cell)} may be {' or '.join(sorted(readings))}. Say which mark is the decimal "
            f"one, with {option('decimal', ',')} or {option('decimal', '.')}."
        )
    if not readings:
        rule = f' with "{table.decimal}" as the decimal mark, as elsewhere' if table.decimal else ""
        raise ValueError(f"{show(cell)} is no number{rule}.")
    value = float(parts[1] + parts[3] + readings.pop() + (parts[5] or ""))
    if not math.isfinite(value):
        raise ValueError(f"{show(cell)} is too large.")
    return value, parts[2] or (parts[6] or "").strip()


def _parts(cell: str) -> re.Match[str] | None:
    if not cell.isascii():
        cell = (
            unicodedata.normalize("NFKC", cell)
            if "⁄" not in unicodedata.normalize("NFKC", cell)
            else ""
        )
    # MS Project marks an estimate with a question mark.
    return _WRITTEN.fullmatch(cell[:400].replace("−", "-").removesuffix("?"))


def _digits(written: str, decimal: str) -> str | None:
    """The number as Python reads it, if ``written`` makes sense with this decimal mark."""
    whole, mark, fraction = written.partition(decimal)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    return f"{whole}{'.' * len(mark)}{fraction}" if (whole + fraction).isdecimal() else None
