"""Calendar dates as people write them."""

import datetime
import re
from collections.abc import Iterable

from robustfast._faults import show
from robustfast._inputs import one_of

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(r"[t ]\d{1,2}:\d\d.*$")
_THREE_PARTS = re.compile(r"(\d+|[a-z]+)[-/., 년]+(\d+|[a-z]+)[-/., 월]+(\d+)[.일]?")


def looks_like_date(cell: str) -> bool:
    return bool(_readings(cell))


def settle_date_order(cells: Iterable[str], order: str | None) -> str | None:
    """The order that the first date with one reading shows, such as 25/03/2026."""
    if order is not None:
        one_of(order, ORDERS, "--date-order")
        return order
    for cell in cells:
        shown = _readings(cell).keys() & {"dmy", "mdy"}
        if len(shown) == 1:
            return shown.pop()
    return None


def read_date(cell: str, order: str | None) -> datetime.date:
    """A `ValueError` says what is wrong."""
    readings = _readings(cell)
    dates = {
        date
        for key, date in readings.items()
        if key in ("certain", *([order] if order else ORDERS[:2]))
    }
    if len(dates) > 1:
        either = " or ".join(f"{date.day} {date:%B %Y}" for date in sorted(dates))
        raise ValueError(f"{show(cell)} may be {either}. Say which, with --date-order dmy or mdy.")
    if not dates:
        rule = f" in the order {order}, as elsewhere" if readings else " such as 2026-03-25"
        raise ValueError(f"{show(cell)} is no date{rule}.")
    return dates.pop()


def _readings(cell: str) -> dict[str, datetime.date]:
    """The date in each order that gives one, or under ``certain`` if the form fixes the order."""
    text = _TIME.sub("", _WEEKDAY.sub("", cell[:100].lower()))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text).strip(" ,")
    match = re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text) or _THREE_PARTS.fullmatch(text)
    if match is None:
        return {}
    a, b, c = match.groups()
    if a.isdigit() and len(a) == 4:
        orders = {"certain": (a, b, c)}
    elif not a.isdigit():
        orders = {"certain": (c, a, b)}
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
