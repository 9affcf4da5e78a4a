"""Jobs as planners have them: crews in several layouts, links, periods, and schedulers' files."""

import datetime
import json

import pandas as pd
import pytest

import robustfast as rf
from testbed import schedules
from tests.conftest import EXAMPLES, run


def peaks(jobs):
    schedule = rf.level_workforce(jobs)
    rf.verify(jobs, schedule)
    return {trade: own.peak for trade, own in schedule.trades.items()}


@pytest.mark.parametrize(
    "text",
    [
        "Job,Duration,Crew\nA,2,Mechanic:3;Welder:2\nB,2,mechanic: 1",
        'Job,Duration,Trades\nA,2,"3 Mechanic, 2x Welder"\nB,2,Mechanic x1',
        'Job,Duration,Resource Names\nA,2,"Mechanic[300%],Welder[200%]"\nB,2,Mechanic',
        "Job,Duration,Who\nA,2,Mechanic:48h;Welder:32 h\nB,2,Mechanic:2 days",
        "Job,Duration,Priority,Mechanic,Welder,Cost\nA,2,1,3,2,900\nB,2,5,1,,50",
        "Job,Duration,Mechanic (h),Welder_hours,Total hours\nA,2,48,32,80\nB,2,16,0,16",
        "Job,Work,Crew\nA,10,Mechanic:3;Welder:2\nB,2,Mechanic:1",
        "Job,Work,Mechanic,Welder\nA,10,3,2\nB,2,1,0",
    ],
)
def test_each_layout_of_crews_gives_the_same_jobs(write, text):
    jobs = rf.read_jobs(write(text), deadline=3)
    assert (jobs.work.tolist(), jobs.min_duration.tolist()) == ([10, 2], [2, 2])
    assert peaks(jobs) == {"Mechanic": 4, "Welder": 2}


def test_columns_of_unknown_trades_are_named_or_refused(write):
    path = write("Job,Duration,Divers,Ropes,Score\nA,2,3,2,7\nB,2,1,0,9")
    assert "--trade-column" in run("level", path, status=2).stderr
    assert peaks(rf.read_jobs(path, trade_columns=["Divers", "Ropes"])) == {"Divers": 4, "Ropes": 2}
    parts = write("Job,Divers (h),Ropes (h),Work (h),Duration\nA,8,16,24,1\nB,8,0,8,1")
    assert peaks(rf.read_jobs(parts)) == {"Divers": 2, "Ropes": 2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Welder,Fitter,Due\nA,3,2,5", 'whether "Welder" is people or work'),
        ("Job,Welder (h),Fitter (h),Work (h),Due\nA,3,2,50,5", "row 2.*not the sum"),
        ("Job,Work,Start\nA,3,1", "needs a column for due.*deadline"),
        ("Job,Work,Duration,Due by latest\nA,3,1,9", "looks like a due day"),
        ("Job,Work,Duration,Predecessors\nA,3,1,A", "row 2.*waits for itself"),
        ("Job,Work,Duration,Predecessors\nA,3,1,B\nB,3,1,A", "cycle"),
        (
            "Job,Work,Duration,Due,Predecessors\nA,3,2,4,\nB,3,3,4,A",
            'row 3.*"A" -> "B" do not let it',
        ),
        ("Job,Work,Duration (h),Start,Due\nA,3,4,1,2", "row 2.*period='hour'"),
    ],
)
def test_what_is_unclear_is_refused(write, text, message):
    with pytest.raises(rf.InputError, match=message):
        rf.read_jobs(write(text))


def test_links_pass_through_summaries_and_milestones(write):
    text = """ID,Name,Outline Level,Duration,Crew,Predecessors
        1,Strip,1,3,,
        2,Left,2,2,1,
        3,Right,2,3,1,
        4,Stripped,1,0,0,1
        5,Rebuild,1,1,,4FS+1
        6,Fit,2,1,5,"""
    schedule = rf.level_workforce(rf.read_jobs(write(text)))
    assert (schedule.names, schedule.start[2:].tolist()) == (("2", "3", "4", "6"), [4, 5])


def test_links_may_stand_in_a_file_of_their_own(write):
    path, links = (
        write("Job,Crew,Duration\nA,2,2\nB,2,1"),
        write("From,To,Lag\nA,B,8 h", "links.csv"),
    )
    assert json.loads(run("level", path, "--links", links, "--json").stdout)["start"] == [1, 4]


def test_hours_and_shifts_as_the_period(write):
    path = write("Job,Crew,Duration (h),Predecessors\nA,2,12,\nB,3,5.5,A FS+6\nC,1,24,")
    by_hour = rf.read_jobs(path)
    assert (by_hour.period, by_hour.min_duration.tolist(), len(by_hour.days)) == (
        "hour",
        [12, 6, 24],
        24,
    )
    by_shift = rf.read_jobs(
        path, period="shift", hours_per_shift=12, hours_per_day=24, start="2027-03-01"
    )
    assert (by_shift.min_duration.tolist(), by_shift.work.tolist()) == ([1, 1, 2], [2, 3, 2])


def test_shifts_within_dates(write):
    path = write(
        "Job,Crew,Duration "
        "(shifts),Start,Due\nA,2,3,2027-03-05,2027-03-08\nB,2,1,2027-03-05,2027-03-05"
    )
    jobs = rf.read_jobs(path, period="shift", hours_per_day=16, workdays="Mon-Fri")
    schedule = rf.level_workforce(jobs)
    first = schedule.to_frame().iloc[0]
    assert (schedule.peak, first.start_shift, str(first.end)[:10], first.end_shift) == (
        2,
        2,
        "2027-03-08",
        2,
    )
    rf.verify(jobs, schedule)


def test_pins_costs_and_base_loads_on_the_command_line(write):
    path = write("Job,Duration,Crew,Pinned\nA,1,Fitter:2;Welder:1,\nB,1,Fitter:1,2\nC,1,Welder:1,")
    base = write("Day,Crew,Trade\n1,1,welder", "base.csv")

    def starts(*options):
        done = run("level", path, "--deadline", 2, "--base-load", base, "--json", *options)
        return json.loads(done.stdout)["start"][:2]

    assert starts("--pin", "C=1", "--trade-cost", "Welder=3") == [2, 2]
    assert starts("--pin", "C", "--trade-cost", "Fitter=3") == [1, 2]
    assert "which is no job" in run("level", path, "--pin", "Z", status=2).stderr


def test_a_frame_gives_what_its_file_gives():
    path = EXAMPLES / "shutdown.csv"
    frame = pd.read_csv(path, dtype=str)
    assert rf.level_workforce(rf.Jobs.from_frame(frame, deadline=24)) == rf.level_workforce(
        rf.read_jobs(path, deadline=24)
    )


@pytest.mark.parametrize(
    ("text", "name"),
    [(schedules.staffed_ms_project, "a.xml"), (schedules.staffed_primavera, "a.xer")],
)
def test_assignments_in_a_schedulers_file(write, text, name):
    path = write(text(), name)
    assert sum(peaks(rf.read_jobs(path)).values()) == 6
    jobs = rf.read_jobs(path, deadline=datetime.date(2027, 3, 8))
    assert peaks(jobs) == {"Fitter": 3, "Welder": 2}
    assert str(rf.level_workforce(jobs).end_date.max()) == "2027-03-08"
    assert len(rf.read_jobs(path, period="hour").days) == 32


def test_a_task_keeps_to_its_latest_date(write):
    must = "<ConstraintType>2</ConstraintType><ConstraintDate>2027-03-01T08:00:00</ConstraintDate>"
    path = write(schedules.staffed_ms_project().replace("<ID>2</ID>", f"<ID>2</ID>{must}"), "a.xml")
    assert rf.level_workforce(rf.read_jobs(path)).start[1] == 1


def test_a_schedule_with_no_one_assigned_is_refused(write):
    with pytest.raises(rf.InputError, match=r"a.xer: no task .* has anyone assigned"):
        rf.read_jobs(write(schedules.as_primavera(schedules.NETWORK), "a.xer"))


def test_patterson_files_have_a_trade_for_each_resource(write):
    path = write("4 2\n9 9\n0 0 0 2 2 3\n2 3 1 1 4\n1 2 0 1 4\n0 0 0 0\n", "a.rcp")
    assert [peaks(rf.read_jobs(path, deadline=day)) for day in (None, 3)] == [
        {"R1": 5, "R2": 1},
        {"R1": 3, "R2": 1},
    ]


@pytest.mark.parametrize("ending", ["Total,5,3,\n", "```\n"])
@pytest.mark.parametrize("point", ["", ".0"])
def test_a_closing_row_is_no_job_and_ids_may_have_a_point(write, ending, point):
    rows = f"1{point},2,1,\n2{point},3,2,1\n"
    jobs = rf.read_jobs(write(f"job,duration,crew,predecessors\n{rows}{ending}"))
    assert (len(jobs), len(jobs.days)) == (2, 5)
