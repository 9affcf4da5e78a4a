"""Random jobs."""

import numpy as np

from robustfast._inputs import real_number, whole_number
from robustfast.workforce._jobs import MOST_DAYS, Jobs


def jobs(count: int, max_work: int, horizon: int = 30, seed: int = 0) -> Jobs:
    """Jobs as in Chang et al., on days 1 to ``horizon``.

    Work is uniform on 1 to ``max_work``. The window is two uniform days, sorted, and the duration
    limits are two uniform values up to its length, sorted.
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
