"""Order consolidation by exhaustive search."""

from functools import cache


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
