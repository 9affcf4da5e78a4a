"""A table of three-point estimates, for a schedule that has single durations."""

import math
from collections import Counter

import numpy as np

from robustfast._core.faults import show
from robustfast.io.formats._plan import Plan
from robustfast.io.formats._ranges import (
    LIKELY,
    RANGE_DOUBTS,
    RANGE_FIELDS,
    RANGE_RENAMES,
    likely_values,
    read_ranges,
)
from robustfast.io.tables import (
    AMBIGUOUS,
    SHARED,
    Schema,
    TableOptions,
    Tabular,
    identity,
    open_table,
    read_table,
    unresolved,
)

ESTIMATES = Schema(
    "ranges",
    {
        **identity("activity", "activity", "task"),
        **RANGE_FIELDS,
        "likely": LIKELY,
        "unit": SHARED["unit"],
    },
    (("activity",), ("lower",), ("upper",)),
    RANGE_RENAMES | {"id": "activity"},
    doubts=RANGE_DOUBTS,
)


def add_estimates(plan: Plan, given: Tabular, options: TableOptions) -> None:
    """Give the tasks the ranges in a table that is keyed by activity."""
    table = read_table(open_table(given), [ESTIMATES], options)
    hours = 8 if plan.timeline is None else plan.timeline.hours_per_day
    by_id = {str(task.name): k for k, task in enumerate(plan.tasks)}
    titles = Counter(task.title for task in plan.tasks)
    by_title = {t.title: k if titles[t.title] == 1 else AMBIGUOUS for k, t in enumerate(plan.tasks)}
    known, ranges = by_title | by_id, read_ranges(table, ["likely"], True, plan.unit or None, hours)
    if ranges.unit and not plan.unit:
        table.note(f"it is in {ranges.unit}, so the project's durations are taken to be too.")
        plan.unit = ranges.unit
    likely = (
        likely_values(table, "likely", ranges.unit, hours) if "likely" in table else ranges.single
    )
    plan.likely_fault = table.dropped.get("likely", plan.likely_fault)
    seen: set[int] = set()
    for position, cell in enumerate(table.filled("activity")):
        if (found := known.get(cell, AMBIGUOUS)) == AMBIGUOUS:
            table.complain(position, "activity", unresolved(cell, "activity", known, position < 20))
            continue
        task, low, high = plan.tasks[found], ranges.lower[position], ranges.upper[position]
        if found in seen:
            table.complain(position, "activity", "the activity has a range already.")
        elif task.summary and not np.isnan(low):
            table.complain(
                position, "activity", "it is a summary. Give the ranges of its activities."
            )
        elif low < 0 or low > high:
            table.complain(
                position, "lower", f"{show(low)} to {show(high)} is no range of durations."
            )
        elif task.started:
            what = (
                "is finished, so its range is not used"
                if task.finished
                else "is under way, so its range is for what remains"
            )
            table.note(f"{show(cell)} {what}.")
        seen.add(found)
        task.lower, task.upper, task.likely = (
            low,
            high,
            math.nan if task.finished else likely[position],
        )
    table.check()
    table.account()
