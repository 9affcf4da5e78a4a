"""The schedulers' own files: what is modelled, what is noted and what is refused."""

import datetime
import json
import sys

import pytest

import robustfast as rf
from robustfast.io.formats import _native
from testbed import schedules
from tests.conftest import CASES, EXAMPLES, run

MONDAY = "2027-03-01T08:00:00"


def task(uid, days, after=(), level=1, **fields):
    """``after`` holds a UID for each link, or its fields."""
    own = {"UID": uid, "ID": uid, "OutlineLevel": level, "Duration": f"PT{8 * days}H0M0S"} | fields
    links = (link if isinstance(link, dict) else {"PredecessorUID": link} for link in after)
    listed = "".join(f"<PredecessorLink>{tags(link)}</PredecessorLink>" for link in links)
    return f"<Task>{tags(own)}{listed}</Task>"


def tags(fields):
    return "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())


def ms_project(*tasks, **settings):
    return (
        '<Project xmlns="http://schemas.microsoft.com/project">'
        f"{tags({'StartDate': MONDAY} | settings)}<Tasks>{''.join(tasks)}</Tasks></Project>"
    )


def xer(**tables):
    lines = ["ERMHDR\t19.12"]
    for name, rows in tables.items():
        fields = list(dict.fromkeys(key for row in rows for key in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *fields])]
        lines += ["\t".join(["%R", *(str(row.get(key, "")) for key in fields)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def activity(number, hours, project=1, **fields):
    own = {"task_id": number, "proj_id": project, "task_code": f"A{number}"}
    return own | {"remain_drtn_hr_cnt": hours} | fields


PROJECTS = [
    {"proj_id": k, "proj_short_name": name, "plan_start_date": "2027-03-01 08:00"}
    for k, name in [(1, "Dock"), (2, "Yard")]
]


@pytest.fixture
def solve(write):
    def solve(content, name="plan.xml", spread="0%", **options):
        project = rf.read_project(write(content, name), spread=spread, **options)
        rf.verify(project, chain := rf.robust_critical_path(project))
        return chain

    return solve


def test_one_network_gives_one_answer_in_every_format_whatever_the_suffix(solve):
    network = schedules.network(300)
    chains = [solve(as_text(network), "plan.txt", "20%") for as_text in schedules.WRITERS.values()]
    assert len({(chain.regret, chain.project_range, *chain.activities) for chain in chains}) == 1
    assert len(chains[0].activities) > 5


def test_lengths_are_working_days_and_results_give_dates(solve):
    holiday = "<FromDate>2027-03-02T00:00:00</FromDate><ToDate>2027-03-03T23:59:00</ToDate>"
    calendar = (
        "<Calendar><UID>1</UID><Exceptions><Exception><DayWorking>0</DayWorking>"
        f"<TimePeriod>{holiday}</TimePeriod></Exception></Exceptions></Calendar>"
    )
    chain = solve(ms_project(task(1, 4), Calendars=calendar), spread="-0%,+50%")
    assert (chain.project_range, chain.unit) == ((4, 6), "working days")
    assert chain.to_dict()["finish_dates"] == ["2027-03-08T17:00:00", "2027-03-10T17:00:00"]
    assert chain.start_date == datetime.datetime.fromisoformat(MONDAY)


def test_a_summary_is_no_activity_and_passes_its_links_on(solve):
    chain = solve(
        ms_project(
            task(1, 2), task(2, 99, [1]), task(3, 4, level=2), task(4, 1, level=2), task(5, 1, [2])
        )
    )
    assert (chain.activities, chain.project_range) == (["1", "3", "5"], (7, 7))


def test_native_files_allow_no_pauses_unless_asked(solve, write):
    finish, start = ({"PredecessorUID": uid, "Type": kind} for uid, kind in [(1, 0), (2, 3)])
    content = ms_project(task(1, 10), task(2, 2, [finish]), task(3, 5, [start]))
    assert solve(content).project_range == (13, 13)
    assert solve(content, pauses=True).project_range == (10, 10)
    table = write("ID,Duration,Predecessors\n1,10,\n2,2,1FF\n3,5,2SS\n")
    for flags, length in ([], 10), (["--no-pauses"], 13):
        done = run("path", table, "--spread=0%", *flags, "--json")
        assert json.loads(done.stdout)["project_range"] == [length, length]


def test_a_dated_start_holds_a_task_back(solve):
    held = task(2, 1, [1], ConstraintType=4, ConstraintDate="2027-03-08T08:00:00")
    assert solve(ms_project(task(1, 4), held), spread="50%").project_range == (5.5, 7.5)


def test_finished_work_is_fixed_and_started_work_is_what_remains(solve):
    done = task(1, 9, ActualStart=MONDAY, ActualFinish="2027-03-02T17:00:00")
    begun = task(2, 6, [1], ActualStart="2027-03-03T08:00:00", RemainingDuration="PT32H0M0S")
    chain = solve(ms_project(done, begun), spread="50%")
    assert chain.project_range == (2 + 2 + 2, 2 + 2 + 6)
    assert "progress" in chain.notes[0]


def test_a_finish_that_differs_from_the_stored_one_is_explained(solve):
    tasks = task(1, 2, CalendarUID=7), task(2, 3, [1], CalendarUID=7)
    assert solve(ms_project(*tasks, FinishDate="2027-03-05T17:00:00")).notes == []
    (note,) = solve(ms_project(*tasks, FinishDate="2027-03-09T17:00:00")).notes
    for words in "2027-03-09 17:00", "2027-03-05 17:00", "2 tasks use another calendar":
        assert words in note


def test_ranges_come_from_a_table_and_the_spread_takes_the_rest(solve, write):
    content = ms_project(task(1, 4), task(2, 10, [1]))
    ranges = write("ID,Optimistic (h),Most Likely (h),Pessimistic (h)\n1,16,32,64\n")
    assert solve(content, spread=None, ranges=ranges).project_range == (12, 18)
    assert solve(content, spread="10%", ranges=ranges).project_range == (11, 19)
    with pytest.raises(rf.InputError, match=r'row 2.*no activity "9"'):
        solve(content, ranges=write("ID,Min,Max\n9,1,2\n"))


def test_links_come_from_a_table_of_their_own(write):
    tasks = write("ID,Min,Max\nA,2,4\nB,3,5\n")
    links = write("Predecessor,Successor,Type,Lag\nA,B,SS,2\n", "links.csv")
    done = run("path", tasks, "--links", links, "--json")
    assert json.loads(done.stdout)["project_range"] == [5, 7]


def test_a_file_of_several_projects_says_which_it_took(solve):
    content = xer(PROJECT=PROJECTS, TASK=[activity(1, 8), activity(2, 24, 2), activity(3, 16, 2)])
    largest = solve(content)
    assert (largest.activities, '"Dock", "Yard"' in largest.notes[0]) == (["A2"], True)
    assert solve(content, project="dock").activities == ["A1"]
    with pytest.raises(rf.InputError, match=r"project='Quay'.*Dock.*Yard"):
        solve(content, project="Quay")


def test_level_of_effort_drives_nothing(solve):
    tasks = [activity(1, 8), activity(2, 800, task_type="TT_LOE"), activity(3, 16)]
    links = [
        {"task_id": 3, "pred_task_id": k, "pred_type": "PR_FS", "lag_hr_cnt": 4} for k in (1, 2)
    ]
    assert solve(xer(PROJECT=PROJECTS[:1], TASK=tasks, TASKPRED=links)).project_range == (3.5, 3.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ms_project(task(1, 1, [5])), 'task 1: .*UID "5"'),
        (ms_project(task(1, 1, Duration="soon")), 'task 1: Duration is "soon"'),
        (ms_project(task(1, 1, [2]), task(2, 1, [1])), '"1" -> "2"|"2" -> "1"'),
        (ms_project(task(1, 1))[:-12], "no valid XML"),
        (xer(PROJECT=PROJECTS, TASK=[activity(1, 8)])[:-4], "cut short"),
        (xer(PROJECT=PROJECTS, TASK=[activity(1, "x")]), 'activity "A1"'),
    ],
    ids=range(6),
)
def test_a_fault_is_named(solve, content, message):
    with pytest.raises(rf.InputError, match=message):
        solve(content)


@pytest.mark.parametrize("name", ["ms-project.xml", "ganttproject.gan", "arcs.graphml"])
def test_xml_that_declares_an_entity_is_refused(write, name):
    text = (CASES / "projects" / name).read_text().partition("?>")[2]
    other = write("words", "other.txt").as_uri()
    for declared in '"words"', f'SYSTEM "{other}"':
        path = write(f"<!DOCTYPE x [<!ENTITY e {declared}>]>{text}", name)
        assert "entities" in run("path", path, "--spread=0%", status=2).stderr


def test_too_many_tasks_are_refused(solve, monkeypatch):
    monkeypatch.setattr(_native, "MOST_TASKS", 5)
    for as_text in schedules.as_ms_project, schedules.as_primavera:
        with pytest.raises(rf.InputError, match="limit"):
            solve(as_text(schedules.network(6)))


def test_without_mpxj_the_message_says_how_to_export(solve, monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    with pytest.raises(rf.InputError, match=r"mpxj extra.*Save As"):
        solve(b"\xd0\xcf\x11\xe0", "plan.mpp")


def test_the_example_with_summaries_has_their_length():
    project = rf.read_project(EXAMPLES / "garden-room.csv", spread="0%")
    assert (list(project.summaries), project.notes) == (["1", "8", "13"], ())
    assert rf.robust_critical_path(project).project_range == (12 + 11 + 9,) * 2
