"""Random jobs."""

import numpy as np

from robustfast._core.inputs import real_number, whole_number
from robustfast.workforce._days import MOST_DAYS
from robustfast.workforce._problem import Jobs


def jobs(count: int, max_work: int, horizon: int = 30, seed: int = 0) -> Jobs:
    """Draw jobs as in Chang et al.

    A window is two uniform days, sorted. The duration limits are two uniform values up to its
    length, sorted.

    Parameters
    ----------
    count : int
        The number of jobs.
    max_work : int
        Work is uniform from 1 to this.
    horizon : int
        The days run from 1 to this.
    seed : int
        The same seed gives the same jobs.

    Returns
    -------
    Jobs
    """
    count, horizon = whole_number(count, "count"), whole_number(horizon, "horizon", 1)
    real_number(count, "count", 0, 1e8)
    real_number(horizon, "horizon", 1, MOST_DAYS)
    real_number(whole_number(max_work, "max_work", 1), "max_work", 1, 1e15)
    random = np.random.default_rng(whole_number(seed, "seed"))
    work = random.integers(1, max_work + 1, count)
    release, due = np.sort(random.integers(1, horizon + 1, (2, count)), axis=0)
    shortest, longest = np.sort(random.integers(1, due - release + 2, (2, count)), axis=0)
    return Jobs(work, release, due, shortest, longest)
