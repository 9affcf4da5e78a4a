import dataclasses
from datetime import date

import numpy as np
import pandas as pd
import pytest

import robustfast as rf

JOBS = {"work": [6, 4], "release": [1, 3], "due": [6, 6], "names": ["Fan", "Pump 3"]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"work": [6, -4]}, 'job "Pump 3": work is -4'),
        ({"work": [np.inf, 4], "names": None}, "job 0: work is inf"),
        ({"due": [6, 2]}, 'job "Pump 3": due is 2, before release, 3'),
        (
            {"min_duration": [1, 5]},
            r'"Pump 3": min_duration is 5 days, but the window 3\.\.6 has only 4',
        ),
        ({"min_duration": 3, "max_duration": [3, 2]}, '"Pump 3": .*max_duration is 2'),
        ({"min_duration": [0, 1]}, '"Fan": min_duration is 0'),
        ({"release": [1.5, 3]}, '"Fan": release is 1.5, but must be in whole days'),
        ({"max_duration": [2, 2.5]}, "whole days"),
        ({"due": [6, 10_001]}, '"Pump 3": .*limit of 10,000 days'),
        ({"due": [6, 1e30]}, '"Pump 3"'),
        ({"due": [6]}, "due has 1"),
        ({"names": ["Fan", "Fan"]}, "repeated"),
        ({"base_load": [1, 2]}, "needs 6"),
        ({"base_load": {4: -1}}, "day 4: base_load is -1"),
        ({"trades": ["fitter", None]}, '"Pump 3": the trade is missing'),
        ({"release": [date(2027, 1, 1), 3]}, "must be a date"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(rf.InputError, match=message):
        rf.Jobs(**JOBS | change)


def test_missing_limits_are_the_window_and_long_ones_are_clipped():
    jobs = rf.Jobs(**JOBS, min_duration=[None, 2], max_duration=[99, np.nan])
    assert (jobs.min_duration.tolist(), jobs.max_duration.tolist()) == ([1, 2], [6, 4])


def test_jobs_keep_off_days_with_a_base_load():
    schedule = rf.level_workforce(
        rf.Jobs([4], [20_000], [20_003], base_load={20_000: 2, 20_003: 2})
    )
    assert (schedule.start.tolist(), schedule.load.tolist()) == ([20_001], [2, 2, 2, 2])


@pytest.mark.parametrize("year", [2027, 1965])  # in both, 26 March is a Friday
def test_dates_skip_weekends_and_holidays(year):
    frame = pd.DataFrame(
        {
            "job": ["Fan"],
            "work": [6],
            "release": pd.to_datetime([f"{year}-03-25"]),
            "due": pd.to_datetime([f"{year}-04-03"]),
        }
    )
    jobs = rf.Jobs.from_frame(frame, calendar=rf.Calendar("Mon-Fri", [f"{year}-03-29"]))
    schedule = rf.level_workforce(jobs)
    assert [day.day for day in schedule.dates.tolist()] == [25, 26, 30, 31, 1, 2]
    assert schedule.to_dict()["end_date"] == [f"{year}-04-02"]
    assert schedule.to_frame()["crew"].tolist() == [1]


def test_a_window_of_days_off_and_a_bad_week_are_refused():
    with pytest.raises(rf.InputError, match="has no working day"):
        rf.Jobs([1], [date(2027, 3, 27)], [date(2027, 3, 28)], calendar=rf.Calendar("Mon-Fri"))
    with pytest.raises(rf.InputError, match="workdays"):
        rf.Calendar("weekdays")


@pytest.mark.parametrize(
    "change",
    [
        {"peak": 1.0},
        {"people": 9},
        {"start": np.array([0, 3])},
        {"duration": np.array([7, 1])},
        {"load": np.zeros(6)},
        {"crew": np.zeros(2)},
        {"lower_bound": 9.0},
    ],
)
def test_verify_finds_each_lie(change):
    jobs = rf.Jobs(**JOBS)
    with pytest.raises(rf.VerificationError):
        rf.verify(jobs, dataclasses.replace(rf.level_workforce(jobs), **change))


def test_verify_refuses_a_result_of_another_kind():
    with pytest.raises(rf.VerificationError, match="Expected a Schedule"):
        rf.verify(rf.Jobs(**JOBS), rf.consolidate_orders(rf.OrderBook([1], [])))
