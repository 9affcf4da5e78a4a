import dataclasses
import itertools

import numpy as np
import pytest
from pytest import approx

import robustfast as rf
from testbed.enumeration.paths import all_paths, all_regrets
from testbed.enumeration.products import plans_with_joints, regrets, sequences
from tests.conftest import EXAMPLES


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
        graph, cut = product._states.graph, product._states.cut
        plan = rf.plan_disassembly(product, unknowns="per-arc")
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


def with_extras(seed):
    """Many sequence costs, of either sign, and costs of their own for some operations."""
    given, random = random_description(seed), np.random.default_rng(seed)
    steps = sorted({step for own, _ in sequences(given) for step in own}, key=sorted)
    pairs = itertools.permutations(given["joints"], 2)
    for field, keys in (("sequence_costs", pairs), ("operation_costs", map(tuple, steps))):
        given[field] = {
            k: sorted(random.integers(-2, 6, 2).tolist()) for k in keys if random.random() < 0.5
        }
    return given


def solvable(describe):
    for given in map(describe, range(150)):
        try:
            (product := rf.Product(**given))._states  # noqa: B018
        except rf.InputError:
            continue
        plans, profits = plans_with_joints(given)
        exact = regrets({*plans.values()}, profits)
        yield product, {steps: exact[plan] for steps, plan in plans.items()}


@pytest.mark.parametrize("describe", [random_description, with_extras])
def test_with_shared_unknowns_the_plan_is_the_best_of_all(describe):
    improved = 0
    for product, exact in solvable(describe):
        plan = rf.plan_disassembly(product)
        own = exact[tuple(frozenset(step.joints) for step in plan.operations)]
        assert (plan.regret, plan.optimal, plan.unknowns) == (min(exact.values()), True, "shared")
        assert own == plan.regret <= rf.plan_disassembly(product, unknowns="per-arc").regret
        rf.verify(product, plan)
        for rough in (
            rf.plan_disassembly(product, "midpoint", unknowns="shared"),
            rf.plan_disassembly(product, time_limit=0),
            rf.plan_disassembly(product, memory_limit=0),
        ):
            assert rough.lower_bound <= plan.regret <= rough.regret
            improved += plan.regret < rough.regret
            rf.verify(product, rough)
    assert improved > 0


def test_a_search_with_too_little_room_tries_again(monkeypatch):
    monkeypatch.setattr("robustfast.disassembly._shared._FIRST_ROOM", 1)
    for product, exact in solvable(with_extras):
        assert rf.plan_disassembly(product).lower_bound == min(exact.values())


@pytest.mark.parametrize(
    ("name", "shared", "per_arc"), [("cordless-drill", 8.1, 28.2), ("ball-bearing", 4.5, 7)]
)
def test_the_examples_under_both_models(name, shared, per_arc):
    product = rf.read_product(EXAMPLES / f"{name}.toml")
    plans = rf.solve_many([product]) + rf.solve_many([product], unknowns="per-arc")
    assert [(plan.regret, plan.optimal) for plan in plans] == [
        (approx(shared), True),
        (approx(per_arc), True),
    ]
    assert rf.plan_disassembly(product, "kang").unknowns == "per-arc"
    with pytest.raises(rf.InputError, match="\"kang\" needs unknowns='per-arc'"):
        rf.plan_disassembly(product, "kang", unknowns="shared")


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
