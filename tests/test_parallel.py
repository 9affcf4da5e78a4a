import json
import multiprocessing
import threading
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster

import robustfast as rf
from robustfast.cli._main import cli
from testbed import instances
from tests.conftest import EXAMPLES


@pytest.fixture(scope="module")
def solved():
    """A mix of problems, and their results one by one."""
    pairs = [
        (rf.read_project(EXAMPLES / "house.csv"), rf.robust_critical_path),
        (rf.read_product(EXAMPLES / "ball-bearing.toml"), rf.plan_disassembly),
        (rf.read_jobs(EXAMPLES / "shutdown-trades.csv", workdays="Mon-Fri"), rf.level_workforce),
        (instances.weighted(instances.grid(20), "wide"), rf.minmax_regret_path),
    ]
    for seed in range(12):
        pairs += [
            (rf.generate.layered_graph(20, 5, seed=seed), rf.minmax_regret_path),
            (rf.generate.order_book(50, 100, 0.3, seed=seed), rf.consolidate_orders),
            (rf.generate.jobs(8, 20, seed=seed), rf.level_workforce),
        ]
    return [problem for problem, _ in pairs], [solve(problem, seed=5) for problem, solve in pairs]


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster:
        yield cluster


@pytest.mark.parametrize("workers", [None, 1, 5])
def test_threads_give_the_one_by_one_results_in_order(solved, workers):
    problems, results = solved
    assert rf.solve_many(iter(problems), workers=workers, seed=5) == results


@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_processes_do_too_even_after_a_fork(solved, start):
    problems, results = solved
    milp = rf.minmax_regret_path(problems[0]._events.graph, method="milp")
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert rf.solve_many(problems, pool, seed=5) == results
        assert rf.solve_many([problems[0]._events.graph], pool, method="milp") == [milp]


def test_several_threads_can_share_the_same_problems(solved):
    problems, results = solved
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: rf.solve_many(problems, seed=5), range(4))) == [results] * 4


def test_small_problems_go_in_chunks():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Counting(2) as pool:
        assert len(rf.solve_many([rf.OrderBook([1], [])] * 1000, pool, workers=2)) == 1000
    assert 2 < pool.tasks < 60


def test_failures_are_reported_by_position_and_lose_no_other(solved):
    problems, results = solved
    mixed = [*problems[:3], instances.streets(3), *problems[4:], threading.Lock()]
    expected = [*results[:3], None, *results[4:], None]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for executor in (None, processes):
            with pytest.raises(rf.BatchError, match="problem 3: A longest path") as caught:
                rf.solve_many(mixed, executor, seed=5)
            assert list(caught.value.errors) == [3, len(problems)]
            assert caught.value.results == expected


def test_each_problem_gets_the_options_that_it_takes():
    problems = [instances.streets(3), rf.OrderBook([1], [])]
    assert rf.solve_many(problems, sense="min")[0].sense == "min"
    assert rf.solve_many([]) == []
    with pytest.raises(TypeError, match="sens"):
        rf.solve_many(problems, sens="min")


def test_the_command_line_uses_a_scheduler(cluster):
    arguments = ["path", str(EXAMPLES / "house.csv"), "--json"]
    remote = CliRunner().invoke(cli, [*arguments, "--scheduler", cluster.scheduler_address])
    assert json.loads(remote.stdout) == json.loads(CliRunner().invoke(cli, arguments).stdout)


def test_dask_gives_the_same_results_with_a_worker_closed_mid_run(solved, cluster):
    problems, results = (listed * 30 for listed in solved)
    with Client(cluster) as client, ThreadPoolExecutor(1) as thread:
        running = thread.submit(rf.solve_many, problems, client, seed=5)
        busy = []
        while not busy and not running.done():
            busy = [worker for worker, tasks in client.processing().items() if len(tasks) > 1]
        client.retire_workers(busy[:1], close_workers=True)
        assert not running.done()
        assert running.result(120) == results
        assert len(client.nthreads()) == 1


def test_a_cancelled_problem_gives_the_reason():
    """Dask cancels what it holds when it loses its scheduler."""

    class Lost(Executor):
        def submit(self, *_):
            future = Future()
            future.set_exception(CancelledError())
            return future

    with pytest.raises(rf.BatchError, match=r"problem 0: .*loses its scheduler"):
        rf.solve_many([rf.generate.jobs(3, 5)], Lost())
