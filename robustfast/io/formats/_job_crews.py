"""Who a table's jobs need: work or crews in one column, in one for each trade, or in lists."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from robustfast._core.faults import show, some
from robustfast._core.options import option
from robustfast.io.formats._job_request import Periods
from robustfast.io.tables import (
    Table,
    columns_named,
    convert,
    folded,
    is_time,
    read_amount,
    read_amounts,
    read_measures,
    stated_units,
    unit_name,
    word,
)
from robustfast_kernels.runtime.arrays import FloatArray

_SEVERAL_TRADES = re.compile(r"[,;]|:\s*\d")
_AMOUNT = r"\d[\d.,]*\s*[^\W\d]*%?"
_COUNTED = re.compile(
    rf"(?P<name>.+?)\s*(?:[:=]\s*|\s[x×]\s*|[\[(]\s*)(?P<amount>{_AMOUNT})\s*[\])]?"
    r"|(?P<count>\d[\d.,]*)\s*[x×]?\s+(?P<named>\D.*)"
)
_LISTED = re.compile(r"[;|\n]|,(?!\d+\s*(?:[^\W\d]{0,5}|%)\s*(?:[\]);]|$))")
_NO_TRADE = {
    "id",
    "code",
    "name",
    "date",
    "cost",
    "priority",
    "total",
    "slack",
    "complete",
    "level",
}
_NO_TRADE |= {"duration", "start", "finish", "due", "lag", "type", "weight", "quantity", "amount"}
_AGREE = 0.01
"""Parts that were each rounded may differ from their total by this share."""


def read_needs(
    table: Table, periods: Periods, named: Sequence[str], has_duration: bool
) -> dict[str, Any]:
    """The arguments of `Jobs` for work, crews and trades."""
    work = _in_periods(table, "work", periods) if "work" in table else None
    limits = {field: _people(table, field) for field in ("min_crew", "max_crew")}
    split = _trade_columns(table, periods, named, work, has_duration) or _lists(
        table, periods, work
    )
    if split is None:
        crew = _people(table, "crew")
        if work is None and crew is None:
            raise table.error(
                "nothing says who the jobs need. Give a column of work, of crews or of "
                "resources, or "
                f"name the column of each trade with {option('trade_columns')}."
            )
        lacking = np.isnan([each for each in (work, crew) if each is not None]).all(axis=0)
        for position in np.flatnonzero(lacking).tolist():
            field = "work" if work is not None else "crew"
            if not table[field][position]:
                table.complain(position, field, "the cell is empty.")
        given = None if work is None else np.where(lacking, 0, work)
        return {"work": given, "crew": crew, "trades": _trades(table)} | limits
    works, crews = split
    if crews and work is not None and not has_duration:  # the work is shared as the people are
        people = np.maximum(sum(crews.values()), 1e-300)
        works = {trade: work * own / people for trade, own in crews.items()} | works
    elif work is not None:
        _compare_with_total(table, work, works, crews)
    if table.look("crew").filled.any() and crews:
        _people(table, "crew")  # a total of the trades
    blank = np.zeros(len(table))
    own_work = {
        trade: np.where(crews.get(trade, blank) > 0, own if not has_duration else np.nan, own)
        for trade, own in works.items()
    }
    return {"work": own_work or None, "crew": crews or None} | limits


def _in_periods(table: Table, field: str, periods: Periods) -> FloatArray:
    return read_measures(table, [field], periods.unit, periods.hours_per_day).columns[0]


def _people(table: Table, field: str) -> FloatArray | None:
    """A column called Crew may also hold the names of teams."""
    cells = table.look(field).coded.distinct
    if not any(cell[:1].isdigit() for cell in cells) or _has_counts(cells):
        return None
    return read_amounts(table, field).values


def _compare_with_total(
    table: Table, total: FloatArray, works: dict[str, FloatArray], crews: dict[str, FloatArray]
) -> None:
    if crews:
        table.note(
            f"crews and durations stand for the work, in place of {show(table.headers['work'])}."
        )
        return
    parts = sum(works.values())
    for position in np.flatnonzero(np.abs(parts - total) > _AGREE * total + 0.03).tolist():
        cure = (
            f"Correct it, or set the column aside with {option('ignore', [table.headers['work']])}."
        )
        table.complain(position, "work", f"it is not the sum of the trades' work. {cure}")


def _is_number(table: Table, cell: str) -> bool:
    try:
        return not cell.strip("-") or read_amount(table, cell)[0] >= 0
    except ValueError:
        return False


def _find_trade_columns(table: Table, work: FloatArray | None) -> list[int]:
    """Runs of columns of numbers in one unit, if a header in the run names a known trade."""
    said = table.spare_columns() | {
        table.places[f]: table.said(f) for f in table.all_of("by_trade")
    }

    def unit_if_trade(place: int) -> str | None:
        own = said.get(place)
        if own is None or (own.ideas & _NO_TRADE and ("?" not in own.ideas or len(own.ideas) < 3)):
            return None
        cells = set(table.column(place))
        fits = cells - {""} and all(_is_number(table, cell) for cell in cells)
        return own.unit if fits and (not own.unit or is_time(own.unit)) else None

    found = []
    for unit, run in itertools.groupby(range(len(table.header.cells)), unit_if_trade):
        places = list(run) if unit is not None else []
        numbered = all(
            re.fullmatch(r"(?i)r(?:es(?:ource)?)?\W?\d+", table.header.cells[k].strip())
            for k in places
        )
        if (
            numbered
            or any("craftsman" in said[place].ideas for place in places)
            or (len(places) > 1 and unit and work is not None and _sum_to_work(table, places))
        ):
            found += places
    return found


def _sum_to_work(table: Table, places: list[int]) -> bool:
    def numbers(cells: list[str]) -> list[float]:
        return [
            read_amount(table, c)[0] if c.strip("-") and _is_number(table, c) else 0 for c in cells
        ]

    parts = np.sum([numbers(table.column(place)) for place in places], axis=0)
    return bool(np.allclose(parts, numbers(table["work"]), _AGREE))


def _trade_columns(
    table: Table,
    periods: Periods,
    named: Sequence[str],
    work: FloatArray | None,
    has_duration: bool,
) -> tuple[dict[str, FloatArray], dict[str, FloatArray]] | None:
    """The work and the crews by trade. A column with a unit of time holds work."""
    places = _find_trade_columns(table, work) if not named else []
    for header in named:
        if len(own := columns_named(table.header.cells, header)) != 1:
            raise table.error(
                f"{option('trade_columns')} names {show(header)}, which is no single column."
            )
        places += own
    works, crews = dict[str, FloatArray](), dict[str, FloatArray]()
    for place in places:
        field = table.adopt("by_trade", place)
        header, unit = table.headers[field], table.said(field).unit
        trade = (
            re.sub(r"[\s_]*(?:[(\[].*|(?i:man.?)?(?i:hours?|hrs?|days?|\bh))$", "", header)
            if unit
            else header
        )
        if (trade := trade or header) in works | crews:
            raise table.error(
                f"two columns are for the trade {show(trade)}. Set one aside with "
                f"{option('ignore')}."
            )
        if any(stated_units(table, field)) or any(read_amounts(table, field).units or ()):
            works[trade] = np.nan_to_num(_in_periods(table, field, periods))
        elif has_duration or work is not None:
            crews[trade] = np.nan_to_num(read_amounts(table, field).values)
        else:
            raise table.error(
                f"it is unclear whether {show(header)} is people or work. Add a column Duration, "
                "or "
                f'put a unit in the header, as in "{header} (hours)".'
            )
    if crews and not has_duration and not works and _sum_to_work(table, places):
        share = np.nan_to_num(work) / np.maximum(sum(crews.values()), 1e-300)  # type: ignore[arg-type]
        works, crews = {trade: own * share for trade, own in crews.items()}, {}
    for kind, trades in (("work", works), ("people", crews)):
        if trades:
            table.note(f"these columns are read as each trade's {kind}: {some(list(trades), 50)}.")
    return (works, crews) if places else None


def _entries(cell: str) -> list[tuple[str, str]]:
    """Each name in a list such as ``Mechanic:3; Welder[200%]``, and its amount if it has one."""
    entries = []
    for text in filter(None, map(str.strip, _LISTED.split(cell))):
        found = _COUNTED.fullmatch(text) if len(text) < 200 else None
        own = (
            (found["name"] or found["named"], found["amount"] or found["count"])
            if found
            else (text, "")
        )
        entries += [own] * (word(text) != "nothing" and bool(text.strip("-")))
    return entries


def _has_counts(cells: list[str]) -> bool:
    entries = [entry for cell in set(cells) for entry in _entries(cell)]
    return bool(entries) and all(
        amount
        and any(map(str.isalpha, name))
        and not unit_name(name).endswith(("people", "persons"))
        for name, amount in entries
    )


def _list_field(table: Table, work: FloatArray | None) -> str | None:
    """The column that lists trades with counts. Resources need none, since each is one person."""
    for field in ("trade", "crew", "resources"):
        if _has_counts(table.look(field).coded.distinct):
            return field
    if work is None and _people(table, "crew") is None:
        for place in table.spare_columns():
            cells = table.at(place).coded.distinct if table.at(place).may_hold(":") else []
            if all(":" in cell for cell in cells if cell) and _has_counts(cells):
                return table.adopt("by_trade", place)
    has_names = any(map(_entries, table.look("resources").coded.distinct))
    return "resources" if has_names and "trade" not in table else None


def _lists(
    table: Table, periods: Periods, work: FloatArray | None
) -> tuple[dict[str, FloatArray], dict[str, FloatArray]] | None:
    if (field := _list_field(table, work)) is None:
        return None
    lists = list(map(_entries, table[field]))
    has_size = work is not None or _people(table, "crew") is not None
    if has_size and all(len(own) == 1 and not own[0][1] for own in lists):
        table.places["trade"], table.headers["trade"] = table.places[field], table.headers[field]
        return None
    spelt, (works, crews) = dict[str, str](), (dict[str, FloatArray]() for _ in range(2))
    for position, entries in enumerate(lists):
        if not entries and work is not None and work[position] > 0:
            table.complain(position, field, "the job has work, but no trade.")
        for name, written in entries:
            try:
                amount, unit = read_amount(table, written) if written else (1.0, "")
                if (unit := unit_name(unit)) not in ("", "%"):
                    amount = float(
                        convert(table, np.array(amount), unit, periods.unit, periods.hours_per_day)
                    )
            except ValueError as error:
                table.complain(position, field, str(error))
                continue
            if not written:
                table.note(f"a name without a count in {show(table.headers[field])} is one person.")
            own, trade = (
                crews if unit in ("", "%") else works,
                spelt.setdefault(folded(name) or name, name),
            )
            own.setdefault(trade, np.zeros(len(table)))[position] += amount / (
                100 if unit == "%" else 1
            )
    table.check()
    return works, crews


def _trades(table: Table) -> list[str] | None:
    """``Welder`` and ``welder.`` are one trade, and a column left wholly blank is none."""
    spelled: dict[str, str] = {}
    if "trade" not in table:
        return None
    codes, cells = coded = table.use("trade").coded
    trades = [spelled.setdefault(folded(cell) or cell, cell) for cell in cells]
    several = {
        trade
        for trade in spelled.values()
        if _SEVERAL_TRADES.search(trade)
        or any(
            folded(part) in spelled for part in re.split(r"[/+&|\n]| and ", trade) if part != trade
        )
    }
    for position in np.flatnonzero(coded.spread([trade in several for trade in trades])).tolist():
        cause = "names several trades, and not their shares of the work."
        table.complain(
            position,
            "trade",
            f"{show(cells[codes[position]])} {cause} Give each its people, as in "
            '"Fitter:2;Welder:1".',
        )
    return coded.spread(trades, object).tolist() if any(cells) else None
