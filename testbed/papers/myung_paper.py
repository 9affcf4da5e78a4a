"""Myung's Algorithm OCP, step by step. It runs as it is, and under numba in the benchmarks.

After each gain it pairs and scans from the start again, as the paper does. The three corrections
in the manual are in: ``k`` and ``l`` differ or share one leftover, the broken batch's other share
goes back, and either may be the batch's other order.
"""

import numpy as np
from numba.extending import register_jitable


@register_jitable
def best_two(indptr, neighbours, leftover, order, excluded):
    """The two neighbours with most left. ``leftover[-1]`` is 0, and stands for no neighbour."""
    best = second = -1
    for place in range(indptr[order], indptr[order + 1]):
        other = neighbours[place]
        if other != excluded and leftover[other] > leftover[second]:
            second = other
            if leftover[second] > leftover[best]:
                best, second = second, best
    return best, second


@register_jitable
def make(batches, singles, leftover, giver, filler, amount, size):
    amount = min(amount, size)
    leftover[giver] -= amount
    leftover[filler] -= size - amount
    if 0 < amount < size:
        batches.append((giver, filler, amount))
    else:
        singles[giver if amount else filler] += 1


@register_jitable
def improve(indptr, neighbours, batches, singles, s, size):
    """Make the first Improve move there is; false if there is none."""
    for i in range(len(singles)):
        if singles[i]:
            k, m = best_two(indptr, neighbours, s, i, -1)
            if s[i] + s[k] + s[m] >= size:
                singles[i] -= 1
                s[i] += size
                make(batches, singles, s, k, i, s[k], size)
                make(batches, singles, s, m, i, s[m], size)
                return True
    for place in range(len(batches)):
        i, j, amount = batches[place]
        s[i] += amount
        s[j] += size - amount
        k, other_k = best_two(indptr, neighbours, s, i, j)
        m, other_m = best_two(indptr, neighbours, s, j, i)
        options = (
            (i, k, i, other_k), (i, k, i, j), (j, m, j, other_m), (j, m, j, i),
            (i, k, j, m), (i, k, j, other_m), (i, other_k, j, m),
        )  # fmt: skip
        for one, one_gives, two, two_gives in options:
            first, second = min(s[one_gives], size), min(s[two_gives], size)
            if one != two and one_gives == two_gives:
                first = max(size - s[one], 0)
                second -= first
            if one == two:
                fits = s[one] + first + second >= 2 * size
            else:
                fits = second >= 0 and min(s[one] + first, s[two] + second) >= size
            if fits:
                batches[place] = batches[-1]
                batches.pop()
                make(batches, singles, s, one_gives, one, first, size)
                make(batches, singles, s, two_gives, two, second, size)
                for order in (i, j):
                    singles[order] += s[order] // size
                    s[order] %= size
                return True
        s[i] -= amount
        s[j] -= size - amount
    return False


def myung(indptr, neighbours, quantities, size):
    """The number of batches."""
    singles, s = quantities // size, np.append(quantities % size, 0)
    batches = [(0, 0, 0)][:0]
    while True:
        for i in range(len(singles)):
            for j in neighbours[indptr[i] : indptr[i + 1]]:
                if i < j and s[i] + s[j] >= size:
                    make(batches, singles, s, i, j, s[i], size)
        if not improve(indptr, neighbours, batches, singles, s, size):
            return singles.sum() + len(batches)
