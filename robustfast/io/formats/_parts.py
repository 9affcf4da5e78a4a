"""Tables of parts, each with its value and its cost, and the parts that it needs out first."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from robustfast._core.options import option
from robustfast.disassembly import Product
from robustfast.io.formats._link_cells import is_nothing
from robustfast.io.formats._ranges import Ranges, on_rows_without_range, spread_the_rest
from robustfast.io.formats._request import Spread
from robustfast.io.tables import (
    AMBIGUOUS,
    SHARED,
    Field,
    Schema,
    Table,
    by_id_or_name,
    first_that_fits,
    identity,
    leave_out_totals,
    read_measures,
    settle_decimal_mark,
    switched_on,
    unresolved,
    word,
)

_OF_PARTS, _OF_COSTS = "id part number code after", "removal"
PARTS = Schema(
    "parts",
    {
        **identity("part", "part", "task", "item"),
        "any_of": Field("any predecessor, any", f"{_OF_PARTS} predecessor", many=True),
        "needs": Field("predecessor, after > predecessor name", _OF_PARTS, many=True),
        "min_cost": Field("low cost, optimistic cost", _OF_COSTS, "money"),
        "max_cost": Field("high cost, pessimistic cost", _OF_COSTS, "money"),
        "cost": Field("cost", _OF_COSTS, "money"),
        "min_value": Field("low profit, pessimistic profit > low", "bound", "money"),
        "max_value": Field("high profit, optimistic profit > high", "bound", "money"),
        "value": Field("=value, =wert, =valeur, =valor, =valore > profit", "", "money"),
        "required": Field("=required, =target, mandatory", "removal"),
        "active": SHARED["active"],
        "inactive": SHARED["inactive"],
    },
    (("part",), ("value", "min_value"), ("value", "max_value")),
    {"id": "part", "lower": "min_value", "upper": "max_value", "predecessors": "needs"},
    ("needs", "any_of"),
    {
        "predecessor ...": "more rules",
        "successor ...": "more rules",
        "cost ...": "a cost",
        "profit ...": "a value",
    },
)
_AMOUNTS = [f"{end}{amount}" for amount in ("value", "cost") for end in ("", "min_", "max_")]
_ALL = re.compile(r"[,;&\n]|\s(?i:and|und|et)\s")
_ANY = re.compile(r"[|/]|\s(?i:or|oder|ou)\s")
_GROUP = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def product_from_table(
    table: Table,
    spread: Spread,
    more_needs: Mapping[str, list[Any]] = {},
    required: list[Any] | None = None,
) -> Product:
    """``more_needs`` and ``required`` are for a file that has those outside the table."""
    if table.header.fit < 2 and required is None:
        raise table.header.lacking(["needs"])
    settle_decimal_mark(table, _AMOUNTS)
    leave_out_totals(table, _AMOUNTS)
    table.keep(switched_on(table))
    names, first = table.names("part"), dict[str, int]()
    for position, cell in enumerate(table.filled("part")):
        if first.setdefault(cell, position) != position:
            table.complain(position, "part", "the name is repeated; each must be used once.")
    values, costs = _amounts(table, spread)
    needs = _needs(table, names) if table.header.fit == 2 else {}
    for position, cell in enumerate(table.get("required") or ()):
        if cell and word(cell) not in ("yes", "no"):
            table.complain(position, "required", "it must say yes or no.")
    must = [
        name
        for name, cell in zip(names, table.peek("required"), strict=True)
        if word(cell) == "yes"
    ]
    table.account()
    with table.blamed():
        table.check()
        return Product.from_precedence(
            dict(zip(names, values, strict=True)),
            {
                name: [*needs.get(name, ()), *more_needs.get(name, ())]
                for name in {*needs, *more_needs}
            },
            costs=dict(zip(names, costs, strict=True)),
            required=[*must, *(required or ())],
        )


def _amounts(table: Table, spread: Spread) -> list[list[Any]]:
    """The ranges of the values and of the costs. A blank is nothing."""
    present, blank = [field for field in _AMOUNTS if field in table], np.full(len(table), np.nan)
    units = {table.said(field).unit for field in present} - {""}
    columns = read_measures(table, present, min(units, default=None)).columns
    read, amounts, singles, has_ranges = dict(zip(present, columns, strict=True)), [], 0, False
    for amount in ("value", "cost"):
        single, lower, upper = (read.get(f"{end}{amount}", blank) for end in ("", "min_", "max_"))
        for position in np.flatnonzero(
            (np.isnan(lower) != np.isnan(upper)) | (lower > upper)
        ).tolist():
            field = f"min_{amount}" if f"min_{amount}" in table else f"max_{amount}"
            table.complain(
                position, field, f"the {amount} needs both ends of its range, the lower first."
            )
        ranges = Ranges(lower, upper, np.nan_to_num(single), "", {})
        amounts.append(np.nan_to_num(np.transpose(spread_the_rest(ranges, spread))).tolist())
        singles += int((np.isnan(lower) & (ranges.single != 0)).sum())
        has_ranges |= not np.isnan(lower).all()
    for remark in on_rows_without_range(singles, "amount", "amounts", spread) if has_ranges else ():
        table.note(remark)
    if not has_ranges and spread is None:
        table.note(
            f"no amount has a range, so there is no regret. Make ranges with {option('spread')}."
        )
    return amounts


def _rules_in(cell: str, known: Mapping[str, int], is_choice: bool) -> list[list[str]]:
    """Such as ``lid, left | right``, ``lid and (left or right)`` or ``lid; (left, right)``."""

    def parted(text: str, marks: re.Pattern[str]) -> list[str]:
        pieces = [text] if text.strip() in known else marks.split(text)
        return [piece.strip() for piece in pieces if not is_nothing(piece.strip())]

    def ungrouped(found: re.Match[str]) -> str:
        is_name = any(found[0] in name for name in parted(cell, _ALL) if name in known)
        return (
            found[0]
            if is_name or re.search(r"&|\s(?i:and|und|et)\s", found[1])
            else re.sub("[,;]", "|", found[1])
        )

    text = cell if cell in known else _GROUP.sub(ungrouped, cell)
    rules = [parted(rule, _ANY) for rule in parted(text, _ALL)]
    return [[name for rule in rules for name in rule]] if is_choice and rules else rules


def _needs(table: Table, names: list[Any]) -> dict[Any, list[Any]]:
    fields = [*table.all_of("needs"), *table.all_of("any_of")]

    def rules(known: Mapping[str, int]) -> list[tuple[int, str, list[str]]]:
        return [
            (position, field, rule)
            for field in fields
            for position, cell in enumerate(table[field])
            for rule in _rules_in(cell, known, field.startswith("any_of"))
        ]

    def fits(known: Mapping[str, int]) -> bool:
        return all(name in known for *_, rule in rules(known) for name in rule)

    known, needs = (
        first_that_fits(table, "part", fits) or by_id_or_name(table, "part"),
        dict[Any, list[Any]](),
    )
    for position, field, rule in rules(known):
        if (
            re.search(r"\s(?i:and)\s", cell := table[field][position])
            and re.search(r"\s(?i:or)\s", cell)
            and not _GROUP.search(cell)
            and cell not in known
        ):
            table.complain(
                position, field, 'it mixes "and" with "or". Put each choice in brackets.'
            )
        for name in (name for name in rule if known.get(name, AMBIGUOUS) == AMBIGUOUS):
            table.complain(position, field, unresolved(name, "part", known, position < 20))
        needs.setdefault(names[position], []).append([names[known.get(name, 0)] for name in rule])
    return needs
