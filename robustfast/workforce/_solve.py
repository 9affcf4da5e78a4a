"""The schedule with the lowest peak."""

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import one_of
from robustfast._core.summary import listed
from robustfast.errors import InputError
from robustfast.workforce._auto import solve_auto
from robustfast.workforce._cp_sat import cp_model, solve_cp_sat
from robustfast.workforce._crews import placements_of, times_of, unlevelled
from robustfast.workforce._describe import combine_trades, describe_linked, describe_schedule
from robustfast.workforce._incumbent import Incumbent
from robustfast.workforce._linked_auto import solve_linked
from robustfast.workforce._linked_incumbent import LinkedIncumbent
from robustfast.workforce._methods import CrewMethod
from robustfast.workforce._milp import solve_milp
from robustfast.workforce._problem import Jobs, rules_of, trades_of
from robustfast.workforce._result import Schedule

_EFFORT, _EFFORT_A_JOB = 6e8, 4e4
"""The steps of the default effort: about half a second, and some 400 moves for each job."""

_LINKED_EFFORT, _LINKED_EFFORT_A_JOB = 8e8, 2e5
"""The same for jobs with rules: about a second on two cores, and some 2,000 moves for each job."""

_OWN_SHARE = 0.2
"""Of a time limit, what goes to the schedule that CP-SAT starts from."""


def level_workforce(
    jobs: Jobs,
    method: CrewMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Schedule:
    """Choose each job's start and duration so that the peak daily crew is least.

    With trades, the aim is the least sum of their peaks, each times its cost.

    Parameters
    ----------
    jobs : Jobs
        The jobs to place.
    method : {"auto", "lfj", "milp", "cp-sat"}
        ``"lfj"`` is the heuristic of Chang et al. [1]_, least flexible job first. ``"auto"`` starts
        from it and is never worse. ``"milp"`` asks HiGHS. Both refuse links and the other rules
        that the paper does not have. ``"cp-sat"`` goes on from the schedule of ``"auto"`` until it
        has a proof, and needs the ``ortools`` extra.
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
    The problem is NP-hard. The default effort is about a second or less, and grows linearly with
    the jobs.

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
    if rules_of(jobs) and method in ("lfj", "milp"):
        raise InputError(
            f'The method "{method}" cannot take {listed(rules_of(jobs))}. Use "auto" or "cp-sat".'
        )
    if method == "cp-sat":
        cp_model()  # so that a missing package is named before any work is done
    if rules_of(jobs):
        return _level_linked(jobs, method, whole)
    return _level_apart(jobs, method, whole)


def _level_linked(jobs: Jobs, method: str, whole: Budget) -> Schedule:
    best = LinkedIncumbent(jobs)

    def solve() -> None:
        best.bound_each_trade(whole)
        whole.report(best.cost, best.proved_bound())
        share, effort = (
            1 if method == "auto" else _OWN_SHARE,
            _LINKED_EFFORT + _LINKED_EFFORT_A_JOB * len(jobs),
        )
        solve_linked(best, whole.part(share, effort, whole.report))
        if method == "cp-sat" and not best.settled:
            solve_cp_sat(best, whole)

    def conclude() -> Schedule:
        if best.times.tolist() != times_of(unlevelled(best.jobs)).tolist():
            best.undo_needless_delays()
        bound, bounds = best.proved_bound(), [own.describe(jobs.days) for own in best.bottlenecks]
        return describe_linked(jobs, placements_of(best.times), bound, bounds, method)

    return interruptible(solve, conclude) if len(jobs) else conclude()


def _level_apart(jobs: Jobs, method: str, whole: Budget) -> Schedule:
    """With no rules, the trades have nothing to do with each other."""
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
            elif method == "cp-sat":
                _go_on_with_cp_sat(part, best, budget)

    def conclude() -> Schedule:
        schedules = [
            describe_schedule(
                part, b.placements, b.proved_bound(), b.bottleneck.describe(part.days), method
            )
            for part, b in zip(parts, bests, strict=True)
        ]
        return combine_trades(jobs, schedules) if trades_of(jobs) else schedules[0]

    return interruptible(solve, conclude) if len(jobs) else conclude()


def _go_on_with_cp_sat(jobs: Jobs, best: Incumbent, budget: Budget) -> None:
    solve_auto(best, budget.part(_OWN_SHARE, budget.allowance, budget.report))
    if best.settled:
        return
    linked = LinkedIncumbent(jobs)
    linked.offer(times_of(best.placements))
    linked.explain(0, best.bottleneck)
    try:
        solve_cp_sat(linked, budget)
    finally:
        best.offer(placements_of(linked.times))
        best.bound = max(best.bound, linked.proved_bound())
