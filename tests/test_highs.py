"""HiGHS may be wrong, crash or hang. None of that reaches a caller."""

import subprocess
import sys
from typing import get_args

import pytest

import robustfast as rf
from robustfast._core import highs
from robustfast._core.result import is_sound
from robustfast.paths import PathMethod
from robustfast.paths._incumbent import Incumbent
from robustfast.workforce import _incumbent
from tests.conftest import CASES

FOLDER = CASES / "solvers"


def awkward():
    """Each problem on which HiGHS has claimed a false proof, its solver, and its optimum."""
    book = rf.read_orders(FOLDER / "close-orders.csv", FOLDER / "close-pairs.csv", 100_000)
    return [
        (book, rf.consolidate_orders, "count", 13),
        (rf.read_jobs(FOLDER / "close-jobs.csv"), rf.level_workforce, "peak", 3.000004),
        (rf.read_graph(FOLDER / "close-paths.csv"), rf.minmax_regret_path, "regret", 100_000_007),
    ]


@pytest.fixture
def stand_in(monkeypatch):
    """Have this code run in place of HiGHS's process."""

    def use(code):
        real = subprocess.Popen
        monkeypatch.setattr(highs, "_idle", [])
        monkeypatch.setattr(
            subprocess, "Popen", lambda _, **options: real([sys.executable, "-c", code], **options)
        )

    return use


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_near_ties_get_the_true_optimum(method):
    for problem, solve, field, optimum in awkward():
        result = solve(problem, method=method)
        assert getattr(result, field) == pytest.approx(optimum, rel=1e-12)
        assert result.optimal


def test_the_input_that_crashes_highs_is_answered():
    path = rf.minmax_regret_path(rf.read_graph(FOLDER / "near-ties.csv"), method="milp")
    assert path.regret == pytest.approx(4.000004e-07, rel=1e-8, abs=0)


def test_the_input_that_hangs_highs_is_answered():
    graph = rf.read_graph(FOLDER / "large-weights.csv")
    path = rf.minmax_regret_path(graph, method="milp", time_limit=1)
    assert path.lower_bound <= rf.minmax_regret_path(graph).regret <= path.regret


def test_only_milp_starts_highs(monkeypatch):
    monkeypatch.setattr(highs, "_take_process", lambda: pytest.fail("HiGHS was called."))
    problems = [problem for problem, *_ in awkward()]
    books = [rf.generate.order_book(20, 60, 0.2, seed=seed) for seed in range(10)]
    assert all(result.optimal for result in rf.solve_many(problems + books, workers=1))
    for method in set(get_args(PathMethod)) - {"milp"}:
        rf.minmax_regret_path(problems[2], method=method)
    with pytest.raises(pytest.fail.Exception):
        rf.minmax_regret_path(problems[2], method="milp")


def test_a_crash_gives_the_answer_of_our_own_search(stand_in, caplog):
    stand_in("import os; os.abort()")
    for problem, solve, field, optimum in awkward():
        assert getattr(solve(problem, method="milp"), field) == pytest.approx(optimum, rel=1e-12)
    assert caplog.text.count("HiGHS crashed") == 3


def test_a_hang_ends_at_the_time_limit(stand_in):
    stand_in("import sys; sys.stdin.buffer.read()")
    for problem, solve, *_ in awkward():
        rf.verify(problem, solve(problem, method="milp", time_limit=0.2))


@pytest.mark.parametrize("claim", [-1e12, 0.0, 1e12])
def test_a_false_claim_is_no_proof(monkeypatch, claim):
    """Whatever HiGHS says that it has proved, the bound stays true."""
    monkeypatch.setattr(highs, "_outcome", lambda *_: highs.Outcome(None, claim, "solved", 0.0))
    for problem, solve, field, optimum in awkward():
        result = solve(problem, method="milp")
        assert getattr(result, field) == pytest.approx(optimum, rel=1e-12)
        rf.verify(problem, result)


def test_a_bound_beyond_its_value_warns_unless_it_is_rounding():
    assert is_sound(1.0, 1.0 - 1e-12)
    assert is_sound(1e-3, 0.0, rounding=1e-2)
    with pytest.warns(RuntimeWarning, match="This is a bug"):
        assert not is_sound(1.0 + 1e-6, 1.0)


def test_a_false_bound_on_the_crew_is_discarded(monkeypatch):
    honest = _incumbent.tallest_bound
    monkeypatch.setattr(_incumbent, "tallest_bound", lambda w: honest(w)._replace(value=1e6))
    with pytest.warns(RuntimeWarning, match="This is a bug"):
        assert not rf.level_workforce(rf.generate.jobs(30, 20), "lfj").optimal


def test_a_false_bound_on_the_regret_is_discarded(monkeypatch):
    monkeypatch.setattr(Incumbent, "raise_bound", lambda self, _: setattr(self, "bound", 1e6))
    with pytest.warns(RuntimeWarning, match="This is a bug"):
        assert not rf.minmax_regret_path(
            rf.generate.layered_graph(30, 4, d=0.9), method="kang"
        ).optimal
