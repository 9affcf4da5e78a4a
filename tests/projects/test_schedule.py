"""Times, floats and tied chains, against a plain scheduler and the floats that files store."""

import datetime
import json
import pickle

import numpy as np
import pytest

import robustfast as rf
from testbed.enumeration.projects import longest_chains, schedule, total_floats
from tests.projects.cases import drawn, project_of


def free_floats(links, times):
    length = max(own["F"] for own in times)
    free = [length - own["F"] for own in times]
    for later, own in enumerate(links):
        for earlier, kind, lag in own:
            slack = times[later][kind[1]] - lag - times[earlier][kind[0]]
            free[earlier] = min(free[earlier], slack)
    return free


@pytest.mark.parametrize("pauses", [True, False])
def test_times_and_floats_match_a_scheduler(pauses):
    for links, lower, upper, floors in map(drawn, range(300)):
        project = project_of(links, lower, upper, floors, pauses)
        plan, times = rf.schedule_project(project, "upper"), schedule(links, upper, pauses, floors)
        assert plan.early_start.tolist() == [own["S"] for own in times]
        assert plan.early_finish.tolist() == [own["F"] for own in times]
        assert plan.total_float.tolist() == total_floats(links, upper, pauses, floors)
        assert plan.free_float.tolist() == free_floats(links, times)
        slips = plan.late_start - plan.early_start, plan.late_finish - plan.early_finish
        assert np.minimum(*slips).tolist() == plan.total_float.tolist()
        assert pauses or (plan.late_finish - plan.late_start).tolist() == upper
        rf.verify(project, plan)


@pytest.mark.parametrize("pauses", [True, False])
def test_every_longest_chain_is_listed_once_or_lies_within_one_that_is(pauses):
    for links, lower, upper, floors in map(drawn, range(300)):
        plan = rf.schedule_project(project_of(links, lower, upper, floors, pauses), "lower")
        length, lengths = longest_chains(links, lower, pauses, floors)
        longest = {chain for chain, own in lengths.items() if own == length}
        listed = list(map(tuple, plan.chains(10**6)))
        assert len(set(listed)) == len(listed) == plan.chain_count
        assert set(listed) <= longest
        for chain in longest:  # a chain that is only extended by steps of no length
            assert any(str(chain)[1:-1].rstrip(",") in str(own) for own in listed)


def test_two_links_between_the_same_activities_make_one_chain():
    plan = rf.schedule_project(rf.Project("A B".split(), [[], ["A SS", "A FF"]], [2, 2], [2, 2]))
    assert (plan.chain_count, plan.chains()) == (1, [["A", "B"]])


@pytest.mark.parametrize(("pairs", "count"), [(70, 2**70), (400, 10**100)])
def test_exponentially_many_chains_are_counted_and_listed_up_to_a_limit(pairs, count):
    links = [[2 * (k // 2) - 2, 2 * (k // 2) - 1] * (k > 1) for k in range(2 * pairs)]
    durations = [0.1] * (2 * pairs)
    plan = rf.schedule_project(rf.Project(range(2 * pairs), links, durations, durations))
    assert json.loads(json.dumps(plan.to_dict()))["chain_count"] == count
    assert [len(chain) for chain in pickle.loads(pickle.dumps(plan)).chains(3)] == [pairs] * 3


def test_decimals_that_tie_leave_no_float():
    durations = [0.1, 0.2, 0.3]
    plan = rf.schedule_project(rf.Project("A B C".split(), [[], ["A"], []], durations, durations))
    assert (plan.total_float.tolist(), plan.chain_count) == ([0, 0, 0], 2)


def test_floats_pass_through_summaries():
    summaries = {"S": rf.Summary(["A", "B"]), "T": rf.Summary(["C", "D"], ["S"])}
    durations = [5, 2, 1, 1, 8]
    links = [[], [], ["E"], ["E"], []]
    project = rf.Project("A B C D E".split(), links, durations, durations, summaries=summaries)
    plan = rf.schedule_project(project)
    assert plan.free_float.tolist() == plan.total_float.tolist() == [3, 6, 0, 0, 0]
    assert rf.schedule_project(project, [8, 8, 1, 1, 0]).chains() == [
        list(chain) for chain in ("AC", "AD", "BC", "BD")
    ]


def test_an_activity_may_span_another():
    project = rf.Project("A B".split(), [["B FF"], ["A SS"]], [1, 5], [1, 5])
    assert rf.schedule_project(project).chains() == [["A", "B", "A"]]


def test_dates_skip_the_weekend_and_a_milestone_stays_with_its_predecessor():
    timeline, durations = rf.Timeline(datetime.date(2027, 3, 1)), [5, 0, 1]
    project = rf.Project(
        "A M B".split(), [[], ["A"], ["M"]], durations, durations, timeline=timeline
    )
    dates = rf.schedule_project(project).dates
    assert [f"{moment:%d %H}" for moment in dates["early_start"]] == ["01 08", "05 17", "08 08"]
    assert [f"{moment:%d %H}" for moment in dates["late_finish"]] == ["05 17", "05 17", "08 17"]


@pytest.mark.parametrize(
    ("durations", "message"),
    [("mean", "one of: likely"), ([1], "same length"), ([1, np.nan], '"B"'), ([-1, 1], "negative")],
)
def test_bad_durations_are_refused(durations, message):
    with pytest.raises(rf.InputError, match=message):
        rf.schedule_project(rf.Project("A B".split(), [[], []], [1, 1], [2, 2]), durations)
