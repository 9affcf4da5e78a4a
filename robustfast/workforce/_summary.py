"""A schedule, in words."""

from collections.abc import Iterator

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, listed, number, quality
from robustfast.workforce._problem import Jobs
from robustfast.workforce._result import Schedule


def summarise_schedule(jobs: Jobs, schedule: Schedule) -> Blocks:
    yield from _crew("Peak crew" + (", summed over trades" if schedule.trades else ""), schedule)
    for trade, own in (schedule.trades or {}).items():
        yield ""
        yield from _crew(trade, own)
    headers = {"duration": "duration (days)", "crew": "crew (people)"}
    yield {headers.get(name, name): cells for name, cells in table_of(schedule).items()}


def _crew(label: str, schedule: Schedule) -> Iterator[str]:
    people = counted(schedule.people, "person", "people")
    verdict = quality(schedule, f"lower bound {number(schedule.lower_bound)}")
    peak = number(schedule.peak)
    if not schedule.trades and float(peak) <= schedule.people - 1:
        peak = f"{schedule.peak:.12g}"  # rounding must not hide why one more person is needed
    yield f"{label}: {peak}, which takes {people} ({verdict})"
    bound = schedule.bottleneck
    if schedule.trades or not bound.value or bound.first_day is None or bound.last_day is None:
        return
    days = schedule.days if schedule.dates is None else schedule.dates
    first, last = (days[day - schedule.days[0]] for day in (bound.first_day, bound.last_day))
    when = f"day {first}" if first == last else f"days {first} to {last}"
    yield f"Bound: no schedule can keep {when} under {number(bound.value)}."
    names, titles = schedule.names or range(len(schedule.start)), schedule.titles
    forced = [
        f"{names[job]}{f' {titles[job]}' if titles else ''} ({number(share)})"
        for job, share in zip(bound.jobs.tolist(), bound.shares.tolist(), strict=True)
    ]
    if forced:
        yield f"Jobs that force it, with their shares: {listed(forced, most=8)}"
