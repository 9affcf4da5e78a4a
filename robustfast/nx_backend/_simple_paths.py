"""Simple paths in order of length, by Yen's (1971) method."""

import heapq
import itertools
import time
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from robustfast.nx_backend._converted import Converted
from robustfast.nx_backend._searches import (
    BY_BREADTH,
    LeftToNetworkX,
    ends_of,
    weighted,
    weights_along,
)
from robustfast_kernels.search.meeting import CLOSED, NOT_FIRST, Meeting, meet

_SECONDS_A_NODE = 1e-6
"""A fraction of what converting takes, at a few edges a node."""


def shortest_simple_paths(
    G: Converted, source: Any, target: Any, weight: Any = None
) -> Iterator[list[Any]]:
    """The caller may want only a path or two, so NetworkX finds them until converting would pay."""
    theirs = nx.shortest_simple_paths(G.original, source, target, weight, backend="networkx")
    given, left = 0, _SECONDS_A_NODE * len(G.original)
    while left > 0 and not (G.has_ready(weight, False) and G.has_ready(weight, True)):
        began, path = time.perf_counter(), next(theirs, None)
        if path is None:
            return
        given, left = given + 1, left - (time.perf_counter() - began)
        yield path
    try:
        ends, by = ends_of(G, source, target), BY_BREADTH if weight is None else weight
        graphs = weighted(G, by), weighted(G, by, True)
    except (LeftToNetworkX, NotImplementedError):
        yield from theirs
        return
    with G.fringe() as one, G.fringe() as other:
        search = Meeting(graphs, (one, other), np.zeros(len(G.nodes), np.uint8))
        yield from itertools.islice(_in_order(G, search, ends, weight), given, None)


def _in_order(
    G: Converted, search: Meeting, ends: tuple[int, int], weight: Any
) -> Iterator[list[Any]]:
    queue: list[tuple[float, int, tuple[int, ...]]] = []
    queued, numbers, marks = set[tuple[int, ...]](), itertools.count(), search.marks
    taken: dict[int, Any] = {}  # the paths so far, as a tree of their prefixes

    def complete(root: tuple[int, ...], behind: Any) -> None:
        length, spur = meet(search, root[-1], ends[1], True)
        if len(spur) and (path := (*root[:-1], *spur.tolist())) not in queued:
            queued.add(path)
            heapq.heappush(
                queue, (behind + (len(spur) if weight is None else length), next(numbers), path)
            )

    complete(ends[:1], 0)
    if not queue:
        raise nx.NetworkXNoPath("No path between {} and {}.".format(*G.named(ends)))
    while queue:
        queued.remove(path := heapq.heappop(queue)[2])
        yield G.named(path)
        weights, prefix = [] if weight is None else weights_along(G, weight, G.named(path)), taken
        for step, (node, following) in enumerate(itertools.pairwise(path)):
            prefix.setdefault(following, {})
            marks[barred := list(prefix)] = NOT_FIRST
            complete(path[: step + 1], step + 1 if weight is None else sum(weights[:step]))
            marks[barred], marks[node], prefix = 0, CLOSED, prefix[following]
        marks[list(path)] = 0
