"""Park et al.'s forest, with NetworkX."""

import networkx as nx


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
