"""Ctrl-C ends a search that has no end in sight, and keeps its answer. The benchmarks time it."""

import os
import signal
import threading

import pytest

import robustfast as rf
from testbed import instances

SEARCHES = {
    "sweep": lambda **options: (
        g := instances.weighted(instances.grid(80), "wide"),
        lambda: rf.minmax_regret_path(g, method="exact", **options),
    ),
    "cycles": lambda **options: (
        g := instances.streets(100),
        lambda: rf.minmax_regret_path(g, "min", "exact", **options),
    ),
    "orders": lambda **options: (
        b := instances.sparse_book(1000, 100, 4),
        lambda: rf.consolidate_orders(b, time_limit=60, **options),
    ),
    "jobs": lambda **options: (
        j := rf.generate.jobs(300, 20),
        lambda: rf.level_workforce(j, time_limit=60, **options),
    ),
}


class CtrlC:
    """A progress callback that has another thread send SIGINT, and counts the reports after."""

    def __init__(self):
        self.reports, self.sent = 0, None

    def __call__(self, value, bound):
        self.reports += 1
        if self.reports == 12:
            self.sent = self.reports
            sender = threading.Thread(target=os.kill, args=[os.getpid(), signal.SIGINT])
            sender.start()
            sender.join()


@pytest.mark.parametrize("search", SEARCHES)
def test_ctrl_c_stops_within_a_slice_and_keeps_the_best_answer(search):
    ctrl_c = CtrlC()
    problem, solve = SEARCHES[search](progress=ctrl_c)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve()
    assert ctrl_c.reports - ctrl_c.sent <= 4
    assert (caught.value.result.interrupted, caught.value.result.optimal) == (True, False)
    rf.verify(problem, caught.value.result)


def test_ctrl_c_reaches_the_threads_of_solve_many():
    problems = [rf.generate.jobs(300, 20, seed=seed) for seed in range(6)]
    with pytest.raises(rf.Interrupted) as caught:
        rf.solve_many(problems, workers=1, time_limit=60, progress=CtrlC())
    first, *others = caught.value.result
    assert first.interrupted
    assert others == [None] * 5
