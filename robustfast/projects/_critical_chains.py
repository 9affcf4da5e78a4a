"""Counting and listing the chains that are longest in one scenario.

Two paths may pass the same activities by different links, and are then one chain. So the paths are
grouped into *forks*: a fork is the set of events that a run of activities can lead on to.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import numpy as np

from robustfast.projects._events import Events, Times

Forks: TypeAlias = tuple[tuple[tuple[int, int], ...], ...]
"""For each fork, each activity that can come next and the fork after it. They are in order."""

END = -1
"""Stands in place of an activity, where a chain may end."""

MOST_COUNTED = 10**100
"""The count grows exponentially, and Python refuses to print integers of thousands of digits."""


def find_forks(events: Events, times: Times, rounding: float) -> Forks:
    routes, count = events.routes, events.outline.activities
    tails, heads, rows = routes.tails, routes.network.heads, events.places.rows.tolist()
    through = times.earliest[tails] + times.weights + times.remaining[heads]
    critical = np.flatnonzero(through >= times.length - rounding)
    onward = defaultdict[int, list[int]](list)
    for tail, head in zip(tails[critical].tolist(), heads[critical].tolist(), strict=True):
        onward[tail].append(head)

    def past(nodes: Iterable[int], is_inside: Callable[[int], bool]) -> frozenset[int]:
        """The first nodes outside, on critical paths from these."""
        seen = set(waiting := list(nodes))
        for node in filter(is_inside, waiting):
            waiting += [head for head in onward[node] if head not in seen]
            seen.update(onward[node])
        return frozenset(node for node in seen if not is_inside(node))

    target, first = routes.node_count - 1, frozenset([0])
    choices: dict[frozenset[int], dict[int, frozenset[int]]] = {}
    waiting = [first]
    while waiting:
        if (fork := waiting.pop()) in choices:
            continue
        entries = defaultdict[int, list[int]](list)
        for node in past(fork, lambda node: node != target and not 0 <= rows[node] < count):
            entries[END if node == target else rows[node]].append(node)
        choices[fork] = {
            row: past(nodes, lambda node, row=row: rows[node] == row != END)  # type: ignore[misc]
            for row, nodes in sorted(entries.items())
        }
        waiting += [later for row, later in choices[fork].items() if row != END]
    # Nodes are numbered in topological order, so a fork's first node is later than its parents'.
    order = sorted(choices, key=lambda fork: min(fork, default=target))
    numbers = {fork: number for number, fork in enumerate(order)}
    return tuple(
        tuple((row, END if row == END else numbers[later]) for row, later in choices[fork].items())
        for fork in order
    )


def count_chains(forks: Forks) -> int:
    counts = [0] * len(forks) + [1]  # the last is for END
    for number in reversed(range(len(forks))):
        counts[number] = min(sum(counts[later] for _, later in forks[number]), MOST_COUNTED)
    return counts[0]


def list_chains(forks: Forks) -> Iterator[list[int]]:
    """Each chain's activities, in the order of the input."""
    chain: list[int] = []
    trail = [iter(forks[0])]
    while trail:
        activity, later = next(trail[-1], (None, END))
        if activity is None:
            del trail[-1], chain[-1:]
        elif activity == END:
            yield chain.copy()
        else:
            chain.append(activity)
            trail.append(iter(forks[later]))
