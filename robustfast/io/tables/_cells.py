"""Cells, which are all text, whatever they were stored as."""

import datetime
import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np

from robustfast._core.inputs import is_missing
from robustfast._core.links import Link

NO_VALUE = "#FORMULA!"
"""Stands for a formula whose value is not stored."""

BROKEN = re.compile(r"#(?:REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|FORMULA!)")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f"), " ")


class Number(str):
    """A cell that was stored as a number, so that its point is a decimal point for certain."""

    __slots__ = ()


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Link):
        lag = np.format_float_positional(value.lag, sign=True, trim="-") if value.lag else ""
        return f"{text_of(value.activity)} {value.kind}{lag}"
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ";".join(map(text_of, value))
    if is_missing(value) or value != value:
        return ""
    if isinstance(value, int | float | Decimal | np.number) and not isinstance(value, bool):
        return Number(str(value).removesuffix(".0"))
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def tidy(text: str) -> str:
    """Without what cannot be seen, so that names that look alike are alike."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _SPACES))
    return re.sub("  +", " ", text.strip()) if "  " in text else text.strip()


def trimmed(cells: list[str]) -> list[str]:
    joined = "".join(cells)
    if joined.isascii() and not any(space in joined for space in " \t\n"):
        return cells
    # A cell that needs nothing is kept as it is, since it may be a `Number`.
    return [cell if cell == (clean := tidy(cell)) else clean for cell in cells]


def folded(text: str) -> str:
    """Letters and digits only, without case or accents, for comparing headers and words."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", "".join(c for c in letters if c.isalnum() or c in "#%±"))
