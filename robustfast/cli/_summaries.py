"""The readable summary of each kind of result."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

import robustfast as rf
from robustfast._problems import kind_of
from robustfast.cli._terminal import printable
from robustfast.io._write import table_rows

MOST_ROWS = 200

_Blocks = Iterator[str | Mapping[str, Any]]
"""Lines of text, and tables by column."""


def print_summary(problem: Any, result: Any, heading: str | None) -> None:
    console = Console(width=None if sys.stdout.isatty() else 10_000, highlight=False)
    if heading is not None:
        console.print(Text(f"== {printable(heading)} ==", "bold"))
    if result.interrupted:
        console.print(Text("Interrupted: this is the best answer so far.", "bold"))
    for block in _SUMMARIES[kind_of(problem)](problem, result):
        if isinstance(block, str):
            console.print(Text(printable(block)))
        else:
            _print_table(console, block)
    if heading is not None:
        console.print()


def _print_table(console: Console, columns: Mapping[str, Any]) -> None:
    rows = table_rows({name: cells[:MOST_ROWS] for name, cells in columns.items()})
    if not rows:
        return
    table = Table(box=None, pad_edge=False)
    for place, name in enumerate(columns):
        numeric = any(isinstance(row[place], int | float) for row in rows)
        table.add_column(
            name.replace("_", " "), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(_cell(value))) for value in row))
    console.print()
    console.print(table)
    if (hidden := len(next(iter(columns.values()))) - len(rows)) > 0:
        console.print(f"... and {hidden:,} more rows; --output writes them all.")


def _cell(value: Any) -> str:
    return "" if value is None else _number(value) if isinstance(value, float) else str(value)


def _number(value: float) -> str:
    """Four decimals, or four digits of a number smaller than that."""
    return (
        f"{value:.4f}".rstrip("0").rstrip(".") if 0.1 <= abs(value) < 1e15 else f"{value + 0:.4g}"
    )


def _span(ends: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(map(_number, ends)))


def _listed(names: Sequence[Any], between: str = ", ", most: int = 30) -> str:
    more = [f"... ({len(names) - most:,} more)"] if len(names) > most else []
    return between.join([*map(str, names[:most]), *more])


def _quality(result: Any, bound: str) -> str:
    if result.optimal:
        return f"proved optimal, method {result.method}"
    return f"not proved optimal: {bound}, gap {result.gap:.2%}, method {result.method}"


def _regret(result: Any) -> str:
    bound = f"lower bound {_number(result.lower_bound)}"
    return f"Maximum regret: {_number(result.regret)} ({_quality(result, bound)})"


def _path(graph: "rf.IntervalGraph", path: "rf.RegretPath") -> _Blocks:
    kind = "longest" if path.sense == "max" else "shortest"
    yield f"Robust {kind} path: {_listed(path.nodes, ' -> ')}"
    yield f"Length: {_span(path.length_range)}"
    yield _regret(path)
    if path.regret:
        yield f"Worst-case rival: {_listed(path.alternative_nodes, ' -> ')}"
    yield path._columns() | {"lower": graph.lower[path.arcs], "upper": graph.upper[path.arcs]}


def _chain(project: "rf.Project", chain: "rf.CriticalPath") -> _Blocks:
    yield f"Chain to watch: {_listed(chain.activities, ' -> ')}"
    yield f"It lasts {_span(chain.duration_range)}, and the project {_span(chain.project_range)}."
    yield _regret(chain)
    if chain.regret:
        yield f"Worst-case rival: {_listed(chain.alternative, ' -> ')}"
    columns = chain._columns()
    ends = [
        (project.lower[k], project.upper[k])
        for k in map(project._positions.__getitem__, chain.activities)
    ]
    steps = zip(ends, columns.pop("counted"), strict=True)
    yield columns | {
        "duration": [_span(pair) if counted else "not counted" for pair, counted in steps]
    }


def _disassembly(_: "rf.Product", plan: "rf.DisassemblyPlan") -> _Blocks:
    yield f"Operations: {len(plan.operations)}, then stop ({plan.states:,} states considered)"
    yield f"Recovered: {_listed(plan.recovered, most=62) or 'nothing'}"
    whole = "; ".join(_listed(parts, " + ", 62) for parts in plan.remaining)
    yield f"Left whole: {whole or 'nothing'}"
    yield f"Profit: {_span(plan.profit_range)}"
    yield _regret(plan)
    yield {name: cells for name, cells in plan._columns().items() if name != "leaves"}


def _batches(_: "rf.OrderBook", plan: "rf.BatchPlan") -> _Blocks:
    bound = f"upper bound {plan.upper_bound:,}"
    yield f"Full batches of {_cell(plan.batch_size)}: {plan.count:,} ({_quality(plan, bound)})"
    yield f"Of those: {plan.count - len(plan.mixed):,} single, {len(plan.mixed):,} mixed"
    yield f"Left over: {_number(float(plan.leftover.sum()))}"
    yield f"Grouping ratio: {plan.grouping_ratio:.1%}"
    yield plan._columns()


def _schedule(jobs: "rf.Jobs", schedule: "rf.Schedule") -> _Blocks:
    yield from _crew("Peak crew" + (", summed over trades" if schedule.trades else ""), schedule)
    for trade, own in (schedule.trades or {}).items():
        yield ""
        yield from _crew(trade, own)
    yield schedule._columns()


def _crew(label: str, schedule: "rf.Schedule") -> Iterator[str]:
    people = f"{schedule.people:,} {'person' if schedule.people == 1 else 'people'}"
    quality = _quality(schedule, f"lower bound {_number(schedule.lower_bound)}")
    yield f"{label}: {_number(schedule.peak)}, which takes {people} ({quality})"
    bound = schedule.bottleneck
    if schedule.trades or not bound.value or bound.first_day is None or bound.last_day is None:
        return
    days = schedule.days if schedule.dates is None else schedule.dates
    first, last = (days[day - schedule.days[0]] for day in (bound.first_day, bound.last_day))
    when = f"day {first}" if first == last else f"days {first} to {last}"
    yield f"Bound: no schedule can keep {when} under {_number(bound.value)}."
    names, titles = schedule.names or range(len(schedule.start)), schedule.titles
    forced = [
        f"{names[job]}{f' {titles[job]}' if titles else ''} ({_number(share)})"
        for job, share in zip(bound.jobs.tolist(), bound.shares.tolist(), strict=True)
    ]
    if forced:
        yield f"Jobs that force it, with their shares: {_listed(forced, most=8)}"


_SUMMARIES: dict[str, Any] = {
    "IntervalGraph": _path,
    "Project": _chain,
    "Product": _disassembly,
    "OrderBook": _batches,
    "Jobs": _schedule,
}
