import dataclasses
import itertools

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import robustfast as rf
from testbed.enumeration.paths import all_paths, all_regrets


def random_description(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 6))

    def amount(most):
        return tuple(sorted(random.integers(0, most, 2).tolist()))

    ends = [(k, int(random.integers(k))) for k in range(1, count)]
    ends += [random.choice(count, 2, replace=False).tolist() for _ in range(random.integers(3))]
    joints = {f"j{k}": (*pair, amount(7)) for k, pair in enumerate(ends)}
    pairs = [random.choice(list(joints), 2).tolist() for _ in range(4)]
    return {
        "parts": {part: amount(9) for part in range(count)},
        "joints": joints,
        "rules": [(pairs[0][0], pairs[0][1]), (pairs[1], pairs[2][0])][: seed % 3],
        "subassemblies": {tuple(ends[0]): amount(15)},
        "sequence_costs": {tuple(pairs[3]): amount(5)} if seed % 2 else {},
        "required": [0] if seed % 5 == 0 else [],
    }


def sequences(given, cut=frozenset()):
    """Every sequence of operations, found by trying every set of joints with NetworkX."""

    def pieces(without):
        graph = nx.empty_graph(given["parts"])
        graph.add_edges_from(joint[:2] for k, joint in given["joints"].items() if k not in without)
        return list(nx.connected_components(graph))

    yield (), pieces(cut)
    blocked = {then for first, then in given["rules"] if not cut & {*np.atleast_1d(first)}}
    free = sorted(given["joints"].keys() - cut - blocked)
    for size in range(1, len(free) + 1):
        for joints in map(frozenset, itertools.combinations(free, size)):
            after = pieces(cut | joints)
            inside = any({*given["joints"][k][:2]} <= piece for k in joints for piece in after)
            if len(after) == len(pieces(cut)) + 1 and not inside:
                yield from (
                    ((joints, *rest), left) for rest, left in sequences(given, cut | joints)
                )


def profit_range(given, steps, left):
    gains = [given["parts"][min(piece)] for piece in left if len(piece) == 1]
    gains += [value for parts, value in given["subassemblies"].items() if {*parts} in left]
    costs = [given["joints"][joint][2] for step in steps for joint in step]
    for (first, then), cost in given["sequence_costs"].items():
        costs += [cost for a, b in itertools.pairwise(steps) if first in a and then in b]
    return tuple(sum(g[end] for g in gains) - sum(c[1 - end] for c in costs) for end in (0, 1))


def test_the_state_graph_and_the_plan_match_an_enumeration_of_sequences():
    refused = 0
    for seed in range(150):
        given = random_description(seed)
        every = list(sequences(given))
        expected = {
            steps: profit_range(given, steps, left)
            for steps, left in every
            if all({part} in left for part in given["required"])
        }
        ever_cut = {joint for steps, _ in every for step in steps for joint in step}
        if not expected or any(then not in ever_cut for _, then in given["rules"]):
            with pytest.raises(rf.InputError, match="rules cannot be met"):
                rf.plan_disassembly(rf.Product(**given))
            refused += 1
            continue
        product = rf.Product(**given)
        (graph, cut, _), plan = product._states, rf.plan_disassembly(product)
        paths = all_paths(graph.tails.tolist(), graph.heads.tolist(), 0, len(cut))
        found = {}
        for path in map(list, paths):
            masks = np.diff(cut[graph.tails[path]]).tolist()
            steps = [frozenset(f"j{k}" for k in range(9) if mask >> k & 1) for mask in masks]
            found[tuple(steps)] = graph.lower[path].sum(), graph.upper[path].sum()
        assert (len(paths), found) == (len(expected), expected)
        assert plan.optimal
        assert plan.regret == approx(min(all_regrets(paths, graph.lower, graph.upper).values()))
        assert plan.profit_range == expected[tuple(frozenset(op.joints) for op in plan.operations)]
        rf.verify(product, plan)
    assert 0 < refused < 100


PARTS = {"a": 5, "b": 1, "c": 1}
JOINTS = {"ab": ("a", "b", 1), "bc": ("b", "c", 9)}


def test_stops_where_going_on_does_not_pay_unless_a_part_must_come_out():
    product = rf.Product(PARTS, JOINTS)
    plan = rf.plan_disassembly(product)
    assert (plan.recovered, plan.remaining, plan.profit_range) == (["a"], [["b", "c"]], (4, 4))
    assert plan.operations[0].sides == [["a"], ["b", "c"]]
    strict = rf.Product(PARTS, JOINTS, required=["c"])
    assert rf.plan_disassembly(strict).recovered == ["a", "b", "c"]
    for problem, result in (strict, plan), (product, dataclasses.replace(plan, recovered=["b"])):
        with pytest.raises(rf.VerificationError):
            rf.verify(problem, result)


def test_an_operations_own_cost_replaces_the_sum_of_its_joints():
    plan = rf.plan_disassembly(rf.Product(PARTS, JOINTS, operation_costs={("bc",): (0, 1)}))
    assert plan.profit_range == (5, 6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parts": PARTS | {"d": 1}}, 'not connected: no joints lead from "a" to "d"'),
        ({"joints": JOINTS | {"x": ("a", "z", 1)}}, 'joint "x": "z" is no known part'),
        ({"joints": JOINTS | {"x": ("a", "a", 1)}}, "two different parts"),
        ({"parts": PARTS | {"a": (2, 1)}}, 'part "a": the value has its lower end'),
        ({"parts": PARTS | {"a": float("nan")}}, "finite number"),
        ({"rules": [("ab", "bc"), ("bc", "ab")]}, "each wait for the one before"),
        ({"rules": [("ab", "zz")]}, 'rule 1: "zz" is no known joint'),
        ({"required": ["z"]}, '"z" is no known part'),
        ({"subassemblies": {("a", "c"): 1}}, "is not connected"),
        ({"operation_costs": {("ab", "bc"): 1}}, "no step cuts just those"),
        ({"max_states": 3}, "too many states"),
    ],
)
def test_bad_products_are_named(change, message):
    with pytest.raises(rf.InputError, match=message):
        rf.plan_disassembly(rf.Product(**{"parts": PARTS, "joints": JOINTS} | change))


@pytest.mark.parametrize(
    "ends", [[(0, k) for k in range(1, 60)], itertools.combinations(range(11), 2)]
)
def test_a_product_with_too_many_states_is_refused(ends):
    joints = {k: (*pair, 1) for k, pair in enumerate(ends)}
    parts = {part: 1 for *pair, _ in joints.values() for part in pair}
    with pytest.raises(rf.InputError, match="too many states"):
        rf.plan_disassembly(rf.Product(parts, joints))
