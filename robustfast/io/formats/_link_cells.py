"""Cells that list predecessors or successors, such as ``3, 12SS+2 days``."""

import re
from collections.abc import Iterator, Mapping

from robustfast._core.faults import show
from robustfast._core.links import KINDS, Spelling, split_link
from robustfast.io.tables import AMBIGUOUS, Table, is_time, read_amount, unit_name, unresolved, word

_DASHES = ("", "-", "--", "–", "—")
_MAIN = re.compile(r"([,;\n、，；])")
_OTHER = re.compile(r"((?:\s*[-–/+&|]\s*)|\s+)")
_LOCAL_KIND = re.compile(r"([A-Za-z]{2})(?=\s*(?:[+\-−]\s*\d[^+]*|\d*)$)")
_MOST_PIECES = 8
"""The separators that may stand inside one name."""


def is_nothing(text: str) -> bool:
    return text in _DASHES or word(text) == "nothing"


class LinkCells:
    """Parts the cells of one column into links, given the ways to write each activity."""

    def __init__(self, table: Table, field: str, known: Mapping[str, int]) -> None:
        self._table, self._known = table, known
        self.cells = table[field]
        joined = "".join(self.cells)
        self._has_semicolons, self._has_lists = (
            ";" in joined,
            bool(re.search(r"[,;]\D|\d[,;]", joined)),
        )
        self._reach = _MOST_PIECES if _MAIN.search("".join(known)) else 1
        self._text = ""  # of the entry last found
        self.parted_otherwise = ""
        """A cell whose links are parted by something other than commas or semicolons."""

    def all_known(self) -> bool:
        return all(not isinstance(e, str) for cell in self.cells for e in self.entries(cell))

    def entries(self, cell: str) -> Iterator[Spelling | str]:
        """Each link, or its text where it names no activity."""
        if cell in self._known:
            yield Spelling(cell, None, 1, "")
            return
        pieces = cell.replace(",", ";").replace("; ", ";").split(";")
        if self._reach == 1 and all(map(self._known.__contains__, pieces)):
            yield from (Spelling(piece, None, 1, "") for piece in pieces)
            return
        for entry in self._parted(cell, _MAIN, self._reach) if cell else ():
            if isinstance(entry, str) or not self._is_plain_lag(entry.lag):
                text = entry if isinstance(entry, str) else self._text
                links = self._otherwise(text)
                yield from links if links else [entry]
            else:
                yield entry

    def why_not(self, text: str, hint: bool) -> str:
        dashed = self._has_lists and re.fullmatch(r"\w+\s*[-–]\s*\w+", text)
        advice = " If it is a range of activities, list each one." if dashed else ""
        return unresolved(text, "activity", self._known, hint) + advice

    def position(self, entry: Spelling) -> int:
        """A `ValueError` says why there is no single one."""
        if self._known[entry.name] == AMBIGUOUS:
            raise ValueError(self.why_not(entry.name, False))
        after_comma = entry.lag.partition(",")[2]
        if after_comma in self._known and not self._has_semicolons:
            raise ValueError(
                f"{show(entry.lag)} may be one lag, or a lag and another activity. Give the lag a "
                "unit, or part the links with semicolons."
            )
        return self._known[entry.name]

    def _otherwise(self, text: str) -> list[Spelling] | None:
        """The links, if spaces, dashes or the like part them and every one is known."""
        # Beside lists with commas, 3-5 may well mean 3, 4 and 5.
        if self._has_lists and re.fullmatch(r"\w+\s*[-–]\s*\w+", text):
            return None
        entries = [e for e in self._parted(text, _OTHER, _MOST_PIECES) if not _is_and(e)]
        links = [entry for entry in entries if isinstance(entry, Spelling)]
        if len(links) < max(len(entries), 2) or not all(self._is_plain_lag(e.lag) for e in links):
            return None
        self.parted_otherwise = self.parted_otherwise or text
        return links

    def _parted(self, cell: str, marks: re.Pattern[str], reach: int) -> Iterator[Spelling | str]:
        """Split the cell, but not inside a name with such a mark, or at a lag's decimal comma."""
        pieces, first = marks.split(cell), 0
        while first < len(pieces):
            for last in range(min(len(pieces), first + 2 * reach + 1), first, -2):
                self._text = text = "".join(pieces[first:last]).strip()
                entry = self._split(text)
                if entry and (last == first + 1 or self._is_one_lag(entry.lag, marks)):
                    break
            if entry or not is_nothing(text):
                yield entry or text
            first = last + 1

    def _split(self, text: str) -> Spelling | None:
        entry = split_link(text, self._known)
        if entry is None and (local := _LOCAL_KIND.search(text[-80:])) and word(local[1]) in KINDS:
            cut = len(text) - len(text[-80:]) + local.start()
            entry = split_link(f"{text[:cut]}{word(local[1])}{text[cut + 2 :]}", self._known)
        # In "3FS 4", the 4 may be a lag or another activity. Primavera's "3: FS 4" is a lag.
        if (
            entry
            and entry.lag in self._known
            and ":" not in text
            and re.search(r"[A-Za-z] +\d+$", text)
        ):
            return None
        return entry

    def _is_plain_lag(self, lag: str) -> bool:
        try:
            unit = unit_name(read_amount(self._table, lag.strip())[1]) if lag else ""
        except ValueError:
            return "," in lag and " " not in lag
        return unit in ("", "%") or is_time(unit)

    def _is_one_lag(self, lag: str, marks: re.Pattern[str]) -> bool:
        if marks is _OTHER:
            return self._is_plain_lag(lag) and not re.search(r"\d \d", lag)
        if not marks.search(lag):
            return True
        decimal = self._table.decimal
        if decimal == "." or not re.fullmatch(r"\d+,(\d+)( ?[^\W\d]+\.?\??|%)?", lag):
            return False
        return decimal == "," or self._has_semicolons or lag.partition(",")[2] not in self._known


def _is_and(entry: Spelling | str) -> bool:
    return isinstance(entry, str) and word(entry) == "and"
