"""Order consolidation by exhaustive search, and Park et al.'s forest with NetworkX."""

from functools import cache

import networkx as nx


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


def park_forest(quantities, pairs, size, policy):
    graph = nx.empty_graph(len(quantities))
    graph.add_edges_from((a, b) for a, b in pairs if quantities[a] + quantities[b] >= size)
    pairs, removed = sorted(map(tuple, map(sorted, graph.edges))), set()
    for order in graph if policy != "MaxST" else ():
        left = quantities[order]
        for other in sorted(graph[order], key=lambda other: (-quantities[other], other)):
            left -= max(1, size - quantities[other])
            if left < 0:
                removed.add((min(order, other), max(order, other)))

    def rank(pair, rules):
        keys = {"D": sum(map(forest.degree, pair)), "W": sum(quantities[order] for order in pair)}
        return [keys[rule[1]] * (1 if rule[0] == "S" else -1) for rule in rules], pair

    forest = nx.empty_graph(len(quantities))

    def connect(ranked):
        for a, b in ranked:
            if not nx.has_path(forest, a, b):
                forest.add_edge(a, b)

    connect(sorted(set(pairs) - removed, key=lambda pair: rank(pair, ["BW"])))

    def by_policy(pairs):
        return sorted(pairs, key=lambda pair: rank(pair, policy.split("-")))

    for order in forest:
        if forest.degree(order) == 0:
            connect(by_policy(pair for pair in removed if order in pair)[:1])
    connect(by_policy(removed))
    return list(forest.edges)
