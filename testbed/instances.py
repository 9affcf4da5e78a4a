"""Instance families beyond the papers', shared by the benchmarks, the scripts and the tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import robustfast as rf

Arcs = tuple[np.ndarray, np.ndarray]


def layered(layers: int, width: int) -> Arcs:
    graph = rf.generate.layered_graph(layers, width)
    return graph.tails, graph.heads


def grid(side: int) -> Arcs:
    """Rightwards and downwards, from corner to corner."""
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
    return tails, np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])


def banded(nodes: int, span: int, seed: int = 0) -> Arcs:
    """Three arcs a node, from random tails to random heads up to ``span`` nodes further on."""
    random = np.random.default_rng([seed, 1])
    tails = random.integers(0, nodes - 1, 3 * nodes)
    return tails, tails + random.integers(1, np.minimum(span, nodes - 1 - tails) + 1)


def lattice(items: int) -> Arcs:
    """The subsets of ``items`` things; an arc adds one."""
    subsets, bits = np.meshgrid(np.arange(2**items), 1 << np.arange(items), indexing="ij")
    free = subsets & bits == 0
    return subsets[free], (subsets | bits)[free]


def weighted(arcs: Arcs, weights: str, seed: int = 0) -> rf.IntervalGraph:
    """``"paper"`` is the papers' rule with c = 10 and d = 0.3; ``"wide"`` is [0..10, 10..100]."""
    random, count = np.random.default_rng(seed), len(arcs[0])
    if weights == "wide":
        return rf.IntervalGraph(*arcs, random.uniform(0, 10, count), random.uniform(10, 100, count))
    base = random.uniform(1, 10, count)
    lower = random.uniform(0.7 * base, 1.3 * base)
    return rf.IntervalGraph(*arcs, lower, random.uniform(lower, 1.3 * base))


def layered_with(arcs: int, width: int = 30, seed: int = 0) -> rf.IntervalGraph:
    """The papers' layered graph with about this many arcs."""
    return rf.generate.layered_graph(arcs // width**2 + 3, width, seed=seed)


def streets(side: int, seed: int = 0) -> rf.IntervalGraph:
    """A two-way street grid from corner to corner, with times from 0.5 to 2 times a base."""
    random, (one, other) = np.random.default_rng(seed), grid(side)
    base = random.uniform(1, 10, 2 * len(one))
    lower, upper = base * random.uniform(0.5, 1, len(base)), base * random.uniform(1, 2, len(base))
    tails, heads = np.concatenate([one, other]), np.concatenate([other, one])
    return rf.IntervalGraph(tails, heads, lower, upper, 0, side * side - 1)


def town(side: int, seed: int = 0) -> rf.IntervalGraph:
    """As `streets`, less a fifth of them, and with times within a tenth of a base."""
    random, (one, other) = np.random.default_rng(seed), grid(side)
    kept = (random.random(len(one)) > 0.2) | (one == 0) | (other == side * side - 1)
    one, other, base = one[kept], other[kept], random.uniform(1, 10, 2 * kept.sum())
    arcs = np.append(one, other), np.append(other, one)
    return rf.IntervalGraph(*arcs, 0.9 * base, 1.1 * base, 0, side * side - 1)


def sparse_book(
    orders: int, mean_quantity: int, degree: float, seed: int = 0, most: int = 2
) -> rf.OrderBook:
    """A random book in which an order has ``degree`` compatible ones on average."""
    return rf.generate.order_book(
        orders, mean_quantity, min(degree / (orders - 1), 1), seed=seed, max_orders=most
    )


def ruled_book(orders: int, mean_quantity: int, most: int = 2, seed: int = 0) -> rf.OrderBook:
    """Eight grades, and widths from 800 to 2,000 that may differ by 100."""
    random = np.random.default_rng(seed)
    quantities, grades, widths = random.integers(
        [[1], [0], [800]], [[2 * mean_quantity], [8], [2001]], (3, orders)
    )
    return rf.OrderBook.from_attributes(
        quantities, 100, equal=[grades], within=[(widths, 100)], max_orders=most
    )


def star(orders: int) -> rf.OrderBook:
    """One large order that every other is compatible with."""
    quantities = np.random.default_rng(0).integers(1, 200, orders)
    quantities[0] = 40 * orders
    return rf.OrderBook(quantities, np.arange(1, orders)[:, None] * [0, 1], 100)


def chain(orders: int) -> rf.OrderBook:
    quantities = np.random.default_rng(0).integers(1, 200, orders)
    return rf.OrderBook(quantities, np.arange(1, orders)[:, None] - [1, 0], 100)


def shuffled_arcs(graph: rf.IntervalGraph) -> tuple[np.ndarray, ...]:
    """The graph's input, with its arcs and its node numbers in random order."""
    random = np.random.default_rng(0)
    order, names = random.permutation(graph.arc_count), random.permutation(len(graph.nodes))
    return (
        names[graph.tails[order]],
        names[graph.heads[order]],
        graph.lower[order],
        graph.upper[order],
    )


def networkx_dag(edges: int) -> Any:
    """A random DAG with ten edges a node, and float weights."""
    import networkx as nx

    random, graph = np.random.default_rng(0), nx.DiGraph()
    cells = random.choice((edges // 10) ** 2, edges, replace=False)
    tails, heads = np.sort(np.divmod(cells, edges // 10), axis=0)
    weights = random.uniform(1, 10, edges)
    graph.add_weighted_edges_from(
        zip(tails.tolist(), (heads + 1).tolist(), weights.tolist(), strict=True)
    )
    return graph


def networkx_roads(edges: int) -> Any:
    """`streets` with about this many edges, at its upper weights."""
    import networkx as nx

    arcs, graph = streets(round((edges / 4) ** 0.5 + 0.5)), nx.DiGraph()
    graph.add_weighted_edges_from(
        zip(arcs.tails.tolist(), arcs.heads.tolist(), arcs.upper.tolist(), strict=True)
    )
    return graph


def project(
    count: int, span: int = 50, kinds: Sequence[str] = ("FS",), seed: int = 0, pauses: bool = True
) -> rf.Project:
    """Each activity has two predecessors among the ``span`` before it, and a skewed range."""
    random = np.random.default_rng(seed)
    earlier = (np.arange(count)[:, np.newaxis] - random.integers(1, span + 1, (count, 2))).tolist()
    drawn, likely = random.choice(kinds, (count, 2)).tolist(), random.uniform(1, 10, count)
    links = [
        [rf.Link(k, kind) for k, kind in zip(*own, strict=True) if k >= 0]
        for own in zip(earlier, drawn, strict=True)
    ]
    lower, upper = likely * random.uniform([[0.7], [1.1]], [[0.95], [1.8]], (2, count))
    return rf.Project(range(count), links, lower, upper, likely=likely, pauses=pauses)


def linked_jobs(count: int, slack: float = 1.25, span: int | None = None, seed: int = 0) -> rf.Jobs:
    """As in PSPLIB: 1 to 10 days, and 1 to 10 people from each of four trades with even chances.

    Each job has two predecessors among the ``span`` before it, by default a quarter of the jobs.
    The deadline is ``slack`` times the critical path.
    """
    random, span = np.random.default_rng([count, seed]), span or max(count // 4, 8)
    days = random.integers(1, 11, count)
    crews = random.integers(1, 11, (count, 4)) * (random.random((count, 4)) < 0.5)
    earlier = np.arange(count)[:, np.newaxis] - random.integers(1, span + 1, (count, 2))
    given: dict[str, Any] = {"crew": dict(zip("ABCD", crews.T, strict=True)), "duration": days}
    given["predecessors"] = [[k for k in own if k >= 0] for own in earlier.tolist()]
    return rf.Jobs(**given, deadline=int(slack * len(rf.Jobs(**given).days)))


def precedence(
    count: int,
    span: int | None = None,
    width: float | None = None,
    choices: float = 0,
    seed: int = 0,
) -> dict[str, Any]:
    """Arguments for `Product.from_precedence`. A part needs up to three of the ``span`` before it.

    Values and costs lie ``width`` to either side of a number from 0 to 10. Without a width, both
    ends of a profit are drawn from -10 to 10. A share ``choices`` of the parts need only any one of
    theirs.
    """
    random, needs = np.random.default_rng([count, seed]), {}
    for part in range(1, count):
        own = sorted(
            {*random.integers(max(part - (span or count), 0), part, random.integers(4)).tolist()}
        )
        needs[part] = [tuple(own)] if len(own) > 1 and random.random() < choices else own
    if width is None:
        return {
            "values": dict(enumerate(np.sort(random.uniform(-10, 10, (count, 2))).tolist())),
            "needs": needs,
        }
    values, costs = (random.uniform(0, 10, (2, count, 1)) * [1 - width, 1 + width]).tolist()
    return {"values": dict(enumerate(values)), "needs": needs, "costs": dict(enumerate(costs))}


def star_product(joints: int, seed: int = 0) -> rf.Product:
    """Parts on one base, so that every subset of them is a state."""
    values = np.sort(np.random.default_rng(seed).uniform(0, 9, (joints + 1, 2)))
    star = {part: (0, part, (2, 3)) for part in range(1, joints + 1)}
    return rf.Product(dict(enumerate(values)), star, max_states=2**joints)
