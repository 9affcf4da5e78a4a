"""The risk report, from Python and from the command line."""

import csv
import datetime
import json

import openpyxl
import pytest

import robustfast as rf
from testbed import instances
from tests.conftest import CASES, EXAMPLES, run

UPGRADE, NATIVE = EXAMPLES / "plant-upgrade.csv", CASES / "projects" / "ms-project.xml"
WEEK = rf.Project(["A"], [[]], [4], [6], timeline=rf.Timeline(datetime.date(2027, 3, 1)))


@pytest.mark.parametrize(
    ("deadline", "length"),
    [
        (datetime.date(2027, 3, 5), 5),
        (datetime.date(2027, 3, 7), 5),
        (datetime.datetime(2027, 3, 5, 12), 4.5),
        (datetime.date(2020, 1, 3), -1865),
        (5.5, 5.5),
    ],
)
def test_a_deadline_is_a_length_or_a_moment(deadline, length):
    due = rf.assess_risk(WEEK, deadline=deadline).deadline
    assert (due.length, due.chance) == pytest.approx((length, max(length / 2 - 2, 0)), abs=0.02)


def test_a_date_needs_a_calendar():
    failed = run("risk", UPGRADE, "--deadline", "2027-03-31", status=2)
    assert "--deadline is the date 2027-03-31, but the project has no calendar" in failed.stderr


def test_the_command_gives_what_python_gives(tmp_path):
    options = "--samples", 500, "--correlation", 0.3, "--distribution", "pert", "--seed", 4
    printed = run("risk", UPGRADE, *options, "--json", "--output", tmp_path / "risk.csv").stdout
    project = rf.read_project(UPGRADE)
    report = rf.assess_risk(project, 500, correlation=0.3, distribution="pert", seed=4)
    assert json.loads(printed) == report.to_dict()
    rows = list(csv.DictReader((tmp_path / "risk.csv").read_text().splitlines()))
    assert [row["activity"] for row in rows] == list(project.activities)
    assert [float(row["criticality"]) for row in rows] == report.simulation.criticality.tolist()
    assert [row["critical"] for row in rows] == report.floats.status.tolist()


def test_a_schedulers_file_gives_dates_on_the_screen_and_in_a_workbook(tmp_path):
    printed = run("risk", NATIVE, "--spread=-10%,+30%", "--output", tmp_path / "a.xlsx").stdout
    report = rf.assess_risk(rf.read_project(NATIVE, spread="-10%,+30%"))
    assert f"{report.quantiles['P80'].date:%Y-%m-%d %H:%M}" in printed
    headers, first, *_ = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    assert first[headers.index("late_finish_date")] == report.schedule.dates["late_finish"][0]


def test_a_table_of_arcs_gets_the_simulation(tmp_path):
    (arcs := tmp_path / "arcs.csv").write_text("tail,head,lower,upper\na,b,1,2\nb,c,1,2\na,c,2,4")
    assert "P80" in run("risk", arcs, "--plot", tmp_path / "a.png").stdout
    assert "is a graph" in run("risk", arcs, "--deadline", 9, status=2).stderr


@pytest.mark.parametrize(
    ("cell", "message"),
    [("9", 'activity "B": the likely duration is 9, outside 1 to 3'), ("soon", "row 3")],
)
def test_a_bad_likely_duration_stops_only_what_needs_it(tmp_path, cell, message):
    path = tmp_path / "tasks.csv"
    path.write_text(
        f"activity,predecessors,optimistic,likely,pessimistic\nA,,1,2,3\nB,A,1,{cell},3"
    )
    failed = run("risk", path, status=2).stderr
    assert (message in failed, "--ignore" in failed) == (True, True)
    assert "uniform" in run("risk", path, "--ignore", "likely").stdout
    assert "A -> B" in run("path", path).stdout
    with pytest.raises(rf.InputError, match=message):
        rf.simulate(rf.read_project(path))


def test_ctrl_c_in_a_search_still_gives_a_whole_report():
    def interrupt(value, bound):
        raise KeyboardInterrupt

    project = instances.project(500)
    with pytest.raises(rf.Interrupted) as caught:
        rf.assess_risk(project, 100, progress=interrupt)
    assert caught.value.result.interrupted
    rf.verify(project, caught.value.result)


def test_solve_many_takes_each_of_the_new_solvers():
    projects = [instances.project(20, seed=seed) for seed in range(3)]
    for solver in (rf.simulate, rf.schedule_project, rf.float_ranges, rf.assess_risk):
        assert rf.solve_many(projects, solver=solver, seed=0) == list(map(solver, projects))
