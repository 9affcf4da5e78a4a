"""A schedule, in words."""

from collections.abc import Iterator

import numpy as np

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, listed, number, quality
from robustfast.workforce._problem import Jobs, clock_of, rules_of
from robustfast.workforce._result import Schedule

_MOST_TRADES = 6
"""With more, the trades get a table in place of a paragraph each."""


def summarise_schedule(jobs: Jobs, schedule: Schedule) -> Blocks:
    trades, label = (
        schedule.trades or {},
        "Peak crew" + ", summed over trades" * bool(schedule.trades),
    )
    if schedule.cost == schedule.peak and {*jobs.trade_costs.values()} <= {1}:
        yield f"{label}: {_peak(schedule)} ({_verdict(schedule)})"
    else:
        yield f"Cost: {number(schedule.cost)} ({quality(schedule, _bound(schedule))})"
        yield f"{label}: {_peak(schedule)}"
    if not trades:
        yield from _bottleneck(jobs, schedule)
    yield _before(jobs, schedule)
    for trade, own in trades.items() if len(trades) <= _MOST_TRADES else ():
        yield ""
        # Trades that share jobs cannot each be at their own lowest, so no proof is expected of one.
        shared = f"{number(own.peak_before)} before levelling, {_bound(own)}"
        yield f"{trade}: {_peak(own)} ({shared if rules_of(jobs) else _verdict(own)})"
        yield from _bottleneck(jobs, own)
    if len(trades) > _MOST_TRADES:
        fields = ("peak_before", "peak", "people", "lower_bound")
        yield {"trade": list(trades)} | {
            f: [getattr(own, f) for own in trades.values()] for f in fields
        }
    unit = f"({jobs.period}s)"
    headers = {"duration": f"duration {unit}", "crew": "crew (people)", "moved": f"moved {unit}"}
    columns = table_of(schedule) | {"moved": schedule.moved}
    shown = (name for name in columns if len(trades) <= _MOST_TRADES or name[:5] != "crew_")
    yield {headers.get(name, name.removeprefix("crew_")): columns[name] for name in shown}


def _peak(schedule: Schedule) -> str:
    peak = number(schedule.peak)
    if not schedule.trades and float(peak) <= schedule.people - 1:
        peak = f"{schedule.peak:.12g}"  # rounding must not hide why one more person is needed
    return f"{peak}, which takes {counted(schedule.people, 'person', 'people')}"


def _bound(schedule: Schedule) -> str:
    return f"lower bound {number(schedule.lower_bound)}"


def _verdict(schedule: Schedule) -> str:
    if schedule.optimal or schedule.people > schedule.people_bound:
        return quality(schedule, _bound(schedule))
    return (
        f"proved the fewest people; the peak has the {_bound(schedule)}, gap {schedule.gap:.2%}, "
        f"method {schedule.method}"
    )


def _before(jobs: Jobs, schedule: Schedule) -> str:
    moved = np.flatnonzero(schedule.moved).tolist()
    names = listed([_label(schedule, job) for job in moved], most=8)
    which = f"{counted(len(moved), 'job has', 'jobs have')} moved: {names}"
    last = clock_of(jobs).name(jobs.days[-1], ending=True) if len(jobs) else "0"
    return (
        f"Before levelling, the peak was {number(schedule.peak_before)}. The last {jobs.period} is "
        f"{last}. {which if moved else 'No job has moved.'}"
    )


def _label(schedule: Schedule, job: int) -> str:
    name = job if schedule.names is None else schedule.names[job]
    return f"{name} {schedule.titles[job]}" if schedule.titles else str(name)


def _bottleneck(jobs: Jobs, schedule: Schedule) -> Iterator[str]:
    bound, clock = schedule.bottleneck, clock_of(jobs)
    if not bound.value or bound.first_day is None or bound.last_day is None:
        return
    first, last = clock.name(bound.first_day), clock.name(bound.last_day, ending=True)
    when = f"{jobs.period} {first}" if first == last else f"{jobs.period}s {first} to {last}"
    yield f"Bound: no schedule can keep {when} under {number(bound.value)}."
    shares = zip(bound.jobs.tolist(), bound.shares.tolist(), strict=True)
    forced = [f"{_label(schedule, job)} ({number(share)})" for job, share in shares]
    if forced:
        most = 8 if not jobs.trade_costs else 4
        yield f"Jobs that force it, with their shares: {listed(forced, most=most)}"
