"""No pauses, floors, summaries, ties and dates, each against a plain scheduler or by hand."""

import dataclasses
import datetime

import pytest

import robustfast as rf
from testbed.enumeration.projects import regrets_and_lengths
from tests.projects.cases import drawn, project_of


@pytest.mark.parametrize("pauses", [True, False])
def test_the_chain_matches_a_scheduler_run_on_every_extreme_scenario(pauses):
    for links, lower, upper, floors in map(drawn, range(250)):
        project = project_of(links, lower, upper, floors, pauses)
        regrets, lengths = regrets_and_lengths(links, lower, upper, pauses, floors)
        chain = rf.robust_critical_path(project)
        assert chain.regret == min(regrets.values()) == regrets[tuple(chain.activities)]
        assert chain.project_range[0] <= min(lengths.values())
        assert chain.project_range[1] == max(lengths.values())
        rf.verify(project, chain)


def test_without_pauses_a_finish_link_moves_the_start_and_what_follows_it():
    arguments = list("ABC"), [[], ["A FF"], ["B SS"]], [10, 2, 5], [10, 2, 5]
    assert rf.robust_critical_path(rf.Project(*arguments)).project_range == (10, 10)
    chain = rf.robust_critical_path(rf.Project(*arguments, pauses=False))
    assert (chain.project_range, chain.activities, chain.notes) == ((13, 13), list("ABC"), [])


def test_ties_are_the_other_whole_chains_of_least_regret():
    found = 0
    for links, lower, upper, _ in (drawn(seed, ["FS"]) for seed in range(300)):
        project = project_of(links, lower, upper, None)
        chain = rf.robust_critical_path(project)
        ties, linked = rf.tied_chains(project, chain), {k for own in links for k, _, _ in own}
        regrets = regrets_and_lengths(links, lower, upper, True)[0]
        whole = {key for key in regrets if not links[key[0]] and key[-1] not in linked}
        expected = {key for key in whole if regrets[key] == chain.regret}
        assert ties.complete
        assert sorted(map(tuple, [chain.activities, *ties.chains])) == sorted(expected)
        rf.verify(project, ties)
        found += len(ties.chains)
    assert found > 20


def test_many_ties_stop_at_the_limit():
    project = rf.Project(range(9), [[]] * 9, [1] * 9, [2] * 9)
    ties = rf.tied_chains(project, rf.robust_critical_path(project), limit=3)
    assert (len(ties.chains), ties.complete) == (3, False)
    for wrong in {"regret": 0.5}, {"chains": [[1]] * 3}, {"counted": [[True, True]] * 3}:
        with pytest.raises(rf.VerificationError):
            rf.verify(project, dataclasses.replace(ties, **wrong))


def test_a_link_between_summaries_holds_for_all_their_members():
    summaries = {
        "first": rf.Summary(["A", "inner"]),
        "inner": rf.Summary(["B"]),
        "second": rf.Summary(["C", "D"], ["first FS+1"]),
    }
    ranges = [1, 2, 3, 4], [6, 3, 9, 5]
    grouped = rf.Project(list("ABCD"), [[]] * 4, *ranges, summaries=summaries)
    flat = rf.Project(list("ABCD"), [[], [], *[["A FS+1", "B FS+1"]] * 2], *ranges)
    one, other = map(rf.robust_critical_path, (grouped, flat))
    assert (one.activities, one.regret) == (other.activities, other.regret)
    assert one.project_range == other.project_range == (7, 16)


def test_a_link_between_a_summary_and_its_own_member_is_refused():
    with pytest.raises(rf.InputError, match='"all"'):
        rf.Project(["A"], [["all"]], [1], [2], summaries={"all": rf.Summary(["A"])})


def test_a_timeline_agrees_with_counting_the_working_hours_one_by_one():
    start, holiday = datetime.datetime(2027, 3, 3, 10), datetime.date(2027, 3, 9)
    saturday = datetime.date(2027, 3, 13)
    timeline = rf.Timeline(
        start, rf.Calendar("Mon-Fri", [holiday]), shifts={4: [(480, 720)], saturday: [(540, 660)]}
    )
    worked = 0
    for now in (start + datetime.timedelta(hours=k) for k in range(24 * 30)):
        usual = [[8, 9, 10, 11, 13, 14, 15, 16]] * 4 + [[8, 9, 10, 11], [], []]
        hours = {holiday: [], saturday: [9, 10]}.get(now.date(), usual[now.weekday()])
        assert timeline.days_until(now) == worked / 8
        if now.hour in hours:
            assert timeline.moment_after(worked / 8, starting=True) == now
            worked += 1
            assert timeline.moment_after(worked / 8) == now + datetime.timedelta(hours=1)
    assert timeline.moment_after(1e9) is None
