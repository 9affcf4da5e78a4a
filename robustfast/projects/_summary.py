"""The chain to watch, in words."""

import datetime

from robustfast._core.result import table_of
from robustfast._core.summary import Blocks, counted, listed, span
from robustfast.paths import regret_line
from robustfast.projects._problem import Project
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._solve import positions_of, tied_chains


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
