"""Rows that are no part of the problem: totals, and rows that are switched off."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from robustfast._core.faults import show, some
from robustfast._core.options import option
from robustfast.io.tables._cells import folded
from robustfast.io.tables._columns import Column
from robustfast.io.tables._table import Table
from robustfast.io.tables._units import rough_sizes
from robustfast.io.tables._vocabulary import meaning, word
from robustfast.io.tables._words import HEADERS
from robustfast_kernels.runtime.arrays import BoolArray

_TOTAL = re.compile("|".join(HEADERS["total"].split(", ")), re.IGNORECASE)
_SHOWN_DIGITS = 0.005
"""A total may differ from the sum by this share, since it may add up more digits than are shown."""


def leave_out_totals(
    table: Table, fields: Sequence[str], is_linked: Callable[[int], bool] = lambda _: False
) -> None:
    """Leave out each row that is called a total, or nothing, and is the sum of rows beside it.

    ``fields`` are the numbers to add up. A row that is called just "Total" and is no sum is
    refused.
    """
    labels = _labels(table)
    fields = [field for field in fields if field in table]
    if not labels or not fields or len(table) < 2:
        return
    labels = {position: label for position, label in labels.items() if not is_linked(position)}
    values = np.column_stack([rough_sizes(table, [field]) for field in fields])
    totals: list[int] = []
    sums = np.zeros((len(table) + 1, len(fields)))
    others = np.nan_to_num(values)
    others[[k for k, label in labels.items() if _only_total(label)]] = 0
    done = 0
    for position, label in labels.items():
        sums[done + 1 : position + 1] = sums[done] + np.cumsum(others[done:position], axis=0)
        done = position
        # It may close the rows since any earlier total, or head the table.
        runs = sums[position] - sums[[0, *totals[-50:]]] if position else others[1:].sum(0)[None]
        given = ~np.isnan(values[position]) & (values[position] != 0)
        same = np.isclose(runs[:, given], values[position, given], _SHOWN_DIGITS, 0).all(axis=1)
        # A name such as "Total station" that merely repeats the one row above is no evidence.
        telling = _only_total(label) or position != 1 or _names_a_group(table, label, position)
        if given.any() and same.any() and telling:
            totals.append(position)
            others[position] = 0
        elif label and _only_total(label):
            cause = f"{show(label)} looks like a row of totals, but is no sum of the rows above."
            table.complain(position, "", f"{cause} Delete or rename it.")
    if totals:
        names = [labels[position] or f"row {table.rows[position]}" for position in totals]
        table.note(f"rows of totals are left out: {some(names)}.")
        table.keep(~np.isin(np.arange(len(table)), totals))


def _labels(table: Table) -> dict[int, str]:
    """The rows that may be totals, and what they are called."""
    called = [table.look(field) for field in table.subjects]
    nameless = ~called[0].filled if called else np.ones(len(table), np.bool_)
    every = [table.at(k) for k in range(len(table.header.cells))] if nameless.any() else called
    suspects = nameless & bool(called)
    for column in filter(_may_say_total, every):
        suspects |= column.coded.spread(
            [bool(_TOTAL.search(c)) for c in column.coded.distinct], np.bool_
        )
    if not suspects.any():
        return {}
    subjects, columns = ([column.cells for column in own] for own in (called, every))
    labels = {}
    for position in np.flatnonzero(suspects).tolist():
        own = [cells[position] for cells in subjects]
        searched = own if own and own[0] else [cells[position] for cells in columns]
        named = [c for c in searched if _TOTAL.search(c) and "total" in meaning(c).ideas]
        if named or (own and not any(own) and position > 1):
            labels[position] = named[0] if named else ""
    return labels


def _may_say_total(column: Column) -> bool:
    possible = [
        word
        for word in HEADERS["total"].split(", ")
        if all(column.may_hold(letter + letter.upper()) for letter in word)
    ]
    text = column.joined.lower() if possible else ""
    return any(word in text for word in possible)


def _only_total(label: str) -> bool:
    return meaning(label).ideas == {"total"}


def _names_a_group(table: Table, label: str, position: int) -> bool:
    """Whether it is a cell of the row above with a word for total added, as in "X Total"."""
    rest = folded(_TOTAL.sub("", label))
    return any(
        folded(table.column(k)[position - 1]) == rest for k in range(len(table.header.cells))
    )


def switched_on(table: Table) -> BoolArray:
    """Which rows count, by a column such as Active. A note names the others."""
    on = np.ones(len(table), np.bool_)
    for field, counts in ("active", "yes"), ("inactive", "no"):
        if field not in table or not table.use(field).filled.any():
            continue
        coded = table.use(field).coded
        words = {cell: word(cell) for cell in coded.distinct}
        if field == "inactive":  # there, the cell "Inactive" agrees with its header
            words |= {cell: "yes" for cell in words if meaning(cell).ideas == {"inactive"}}
            words |= {cell: "no" for cell in words if meaning(cell).ideas == {"active"}}
        # Among ticks alone a blank may well mean no.
        blank_counts = field == "inactive" or "no" in words.values()
        bad = [
            words[c] not in ("yes", "no") and bool(c or not blank_counts) for c in coded.distinct
        ]
        for position in np.flatnonzero(coded.spread(bad)).tolist():
            aside = option("ignore", [table.headers[field]])
            cause = f"it must be Yes or No, unless the column is set aside with {aside}."
            table.complain(position, field, cause)
        on &= coded.spread([words[cell] == counts or not cell for cell in coded.distinct])
        table.check()
    if not on.all():
        names = [table.label(position) for position in np.flatnonzero(~on).tolist()]
        table.note(f"rows that are not active are left out: {some(names)}.")
    return on
