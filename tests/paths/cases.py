"""Small seeded graphs of every awkward shape, with their regrets by enumeration."""

from functools import cache
from typing import NamedTuple

import numpy as np

import robustfast as rf
from testbed.enumeration.paths import all_paths, all_regrets

KINDS = ("real", "ties", "decimals", "zero widths", "negative", "wide")

# Kang's figure 1(e), with intervals that fit his table 1.
KANG_ARCS = {
    "s1": (2, 4), "13": (4, 7), "36": (3, 8), "6t": (6, 8), "s2": (2, 4), "24": (2, 8),
    "46": (2, 5), "25": (4, 7), "57": (3, 5), "7t": (6, 8), "58": (4, 5), "8t": (6, 7),
}  # fmt: skip


def kang_example():
    return rf.IntervalGraph(*zip(*KANG_ARCS, strict=True), *zip(*KANG_ARCS.values(), strict=True))


class Case(NamedTuple):
    graph: rf.IntervalGraph
    sense: str
    regrets: dict

    @property
    def optimum(self):
        return min(self.regrets.values())


def weights(kind, count, random):
    if kind == "real":
        lower, width = random.uniform(1, 10, count), random.uniform(0, 5, count)
    elif kind == "wide":
        lower, width = random.uniform(0, 10, count), random.uniform(10, 90, count)
    elif kind == "negative":
        lower, width = random.integers(-6, 4, count), random.integers(0, 6, count)
    elif kind == "zero widths":
        lower, width = random.integers(0, 4, count), 3 * (random.random(count) < 0.3)
    else:
        lower, width = random.integers(0, 3, count), random.integers(0, 3, count)
    scale = 10 if kind == "decimals" else 1
    return lower / scale, (lower + width) / scale


def _case(tails, heads, lower, upper, source, target, sense):
    paths = all_paths(tails.tolist(), heads.tolist(), source, target)
    graph = rf.IntervalGraph(tails, heads, lower, upper, source, target)
    return Case(graph, sense, all_regrets(paths, lower, upper, sense))


@cache
def dag(seed):
    """Long and parallel arcs, scattered names, and either given or open ends."""
    random = np.random.default_rng(seed)
    nodes = int(random.integers(2, 12))
    tails = random.integers(0, nodes - 1, int(random.integers(1, 2 * nodes + 4)))
    heads = np.minimum(tails + random.integers(1, random.integers(2, 6), len(tails)), nodes - 1)
    names = random.permutation(nodes) * random.choice([1, 1000]) - 3
    tails, heads = names[tails], names[heads]
    path = max(all_paths(tails.tolist(), heads.tolist()), key=len)
    source = int(tails[path[len(path) // 4]]) if seed % 3 == 0 else None
    target = int(heads[path[-1 - len(path) // 4]]) if seed % 5 < 2 else None
    lower, upper = weights(KINDS[seed // 2 % len(KINDS)], len(tails), random)
    return _case(tails, heads, lower, upper, source, target, ("max", "min")[seed % 2])


@cache
def cyclic(seed):
    """A ring with random chords and loops, so that the target is always reached."""
    random = np.random.default_rng(seed)
    nodes = int(random.integers(2, 10))
    ring, chords = np.arange(nodes), random.integers(0, nodes, (2, 2 * nodes))
    tails, heads = np.concatenate([[ring, np.roll(ring, -1)], chords], axis=1)
    kind = [kind for kind in KINDS if kind != "negative"][seed % 5]
    return _case(tails, heads, *weights(kind, len(tails), random), 0, nodes // 2, "min")


def in_order(seed, kind="real"):
    """Arcs from node 0 to one last node, numbered so that each level's nodes are adjacent."""
    random = np.random.default_rng(seed)
    widths = [1, *random.integers(1, 4, random.integers(1, 5)), 1]
    levels = np.split(np.arange(sum(widths)), np.cumsum(widths)[:-1])
    arcs = [(a, b) for k in range(len(levels) - 1) for a in levels[k] for b in levels[k + 1]]
    for _ in range(3):
        first, second = np.sort(random.choice(len(levels), 2, replace=False))
        arcs.append((random.choice(levels[first]), random.choice(levels[second])))
    tails, heads = np.array(sorted(arcs)).T.tolist()
    return tails, heads, *(end.tolist() for end in weights(kind, len(arcs), random))
