"""What a header or a cell says, in the ideas of the one table of vocabulary."""

import itertools
import re
from functools import lru_cache
from typing import NamedTuple

from robustfast.io.tables._cells import folded
from robustfast.io.tables._words import CELLS, HEADERS, UNITS, UNITS_ONLY_APART

UNKNOWN = "?"
_LONGEST_HEADER = 80


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {folded(text): idea for idea, texts in table.items() for text in texts.split(",")}


_UNITS = _spellings(UNITS) | {unit: unit for unit in UNITS}
_CELLS = _spellings(CELLS)
_IN_HEADERS = {
    text: unit for text, unit in _UNITS.items() if text not in _spellings({"": UNITS_ONLY_APART})
} | _spellings(HEADERS)
_LONGEST = max(map(len, _IN_HEADERS))

_BRACKETS = re.compile(r"[(\[{（]([^)\]}）]*)[)\]}）]")
_TOKENS = re.compile(r"\d+|[#%±№]|[^\W\d_]+")
_HUMPS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|\b[lLdD]['’]|[°º]")
_OF_WORK = re.compile("^(?:man|person|working|work|business|arbeits|personen)|(?:ouvres?|uteis)$")
_GLUED_UNIT = re.compile("^(?:hours|hrs)|(?:hours|hrs|days|weeks)$")
_ENDS = {"low", "high", "optimistic", "pessimistic", "likely"}


class Meaning(NamedTuple):
    ideas: frozenset[str]  # UNKNOWN stands for any word that is not in the vocabulary
    aside: frozenset[str]  # the ideas in brackets
    unit: str
    number: str  # as in "Predecessor 2"
    unit_is_aside: bool = False
    text: str = ""  # folded, and without what is in brackets


def word(cell: str) -> str | None:
    """What a cell says, if it is a word such as Yes or Finish-to-Start."""
    return _CELLS.get(folded(_BRACKETS.sub("", cell[:_LONGEST_HEADER])))


@lru_cache(1024)
def unit_name(written: str) -> str:
    """The unit's usual name. One that is not known stands for itself."""
    text = folded(written)
    return _UNITS.get(text) or _UNITS.get(_OF_WORK.sub("", text), text or written)


def is_unit(written: str) -> bool:
    return unit_name(written) in UNITS


@lru_cache(4096)
def meaning(header: str, beside_max: bool = False) -> Meaning:
    """``Duration (min)`` is in minutes, unless it stands beside ``Duration (max)``."""
    if len(header) > _LONGEST_HEADER:
        return Meaning(frozenset([UNKNOWN]), frozenset(), "", "")
    ideas, units, number = _read(_BRACKETS.sub(" ", header))
    aside, units_aside = set[str](), []
    for text in _BRACKETS.findall(header):
        text = re.sub(r"^\s*(?:in|en|em) ", "", text).strip()
        inner, inner_units, inner_number = _read(text)
        if is_unit(text) and not (beside_max and folded(text) == "min"):
            units_aside.append(unit_name(text))
        elif inner_units or not inner or not inner & {UNKNOWN, "l", "n", "unit"}:
            aside, number = aside | inner - {UNKNOWN}, number or inner_number
            units_aside += inner_units or ([text] if text and not folded(text) else [])
        else:
            units_aside.append(unit_name(text))
    # Two units make a rate, such as hours a day, which nothing converts.
    unit = " per ".join(dict.fromkeys(units_aside or units))
    return Meaning(
        frozenset(ideas),
        frozenset(aside),
        unit,
        number,
        not units,
        folded(_BRACKETS.sub("", header)),
    )


def _read(text: str) -> tuple[set[str], list[str], str]:
    """A text's ideas, units and number."""
    tokens = [*filter(None, map(folded, _TOKENS.findall(_HUMPS.sub(" ", text))))]
    numbers = [token for token in tokens if token.isdecimal()]
    tokens = [token for token in tokens if not token.isdecimal()]
    units = []
    # At the end, a lone letter is a unit, and so is "min" if the header has named its end already.
    if len(tokens) > 1 and (
        tokens[-1] in ("h", "d", "t") or (tokens[-1] == "min" and _ENDS & {*_split(tokens[:-1])})
    ):
        units.append(_UNITS[tokens.pop()])
    ideas = _split(tokens)
    units += [idea for idea in ideas if idea in UNITS]
    return set(ideas) - UNITS.keys(), units, " ".join(numbers)


def _split(tokens: list[str]) -> list[str]:
    """The ideas of the fewest known words that make up the tokens, which may be run together."""
    text, ends = "".join(tokens), [0, *itertools.accumulate(map(len, tokens))]
    token_end = dict(itertools.pairwise(ends))
    best: dict[int, tuple[int, list[str]]] = {0: (0, [])}

    def offer(first: int, last: int, cost: int, ideas: list[str]) -> None:
        if last not in best or best[first][0] + cost < best[last][0]:
            best[last] = best[first][0] + cost, best[first][1] + ideas

    for first in (place for place in range(len(text)) if place in best):
        for last in range(first + 1, min(first + _LONGEST, len(text)) + 1):
            piece = text[first:last]
            # A short word inside a longer one is most likely chance.
            apart = last in ends and (first in ends or piece in ("id", "no", "nr"))
            joins = piece == "s" and 0 < first < last < len(text)  # as in Vorgangsname
            if piece in _IN_HEADERS and (apart or joins or len(piece) > 2 or not piece.isascii()):
                offer(first, last, 1, _IN_HEADERS[piece].split())
        if first in token_end:
            glued = _GLUED_UNIT.findall(text[first : token_end[first]])
            offer(first, token_end[first], 100, [UNKNOWN, *map(unit_name, glued)])
        if text[first] >= "\u2e80":  # Chinese and Korean words need no spaces between them
            offer(first, first + 1, 100, [UNKNOWN])
    return best[len(text)][1]
