"""Small jobs with every kind of rule, as the arguments of `Jobs` and with their least cost."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import robustfast as rf
from testbed.enumeration.schedules import lowest_cost


def drawn(
    random: np.random.Generator, amounts: Callable[[int], np.ndarray], most_jobs: int = 6
) -> tuple[dict[str, Any], float]:
    """The least cost is inf where the rules allow no schedule."""
    count, days, trades = (int(random.integers(1, most + 1)) for most in (most_jobs, 8, 3))
    trades, whole = trades if random.random() < 0.9 else 10, bool(random.integers(2))
    work = amounts(trades * count).reshape(trades, count) * (random.random((trades, count)) < 0.7)
    release, due = (random.integers(0, days // 4 + 1, count) for _ in range(2))
    release[0] = due[0] = 0
    due, shortest = days - 1 - due, random.integers(1, days // 3 + 2, count)
    shortest *= work.any(axis=0) | (random.random(count) < 0.5)
    longest = shortest + random.integers(0, 3, count) * (shortest > 0) * (random.random() < 0.6)
    links = [
        [
            (k, str(random.choice(["FS", "SS", "FF", "SF"])), int(random.integers(-2, 2)))
            for k in np.flatnonzero(random.random(later) < 0.3).tolist()
        ]
        for later in range(count)
    ]
    costs = (
        random.choice([0, 0.3, 1, 1, 2, 5], trades) if random.random() < 0.5 else np.ones(trades)
    )
    base = amounts(trades * days).reshape(trades, days) * (random.random((trades, 1)) < 0.2)
    pins = [int(random.integers(days)) if random.random() < 0.05 else None for _ in range(count)]
    most = float(random.integers(2, 6)) if random.random() < 0.2 else math.inf
    windows = np.array([release, due, shortest, longest]).T.tolist()
    least = lowest_cost(work, windows, links, whole, costs, base, pins, [(0, most)] * count)

    def by_trade(rows: np.ndarray) -> dict[str, Any]:
        return {f"T{k}": row for k, row in enumerate(rows.tolist())}

    return {
        "work": by_trade(work),
        "release": release.tolist(),
        "due": due.tolist(),
        "min_duration": shortest.tolist(),
        "max_duration": longest.tolist(),
        "predecessors": [[rf.Link(*link) for link in own] for own in links],
        "whole_people": whole,
        "trade_costs": by_trade(costs),
        "base_load": by_trade(base),
        "pinned": pins,
        "max_crew": most if most < math.inf else None,
    }, least
