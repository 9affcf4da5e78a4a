"""The schedule with the lowest peak."""

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import one_of
from robustfast.workforce._auto import solve_auto
from robustfast.workforce._incumbent import Incumbent
from robustfast.workforce._methods import CrewMethod
from robustfast.workforce._milp import solve_milp
from robustfast.workforce._problem import Jobs, trades_of
from robustfast.workforce._result import Schedule, combine_trades, describe_schedule

_EFFORT, _EFFORT_A_JOB = 6e8, 4e4
"""The steps of the default effort: about half a second, and some 400 moves for each job."""


def level_workforce(
    jobs: Jobs,
    method: CrewMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Schedule:
    """Choose each job's start and duration so that the peak daily crew is least.

    Parameters
    ----------
    jobs : Jobs
        The jobs to place.
    method : {"auto", "lfj", "milp"}
        ``"lfj"`` is the heuristic of Chang et al. [1]_, least flexible job first. ``"auto"`` starts
        from it and is never worse. ``"milp"`` asks HiGHS.
    time_limit : float, optional
        The seconds after which to stop, if there is no proof by then. Trades share them in
        proportion to their jobs. Without it, ``"auto"`` spends a fixed effort.
    seed : int
        For the random search. Without a time limit, one seed gives one schedule.
    progress : callable, optional
        It is called now and then with the best peak and the bound.

    Returns
    -------
    Schedule

    Notes
    -----
    The problem is NP-hard. The default effort is about half a second, and grows linearly with the
    jobs.

    References
    ----------
    .. [1] Chang, Hong, Kim and Kim, A Heuristic Algorithm for Minimizing Maintenance Workforce
       Level.

    Examples
    --------
    >>> level_workforce(Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], [2, 1, 1]))
    Schedule(peak=3, lower_bound=3, optimal=True, method='auto')
    """
    one_of(method, CrewMethod, "method")
    whole = Budget(time_limit, seed, progress, 0)
    parts = [trade.jobs for trade in trades_of(jobs).values()] or [jobs]
    bests = [Incumbent(part) for part in parts]

    def report(*_: float) -> None:
        whole.report(sum(b.peak for b in bests), sum(b.proved_bound() for b in bests))

    def solve() -> None:
        for best in bests:
            best.start(whole)
        report()
        jobs_left = len(jobs)
        for part, best in sorted(zip(parts, bests, strict=True), key=lambda pair: len(pair[0])):
            budget = whole.part(len(part) / jobs_left, _EFFORT + _EFFORT_A_JOB * len(part), report)
            jobs_left -= len(part)
            if method == "auto":
                solve_auto(best, budget)
            elif method == "milp":
                solve_milp(best, budget)

    def conclude() -> Schedule:
        schedules = [
            describe_schedule(
                part, b.placements, b.proved_bound(), b.bottleneck.describe(part), method
            )
            for part, b in zip(parts, bests, strict=True)
        ]
        return combine_trades(jobs, schedules) if trades_of(jobs) else schedules[0]

    return interruptible(solve, conclude) if len(jobs) else conclude()
