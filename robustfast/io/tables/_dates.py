"""Calendar dates as people write them."""

import datetime
import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import show
from robustfast._core.inputs import one_of
from robustfast._core.options import option
from robustfast.io.tables._table import Table

DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]

_SERIALS, _DAY_ZERO = range(36_526, 73_051), datetime.date(1899, 12, 30)
"""A spreadsheet's numbers for the dates from 2000 to 2099, and the date that it counts from."""

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(r"[t ]\d{1,2}:\d\d.*$")
_MARK = re.compile(r"(?: a|\s*\*)$")  # Primavera's, for actual and for constrained dates
_THREE_PARTS = re.compile(r"(\d+|[a-z]+)[-/., 년]+(\d+|[a-z]+)[-/., 월]+(\d+)[.일]?")


def looks_like_date(cell: str, serials: bool = False) -> bool:
    """With ``serials``, a number counts that a spreadsheet would show as a date in this century."""
    return bool(_readings(cell) or (serials and _serial(cell)))


def settle_date_order(cells: Iterable[str], order: str | None) -> str | None:
    """The order that the first date with one reading shows, such as 25/03/2026."""
    if order is not None:
        one_of(order, DateOrder, "date_order")
        return order
    for cell in cells:
        shown = _readings(cell).keys() & {"dmy", "mdy"}
        if len(shown) == 1:
            return shown.pop()
    return None


def read_date(cell: str, order: str | None) -> datetime.date:
    """A `ValueError` says what is wrong."""
    readings = _readings(cell)
    # A month's name in the middle is read as in 27-Mar-05, unless the year is said to come first.
    keys = (
        ("certain", "ymd")
        if order == "ymd"
        else ("certain", "named", *([order] if order else ["dmy", "mdy"]))
    )
    dates = {date for key, date in readings.items() if key in keys}
    if serial := _serial(cell):
        return serial
    if len(dates) > 1:
        either = " or ".join(f"{date.day} {date:%B %Y}" for date in sorted(dates))
        raise ValueError(f"{show(cell)} may be {either}. Say which, with {_either_order()}.")
    if not dates:
        rule = f" in the order {order}, as elsewhere" if readings else " such as 2026-03-25"
        raise ValueError(f"{show(cell)} is no date{rule}.")
    return dates.pop()


def _either_order() -> str:
    return f"{option('date_order', 'dmy')} or {option('date_order', 'mdy')}"


def read_dates(
    table: Table, field: str, order: str | None, may_be_blank: bool = False
) -> NDArray[np.datetime64]:
    """A column of dates. Each cell that is none is a complaint, and NaT."""
    coded, dates, causes = table.use(field).coded, list[datetime.date | None](), {}
    for code, cell in enumerate(coded.distinct):
        try:
            dates.append(read_date(cell, order) if cell or not may_be_blank else None)
        except ValueError as error:
            causes[code] = str(error)
            dates.append(None)
    for position in np.flatnonzero(np.isin(coded.codes, list(causes))).tolist():
        table.complain(position, field, causes[coded.codes[position]])
    return coded.spread(dates, "M8[D]")


def _serial(cell: str) -> datetime.date | None:
    number = re.fullmatch(r"(\d{5})(?:[.,]\d+)?", cell)
    is_serial = number and int(number[1]) in _SERIALS
    return _DAY_ZERO + datetime.timedelta(int(cell[:5])) if is_serial else None


def _readings(cell: str) -> dict[str, datetime.date]:
    """The date in each order that gives one, or under ``certain`` if the form fixes the order."""
    text = _TIME.sub("", _WEEKDAY.sub("", _MARK.sub("", cell[:100].lower())))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text).strip(" ,")
    match = re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text) or _THREE_PARTS.fullmatch(text)
    if match is None:
        return {}
    a, b, c = match.groups()
    if a.isdigit() and len(a) == 4:
        orders = {"certain": (a, b, c)}
    elif not a.isdigit():
        orders = {"certain": (c, a, b)}
    elif not b.isdigit() and len(a) == 2 >= len(c):
        orders = {"named": (c, b, a), "ymd": (a, b, c)}
    elif not b.isdigit() or (text.count(".") >= 2 and len(c) == 4):  # no one writes 03.25.2026
        orders = {"certain": (c, b, a)}
    else:
        orders = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    return {order: date for order, parts in orders.items() if (date := _date(*parts))}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    named = (k for k, name in enumerate(_MONTHS.split(), 1) if name.startswith(month) and month[2:])
    try:
        number = int(month) if month.isdigit() else next(named, 0)
        return datetime.date(int(year) + {2: 2000, 4: 0}[len(year)], number, int(day))
    except (KeyError, ValueError, OverflowError):
        return None
