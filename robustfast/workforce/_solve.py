"""The schedule with the lowest peak."""

from robustfast._budget import Budget, Progress, interruptible
from robustfast._inputs import one_of
from robustfast.workforce._auto import solve_auto
from robustfast.workforce._best import Best
from robustfast.workforce._jobs import Jobs, demand_jobs
from robustfast.workforce._milp import solve_milp
from robustfast.workforce._schedule import Schedule, combine_trades, describe_schedule

METHODS = ("auto", "lfj", "milp")


def level_workforce(
    jobs: Jobs,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Schedule:
    """Choose each job's start and duration so that the peak daily crew is least.

    ``"lfj"`` is Chang et al.'s heuristic, least flexible job first. ``"auto"`` starts from it and
    is never worse. Trades share ``time_limit`` in proportion to their jobs.

    >>> level_workforce(Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], [2, 1, 1]))
    Schedule(peak=3, lower_bound=3, optimal=True, method='auto')
    """
    demand_jobs(jobs)
    one_of(method, METHODS, "method")
    whole = Budget(time_limit, seed, progress, 0)
    parts = [trade.jobs for trade in jobs._by_trade.values()] or [jobs]
    bests = [Best(part) for part in parts]

    def report(*_: float) -> None:
        whole.report(sum(b.peak for b in bests), sum(min(b.bound, b.peak) for b in bests))

    def solve() -> None:
        for best in bests:
            best.start(whole)
        report()
        jobs_left = len(jobs)
        for part, best in sorted(zip(parts, bests, strict=True), key=lambda pair: len(pair[0])):
            seconds = whole.seconds * (len(part) / jobs_left) if whole.timed else None
            budget = Budget(seconds, seed, report, 6e8 + 4e4 * len(part))
            jobs_left -= len(part)
            if method == "auto":
                solve_auto(best, budget)
            elif method == "milp":
                solve_milp(best, budget.seconds)

    def conclude() -> Schedule:
        schedules = [
            describe_schedule(part, b.placements, b.bound, b.bottleneck.describe(part), method)
            for part, b in zip(parts, bests, strict=True)
        ]
        return combine_trades(jobs, schedules) if jobs._by_trade else schedules[0]

    return interruptible(solve, conclude) if len(jobs) else conclude()
