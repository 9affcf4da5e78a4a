"""One made-up schedule of any size, written as each scheduler would write it."""

from typing import NamedTuple

import numpy as np

_FILLER = "".join(f"<Field{k}>0</Field{k}>" for k in range(75))
"""MS Project writes about 85 fields for each task."""


class Activity(NamedTuple):
    days: int
    predecessors: list[int]  # counting from 1


def network(count: int, seed: int = 0) -> list[Activity]:
    """Each activity has two predecessors among the 50 before it."""
    random = np.random.default_rng(seed)
    back, days = random.integers(1, 51, (count, 2)).tolist(), random.integers(1, 11, count).tolist()
    return [
        Activity(days[k], sorted({k + 1 - step for step in back[k] if step <= k}))
        for k in range(count)
    ]


def as_ms_project(activities: list[Activity]) -> str:
    def task(number: int, own: Activity) -> str:
        links = "".join(
            f"<PredecessorLink><PredecessorUID>{k}</PredecessorUID><Type>1</Type>"
            "<LinkLag>0</LinkLag><LagFormat>7</LagFormat></PredecessorLink>"
            for k in own.predecessors
        )
        return (
            f"<Task><UID>{number}</UID><ID>{number}</ID><Name>Task {number}</Name>"
            "<OutlineLevel>1</OutlineLevel><Start>2027-03-01T08:00:00</Start>"
            f"<Finish>2027-03-01T17:00:00</Finish><Duration>PT{8 * own.days}H0M0S</Duration>"
            f"{_FILLER}{links}</Task>\n"
        )

    tasks = "".join(task(*each) for each in enumerate(activities, 1))
    return (
        '<Project xmlns="http://schemas.microsoft.com/project">'
        f"<StartDate>2027-03-01T08:00:00</StartDate><Tasks>{tasks}</Tasks></Project>"
    )


def as_primavera(activities: list[Activity]) -> str:
    filler, numbered = "\t0" * 50, list(enumerate(activities, 1))
    lines = [
        "ERMHDR\t19.12\n%T\tPROJECT\n%F\tproj_id\tproj_short_name\tplan_start_date",
        "%R\t1\tMADE\t2027-03-01 08:00\n%T\tTASK",
        "%F\ttask_id\tproj_id\ttask_code\ttask_name\tremain_drtn_hr_cnt" + filler,
        *(f"%R\t{k}\t1\t{k}\tTask {k}\t{8 * own.days}{filler}" for k, own in numbered),
        "%T\tTASKPRED\n%F\ttask_id\tpred_task_id\tpred_type\tlag_hr_cnt",
        *(f"%R\t{k}\t{before}\tPR_FS\t0" for k, own in numbered for before in own.predecessors),
        "%E\n",
    ]
    return "\n".join(lines)


def as_table(activities: list[Activity]) -> str:
    rows = (
        f"{k},Task {k},{own.days},{';'.join(map(str, own.predecessors))}\n"
        for k, own in enumerate(activities, 1)
    )
    return "ID,Name,Duration,Predecessors\n" + "".join(rows)


WRITERS = {"xml": as_ms_project, "xer": as_primavera, "csv": as_table}

NETWORK = [Activity(2, []), Activity(2, []), Activity(2, [1])]
CREWS = [(1, "Fitter", 2), (2, "Fitter", 3), (2, "Welder", 1), (3, "Welder", 2)]


def staffed_ms_project() -> str:
    """`NETWORK` with `CREWS` assigned, beside a material and an assignment to no one."""
    resources = "".join(
        f"<Resource><UID>{name}</UID><Name>{name}</Name><Type>{kind}</Type></Resource>"
        for name, kind in (("Fitter", 1), ("Welder", 1), ("Steel", 0))
    )
    assigned = "".join(
        f"<Assignment><TaskUID>{task}</TaskUID><ResourceUID>{name}</ResourceUID>"
        f"<Work>PT{16 * people}H0M0S</Work></Assignment>"
        for task, name, people in [*CREWS, (1, "Steel", 40), (3, "-65535", 1)]
    )
    more = f"<Resources>{resources}</Resources><Assignments>{assigned}</Assignments></Project>"
    return as_ms_project(NETWORK).replace("</Project>", more)


def staffed_primavera() -> str:
    lines = [
        "%T\tRSRC\n%F\trsrc_id\trsrc_name\trsrc_type",
        *(
            f"%R\t{k}\t{k}\t{'RT_Mat' if k == 'Steel' else 'RT_Labor'}"
            for k in ("Fitter", "Welder", "Steel")
        ),
        "%T\tTASKRSRC\n%F\ttask_id\trsrc_id\tremain_qty",
        *(
            f"%R\t{task}\t{name}\t{16 * people}"
            for task, name, people in [*CREWS, (1, "Steel", 40)]
        ),
    ]
    return as_primavera(NETWORK).replace("%E", "\n".join([*lines, "%E"]))
