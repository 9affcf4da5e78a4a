from functools import cache

import numpy as np
import pytest
from pytest import approx

import robustfast as rf
from robustfast.workforce import _auto, _bounds
from testbed.enumeration.schedules import lowest_peak, placements
from testbed.papers import chang_paper
from tests.reference import schedules

METHODS = ["auto", "lfj", "milp"]
BOUNDS = ["interval", "lp", "tallest", "best"]


def random_jobs(seed, most_jobs, most_days):
    """Ties, idle jobs, fractions, base loads and days that start anywhere."""
    random = np.random.default_rng(seed)
    drawn = rf.generate.jobs(
        int(random.integers(1, most_jobs + 1)), 4, int(random.integers(1, most_days + 1)), seed
    )
    work = [drawn.work - 1, drawn.work, random.uniform(0, 50, len(drawn))][seed % 3]
    base = random.integers(0, 4, len(drawn.days)) if seed % 4 == 0 else None
    shift = random.choice([0, -50, 20_000])
    limits = (drawn.min_duration, drawn.max_duration) if seed % 5 else ()
    return rf.Jobs(work, drawn.release + shift, drawn.due + shift, *limits, base_load=base)


@cache
def tiny(seed):
    jobs = random_jobs(seed, 5, 6)
    return jobs, lowest_peak(jobs)


def assert_feasible(jobs, schedule):
    load = jobs.base_load.copy()
    for job, (start, duration) in enumerate(zip(schedule.start, schedule.duration, strict=True)):
        assert jobs.release[job] <= start <= jobs.due[job] - duration + 1
        assert jobs.min_duration[job] <= duration <= jobs.max_duration[job]
        load[start - jobs.days[0] :][:duration] += jobs.work[job] / duration
    assert schedule.load == approx(load)
    assert schedule.peak == approx(load.max())
    rf.verify(jobs, schedule)


@pytest.mark.parametrize("method", METHODS)
def test_schedules_are_feasible_and_bounds_hold(method):
    for seed in range(100 if method == "milp" else 400):
        jobs, optimum = tiny(seed)
        schedule = rf.level_workforce(jobs, method)
        assert_feasible(jobs, schedule)
        assert schedule.lower_bound - 1e-9 <= optimum <= schedule.peak + 1e-9
        assert schedule.optimal or method == "lfj"


def test_branch_and_bound_alone_finds_the_optimum(monkeypatch):
    monkeypatch.setattr(_auto._Annealer, "advance", lambda *_: 0)
    for seed in range(400):
        jobs, optimum = tiny(seed)
        schedule = rf.level_workforce(jobs)
        assert (schedule.peak, schedule.optimal) == (approx(optimum), True)
    for seed in range(12):
        jobs = rf.generate.jobs(9, 20, 15, seed)
        assert rf.level_workforce(jobs).peak == approx(rf.level_workforce(jobs, "milp").peak)


def test_the_bound_from_a_few_jobs_is_never_above_the_optimum(monkeypatch):
    monkeypatch.setattr(_auto._Annealer, "advance", lambda *_: 0)
    monkeypatch.setattr(_auto, "_SMALL", 0)
    monkeypatch.setattr(_auto, "_MOST_LARGEST", 2)
    strongest = set()
    for seed in range(400):
        jobs, optimum = tiny(seed)
        bottleneck = rf.level_workforce(jobs).bottleneck
        assert bottleneck.value <= optimum + 1e-9
        strongest.add(bottleneck.method)
    assert "search" in strongest


@pytest.mark.parametrize("method", BOUNDS)
def test_no_bound_is_above_the_optimum(method):
    for seed in range(400):
        jobs, optimum = tiny(seed)
        assert rf.workforce_lower_bound(jobs, method).value <= optimum + 1e-9


@pytest.mark.parametrize("one_day_at_a_time", [False, True])
def test_the_interval_bound_equals_the_papers_loop(monkeypatch, one_day_at_a_time):
    if one_day_at_a_time:
        monkeypatch.setattr(_bounds, "SLICE", 0)
    for seed in range(300):
        jobs = random_jobs(seed, 15, 25)
        bound = rf.workforce_lower_bound(jobs)
        assert bound.value == approx(chang_paper.interval_bound(*chang_paper.arguments(jobs)))
        inside = (jobs.days >= bound.first_day) & (jobs.days <= bound.last_day)
        forced = [own[:, inside].mean(axis=1).min() for own in placements(jobs)]
        assert bound.value == approx(sum(forced) + jobs.base_load[inside].mean())
        assert bound.shares == approx(np.array(forced)[bound.jobs])


def test_the_bounds_against_both_relaxations():
    for seed in range(80):
        jobs = random_jobs(seed, 40, 30)
        interval, lp, tallest, best = (rf.workforce_lower_bound(jobs, m).value for m in BOUNDS)
        assert interval >= schedules.paper_relaxation(jobs) - 1e-7
        assert lp == approx(schedules.placement_relaxation(jobs), rel=1e-7)
        assert best == approx(max(lp, tallest))


def test_lfj_equals_the_transcription():
    for seed in range(200):
        jobs = random_jobs(seed, 20, 45)
        start, duration, _ = chang_paper.least_flexible_first(*chang_paper.arguments(jobs))
        schedule = rf.level_workforce(jobs, "lfj")
        assert (schedule.start - jobs.days[0]).tolist() == start.tolist()
        assert schedule.duration.tolist() == duration.tolist()


@pytest.mark.parametrize(("count", "horizon"), [(300, 30), (800, 500)])
def test_auto_improves_on_lfj_and_one_seed_gives_one_schedule(count, horizon):
    jobs, seen = rf.generate.jobs(count, 20, horizon), []
    schedule = rf.level_workforce(jobs, progress=lambda *now: seen.append(now))
    assert_feasible(jobs, schedule)
    assert schedule.peak < rf.level_workforce(jobs, "lfj").peak
    assert schedule == rf.level_workforce(jobs)
    assert len(seen) > 2
    assert all(bound <= schedule.peak <= peak for peak, bound in seen)


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_figure_2(method):
    jobs = rf.Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], [2, 1, 1], [6, 3, 2])
    schedule = rf.level_workforce(jobs, method)
    assert (schedule.peak, schedule.people, schedule.optimal) == (3, 3, True)
    assert schedule.bottleneck.jobs.tolist() == [2]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("jobs", [rf.Jobs([], [], []), rf.Jobs([0, 0], [1, 2], [5, 2])])
def test_no_work_needs_no_one(method, jobs):
    schedule = rf.level_workforce(jobs, method)
    assert (schedule.peak, schedule.people, schedule.optimal) == (0, 0, True)
    assert [rf.workforce_lower_bound(jobs, bound).value for bound in BOUNDS] == [0] * 4
    rf.verify(jobs, schedule)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("scale", [1e-200, 1e90])
def test_the_unit_of_work_does_not_matter(method, scale):
    for seed in range(1, 40, 4):
        jobs, optimum = tiny(seed)
        window = jobs.release, jobs.due, jobs.min_duration, jobs.max_duration
        schedule = rf.level_workforce(rf.Jobs(jobs.work * scale, *window), method)
        assert (schedule.peak / scale, schedule.optimal) == (approx(optimum), True)


def test_each_trade_is_levelled_on_its_own():
    jobs = rf.Jobs([4, 2, 3], [1, 1, 3], [2, 2, 4], trades=["fitter", "welder", "welder"])
    schedule = rf.level_workforce(jobs)
    assert {trade: own.peak for trade, own in schedule.trades.items()} == {
        "fitter": 2,
        "welder": 1.5,
    }
    assert (schedule.peak, schedule.people, schedule.optimal) == (3.5, 4, True)
    assert rf.workforce_lower_bound(jobs).value == 3.5
    rf.verify(jobs, schedule)


def test_the_milp_refuses_a_model_that_would_not_fit():
    with pytest.raises(rf.InputError, match="past the limit"):
        rf.level_workforce(rf.Jobs([1] * 50, [1] * 50, [365] * 50), "milp")
