"""Order consolidation by exhaustive search."""

from functools import cache
from itertools import combinations


def most_batches(quantities, pairs, size):
    """Try every amount, and no batch, on every pair. For tiny books in small whole numbers."""
    pairs = sorted({tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]})

    @cache
    def best(place, left):
        if place == len(pairs):
            return sum(quantity // size for quantity in left)
        (a, b), counts = pairs[place], [best(place + 1, left)]
        for amount in range(max(1, size - left[b]), min(size - 1, left[a]) + 1):
            after = list(left)
            after[a] -= amount
            after[b] -= size - amount
            counts.append(1 + best(place + 1, tuple(after)))
        return max(counts)

    return best(0, tuple(quantities))


def most_batches_by_leaves(quantities, pairs, size):
    """The same at any batch size, for up to about eight orders.

    Some best plan's mixed batches form a forest. So take any order next, as a leaf: it fills its
    single batches, and one neighbour or none completes what is left of it.
    """
    compatible = {frozenset(pair) for pair in pairs}

    @cache
    def best(left):
        counts = [0]
        for order, has in left:
            rest = tuple(entry for entry in left if entry[0] != order)
            counts.append(has // size + best(rest))
            need = size - has % size
            for other, its in rest:
                if need < size and its >= need and frozenset((order, other)) in compatible:
                    after = tuple((k, q - need * (k == other)) for k, q in rest)
                    counts.append(has // size + 1 + best(after))
        return max(counts)

    return best(tuple(enumerate(quantities)))


def best_count_by_leaves(quantities, pairs, size, most, covers):
    """For either aim and any ``most`` orders a batch, for up to about six orders.

    Some best plan's orders and batches form a forest, so some batch has at most one order that is
    also in other mixed batches. The others give it all that they have beyond whole batches.
    """
    compatible, sign = {frozenset(pair) for pair in pairs}, -1 if covers else 1

    @cache
    def best(left):
        counts, has = [sum(sign * own // size for _, own in left)], dict(left)
        for group in (g for k in range(2, most + 1) for g in combinations(has, k)):
            if all(frozenset(pair) in compatible for pair in combinations(group, 2)):
                for host in group:
                    leaves = [has[order] for order in group if order != host]
                    need = size - sum(own % size for own in leaves)
                    if need >= 0 and (covers or need <= has[host]):
                        after = {k: own for k, own in left if k not in group}
                        after[host] = max(has[host] - need, 0)
                        made = 1 + sum(own // size for own in leaves)
                        counts.append(sign * made + best(tuple(sorted(after.items()))))
        return max(counts)

    return sign * best(tuple(enumerate(quantities)))
