"""Links, whole people, trades, pins and deadlines, against enumeration and by hand."""

import dataclasses
import datetime
import math
from functools import cache

import numpy as np
import pytest

import robustfast as rf
from robustfast._core.budget import Budget
from robustfast.workforce import _linked_auto, _solve
from robustfast.workforce._linked_incumbent import LinkedIncumbent
from testbed import instances
from testbed.enumeration.schedules import lowest_cost
from testbed.soak.linked import drawn


@cache
def cases():
    randoms = map(np.random.default_rng, range(400))
    return [drawn(own, lambda count, own=own: own.integers(1, 8, count), 7) for own in randoms]


def feasible():
    return [(rf.Jobs(**given), least) for given, least in cases() if least < math.inf]


def test_just_the_rules_that_allow_no_schedule_are_refused():
    impossible = [given for given, least in cases() if least == math.inf]
    assert min(len(impossible), len(feasible())) > 50
    for given in impossible:
        with pytest.raises(rf.InputError, match=r"job \d"):
            rf.Jobs(**given)


def test_auto_proves_the_least_cost():
    for jobs, least in feasible():
        schedule = rf.level_workforce(jobs)
        assert (schedule.cost, schedule.optimal) == (pytest.approx(least), True)
        assert rf.workforce_lower_bound(jobs, "best").value <= least * (1 + 1e-9)
        rf.verify(jobs, schedule)


def alone(kind, best, steps):
    """One search, with no bound from outside."""
    search = (
        kind(best) if kind is _linked_auto._Learner else kind(best, Budget(None, 0, None, 1), 0)
    )
    while steps > 0 and not best.settled:
        steps -= search.advance(100_000) or steps
        search.hand_over()
    return best


def test_each_search_finds_the_least_cost_on_its_own():
    found = []
    for jobs, least in feasible():
        best = alone(_linked_auto._Learner, LinkedIncumbent(jobs), math.inf)
        assert (best.cost, best.proved_bound()) == pytest.approx((least, least))
        found.append(alone(_linked_auto._Annealer, LinkedIncumbent(jobs), 1e6).cost / (least or 1))
    assert np.mean(np.array(found) < 1 + 1e-9) > 0.97


def test_cp_sat_on_its_own_agrees_with_enumeration(monkeypatch):
    monkeypatch.setattr(_solve, "solve_linked", lambda *_: None)
    for jobs, least in feasible()[:80]:
        schedule = rf.level_workforce(jobs, "cp-sat")
        assert (schedule.cost, schedule.optimal) == (pytest.approx(least), True)
        rf.verify(jobs, schedule)


def test_cp_sat_takes_jobs_without_rules(monkeypatch):
    problems = [rf.generate.jobs(6, 9, 6, seed) for seed in range(15)]
    peaks = [rf.level_workforce(jobs).peak for jobs in problems]
    monkeypatch.setattr(_solve, "solve_auto", lambda *_: None)
    for jobs, peak in zip(problems, peaks, strict=True):
        schedule = rf.level_workforce(jobs, "cp-sat")
        assert (schedule.peak, schedule.optimal) == (pytest.approx(peak), True)
        rf.verify(jobs, schedule)


@pytest.mark.parametrize("seed", range(6))
def test_a_search_that_must_forget_agrees_with_cp_sat(monkeypatch, seed):
    monkeypatch.setattr("robustfast_kernels.workforce.learning.clauses.MOST_CLAUSES", 60)
    jobs = instances.linked_jobs(16, 1.3, seed=seed)
    best = alone(_linked_auto._Learner, LinkedIncumbent(jobs), 3e8)
    monkeypatch.setattr(_solve, "solve_linked", lambda *_: None)
    assert best.proved_bound() <= rf.level_workforce(jobs, "cp-sat").cost == best.cost


def test_crews_keep_within_their_limits():
    for seed in range(60):
        random = np.random.default_rng(seed)
        work, whole = random.integers(6, 13, 3).tolist(), bool(seed % 2)
        jobs = rf.Jobs(work, 0, 6, min_crew=2, max_crew=4, whole_people=whole)
        rules = [[]] * 3, whole, [1], [[0] * 7], [None] * 3, [(2, 4)] * 3
        assert rf.level_workforce(jobs).cost == pytest.approx(
            lowest_cost([work], [(0, 6, 1, 7)] * 3, *rules)
        )


def test_a_least_crew_comes_even_for_too_little_work():
    schedule = rf.level_workforce(rf.Jobs([4, 1], 1, 9, crew=[3, None], min_crew=[None, 2]))
    assert (schedule.duration.tolist(), schedule.crew.tolist()) == ([2, 1], [3, 2])


def test_the_deadline_defaults_to_the_earliest_finish():
    given = {"crew": [1, 1, 1], "duration": [2, 3, 2], "predecessors": [[], ["0 FS+1"], []]}
    assert rf.Jobs(**given).due.tolist() == [6] * 3
    assert [rf.level_workforce(rf.Jobs(**given, deadline=day)).peak for day in (6, 7)] == [2, 1]


def test_no_job_is_put_off_without_a_reason():
    schedule = rf.level_workforce(
        rf.Jobs(crew=[4, 4, 1], duration=[2, 2, 1], deadline=30, whole_people=True)
    )
    assert (schedule.peak, schedule.peak_before) == (4, 9)
    assert sorted((schedule.start + schedule.duration).tolist())[-1] == 6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"predecessors": [["C"], ["A"], ["B SS"]]}, 'cycle: "A" -> "B" -> "C" -> "A"'),
        (
            {"deadline": 5},
            'job "C": the links "A" -> "B" -> "C" do not let it finish before 6, but .* by 5',
        ),
        ({"pinned": {"B": 2}}, '"A" -> "B" do not let it start before 3, but it is pinned to 2'),
        ({"predecessors": [[], ["Z"], []]}, 'job "B": the predecessor "Z" is no known job'),
        ({"max_crew": 1}, 'job "A": a crew of 1 cannot do 4 man-days in 2 days'),
        ({"min_crew": 3, "max_crew": 2}, "no crew is at least 3, at most 2"),
        ({"trade_costs": {"Welders": 2}}, 'unknown trade "Welders"'),
        ({"work": {"Fitters": [1, np.nan, 1]}}, 'job "B": work of Fitters is nan'),
        ({"work": {"Fitters": [1, 1, 1]}, "base_load": 2}, "one for each trade"),
        ({"deadline": datetime.date(2027, 1, 1)}, "is a date, but the jobs have day numbers"),
        ({"predecessors": [[], ["A FS+1e30"], []]}, "past the limit of 10,000 days"),
        ({"duration": 0}, "must be 1 or more"),
    ],
)
def test_impossible_rules_name_the_jobs(change, message):
    given = {
        "work": [4, 2, 2],
        "duration": 2,
        "predecessors": [[], ["A"], ["B"]],
        "names": list("ABC"),
    }
    with pytest.raises(rf.InputError, match=message):
        rf.Jobs(**given | change)


@pytest.mark.parametrize("method", ["lfj", "milp"])
def test_the_papers_methods_refuse_the_rules_by_name(method):
    jobs = rf.Jobs([1, 1], 1, 5, predecessors=[[], [0]], whole_people=True)
    with pytest.raises(rf.InputError, match=f'"{method}" cannot take links, whole people'):
        rf.level_workforce(jobs, method)


def test_verify_sees_a_broken_link_and_a_moved_pin():
    given = {"crew": [1, 1], "duration": 1, "deadline": 4}
    free = rf.level_workforce(rf.Jobs(**given, pinned=[3, 1]))
    for rules, message in (
        ({"predecessors": [[], [0]]}, "breaks its link 0 FS"),
        ({"pinned": [2, None]}, "pinned"),
    ):
        with pytest.raises(rf.VerificationError, match=message):
            rf.verify(rf.Jobs(**given, **rules), free)


def test_the_head_count_can_be_proved_where_the_peak_is_not():
    schedule = rf.level_workforce(rf.generate.jobs(100, 20))
    assert (schedule.optimal, schedule.people_bound) == (False, schedule.people)


def test_a_result_that_was_saved_without_the_new_fields_still_verifies():
    jobs = rf.generate.jobs(10, 5)
    lacking = dict.fromkeys(("cost", "people_bound", "peak_before", "start_before"))
    rf.verify(jobs, dataclasses.replace(rf.level_workforce(jobs), **lacking))


def test_a_large_network_gets_one_valid_schedule_for_one_seed():
    jobs = instances.linked_jobs(400)
    schedule = rf.level_workforce(jobs)
    assert schedule == rf.level_workforce(jobs)
    assert schedule.cost < 1.1 * schedule.lower_bound
    rf.verify(jobs, schedule)


@pytest.mark.parametrize(
    "given", [{"work": []}, {"work": [0], "duration": 0}, {"work": {"A": [0]}}]
)
def test_jobs_that_need_no_one(given):
    jobs = rf.Jobs(**given, whole_people=True)
    schedule = rf.level_workforce(jobs)
    assert (schedule.cost, schedule.optimal) == (0, True)
    rf.verify(jobs, schedule)
