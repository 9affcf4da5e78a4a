"""Figure 2 of Kang (2009), line by line. It runs as it is, and under numba in the benchmarks.

Nodes are numbered in topological order, from the only source to the only target, and arcs are
grouped by head: those into ``j`` are ``indptr[j]`` to ``indptr[j + 1]``.
"""

import numpy as np
from numba.extending import register_jitable


def by_head(tails, heads, lower, upper):
    """The arguments of `kang`, and the input id of each of its arcs."""
    ids = np.lexsort((tails, heads))
    indptr = np.searchsorted(np.asarray(heads)[ids], np.arange(max(heads) + 2)).astype(np.uint32)
    weights = np.asarray(lower, float)[ids], np.asarray(upper, float)[ids]
    return (indptr, np.asarray(tails)[ids].astype(np.uint32), *weights), ids


@register_jitable(fastmath={"nnan", "nsz"})
def solve_longest(indptr, tails, weights, distance, arc_into):
    """Tuned like the library's pass: four running maxima, unsigned indices, the path afterwards.

    ``arc_into[j]`` becomes the path's arc into ``j``, or -1.
    """
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    distance[0] = 0.0
    for node in range(1, len(distance)):
        arc, last = np.uint64(indptr[node]), np.uint64(indptr[node + 1])
        a = b = c = d = -np.inf
        while arc + four <= last:
            a = max(a, weights[arc] + distance[tails[arc]])
            b = max(b, weights[arc + one] + distance[tails[arc + one]])
            c = max(c, weights[arc + two] + distance[tails[arc + two]])
            d = max(d, weights[arc + three] + distance[tails[arc + three]])
            arc += four
        while arc < last:
            a = max(a, weights[arc] + distance[tails[arc]])
            arc += one
        distance[node] = max(max(a, b), max(c, d))
    arc_into[:] = -1
    j = len(distance) - 1
    while j:
        tight = np.int64(indptr[j])
        while weights[tight] + distance[tails[tight]] != distance[j]:
            tight += 1
        arc_into[j] = tight
        j = np.int64(tails[tight])
    return distance[-1]


def kang(indptr, tails, lower, upper):
    """Returns the path's arcs, its regret and the number of re-solves."""
    n = len(indptr) - 1
    regret = np.full(n, np.inf)
    last_arc = np.full(n, -1)  # x_j, as its last arc
    rival = np.zeros(n, np.int64)  # y_j, as a place in `rivals`
    distance, scenario = np.empty(n), upper.copy()
    rivals = [np.empty(n, np.int32)]
    regret[0] = solve_longest(indptr, tails, upper, distance, rivals[0])
    for j in range(1, n):
        for arc in range(np.int64(indptr[j]), np.int64(indptr[j + 1])):
            i = tails[arc]
            if rivals[rival[i]][j] != arc:
                new_regret, new_rival = regret[i] - lower[arc], rival[i]
            else:
                length, step = 0.0, arc
                while step >= 0:
                    scenario[step] = lower[step]
                    length += lower[step]
                    step = last_arc[tails[step]]
                rivals.append(np.empty(n, np.int32))
                new_regret = solve_longest(indptr, tails, scenario, distance, rivals[-1]) - length
                new_rival, step = len(rivals) - 1, arc
                while step >= 0:
                    scenario[step] = upper[step]
                    step = last_arc[tails[step]]
            if new_regret < regret[j]:
                regret[j], last_arc[j], rival[j] = new_regret, arc, new_rival
    path = [last_arc[-1]]
    while tails[path[-1]]:
        path.append(last_arc[tails[path[-1]]])
    return path[::-1], regret[-1], len(rivals) - 1
