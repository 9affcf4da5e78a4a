"""The chain to watch and the risk report, in words."""

import datetime

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, listed, percent, span
from robustfast.paths import driver_table, drivers, quantile_lines, regret_line, sampling_line
from robustfast.projects._critical_chains import MOST_COUNTED
from robustfast.projects._floats import FloatRanges
from robustfast.projects._problem import Project
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._risk import Finish, RiskReport
from robustfast.projects._solve import positions_of, tied_chains

_DRIVERS = 10
"""As many as keep the report on one screen."""


def summarise_chain(project: Project, chain: CriticalPath) -> Blocks:
    unit, positions = project.unit, positions_of(project, chain.activities)
    yield f"Chain to watch: {listed(chain.activities, ' -> ')}"
    yield (
        f"It lasts {span(*chain.duration_range, unit=unit)}, "
        f"and the project {span(*chain.project_range, unit=unit)}."
    )
    if chain.finish_dates is not None:
        first, last = map(_moment, chain.finish_dates)
        finish = f"on {first}" if first == last else f"between {first} and {last}"
        yield f"The project starts on {_moment(chain.start_date)}, and finishes {finish}."
    yield regret_line(chain, unit)
    if chain.regret:
        yield f"Worst-case rival: {listed(chain.alternative, ' -> ')}"
    if chain.optimal and not chain.interrupted:
        yield _ties(tied_chains(project, chain))

    def duration(step: int, position: int) -> str:
        if not chain.counted[step]:
            return "not counted"
        ends = span(project.lower[position], project.upper[position])
        leaves_by_start = "".join(chain.links[step + 1 : step + 2]).startswith("S")
        return f"less {ends}" if leaves_by_start else ends

    columns = table_of(chain)
    del columns["counted"]
    yield columns | {"duration": [duration(*step) for step in enumerate(positions)]}


def _moment(moment: datetime.datetime | None) -> str:
    return "a day after the year 9999" if moment is None else moment.isoformat(" ", "minutes")


def _ties(ties: TiedChains) -> str:
    count = len(ties.chains)
    if count == 0:
        return (
            "No other chain ties." if ties.complete else "Other chains may tie; not all were tried."
        )
    some = counted(count, "other chain ties", "other chains tie")
    example = listed(ties.chains[0], " -> ")
    return (
        f"{'' if ties.complete else 'At least '}{some}{', such as' if count > 1 else ':'} {example}"
    )


def summarise_risk(project: Project, report: RiskReport) -> Blocks:
    run, plan, chain, unit = report.simulation, report.schedule, report.chain, project.unit

    def dated(finish: Finish) -> str:
        return f", on {_moment(finish.date)}" if project.timeline else ""

    for name, finish in (("Planned finish", report.planned), ("Deadline", report.deadline)):
        if finish is not None:
            chance = f"The chance of finishing by then is {percent(finish.chance)}."
            yield f"{name}: {span(finish.length, unit=unit)}{dated(finish)}. {chance}"
    for line, finish in zip(quantile_lines(run), report.quantiles.values(), strict=True):
        yield line + dated(finish)
    yield sampling_line(run)
    yield ""
    count = "more than 10¹⁰⁰" if plan.chain_count == MOST_COUNTED else f"{plan.chain_count:,}"
    tied = f", one of {count} that tie" * (plan.chain_count > 1)
    yield f"Critical chain in the plan{tied}: {listed(plan.chains(1)[0], ' -> ')}"
    yield f"Chain to watch: {listed(chain.activities, ' -> ')}"
    yield f"It is critical in {percent(run.chain_criticality or 0)} of the scenarios."
    yield regret_line(chain, unit)
    yield _statuses(report.floats)
    yield ""
    yield "What drives the risk:"
    rows, floats = drivers(run, _DRIVERS).tolist(), report.floats
    yield {
        **driver_table(run, _DRIVERS),
        "duration": [span(project.lower[k], project.upper[k]) for k in rows],
        "planned_float": [span(plan.total_float[k]) for k in rows],
        "possible_float": [span(floats.least[k], floats.most[k]) for k in rows],
    }


def _statuses(floats: FloatRanges) -> str:
    counts = ", ".join(f"{count:,} {status}" for status, count in floats.counts.items())
    cut_short = "" if floats.optimal else " The search was cut short, so some floats are bounds."
    return f"Activities that are critical, at any durations in range: {counts}.{cut_short}"
