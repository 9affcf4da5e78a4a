"""Products that are given by precedence, against every plan and against HiGHS."""

import dataclasses
import json

import networkx as nx
import numpy as np
import pytest

import robustfast as rf
from robustfast.disassembly import _choices, _large_pieces, _pieces
from robustfast.disassembly._problem import precedence_of
from robustfast_kernels.graph.closure import best_closure, new_flow
from testbed import instances
from testbed.closure_milp import least_regret
from testbed.enumeration.products import plans_by_precedence, regrets
from tests.conftest import EXAMPLES, run


def test_a_warm_flow_finds_the_closures_that_a_minimum_cut_does():
    for seed in range(40):
        random = np.random.default_rng(seed)
        tails, heads = random.integers(0, 30, (2, 45))
        flow = new_flow(30, tails, heads)
        for weights in random.integers(-4, 5, (3, 30)):
            graph = nx.DiGraph([*zip(tails.tolist(), heads.tolist(), strict=True), ("t", "s")])
            for part, own in enumerate(weights.tolist()):
                graph.add_edge(*(("s", part) if own > 0 else (part, "t")), capacity=abs(own))
            most = weights[weights > 0].sum() - nx.minimum_cut_value(graph, "s", "t")
            small, large = (best_closure(flow, weights, largest) for largest in (False, True))
            assert weights[small].sum() == weights[large].sum() == most
            assert (small <= large).all()
            assert all((own[tails] <= own[heads]).all() for own in (small, large))


def drawn(seed, choices):
    """With ``choices``, some of them lead round in circles."""
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 10))
    values = np.sort(random.integers(-6, 7, (count, 2))).tolist()
    needs = {
        part: random.integers(0, part, random.integers(3)).tolist() for part in range(1, count)
    }
    for part in (part for part in needs if random.random() < choices):
        needs[part].append((int(random.integers(part)), *random.integers(0, count, 2).tolist()))
    required = np.flatnonzero(random.random(count) < 0.08).tolist()
    shuffled = {part: values[part] for part in random.permutation(count).tolist()}
    exact = regrets(plans_by_precedence(range(count), needs, required), shuffled)
    return rf.Product.from_precedence(shuffled, needs, required=required), exact


@pytest.mark.parametrize("choices", [0, 0.7])
def test_the_plan_is_the_best_of_all(choices):
    for product, exact in (drawn(seed, choices) for seed in range(250)):
        plan = rf.plan_disassembly(product)
        assert (plan.regret, plan.optimal) == (min(exact.values()), True)
        for own in (
            plan,
            rf.plan_disassembly(product, "midpoint"),
            rf.plan_disassembly(product, time_limit=0),
        ):
            assert own.lower_bound <= plan.regret <= own.regret == exact[frozenset(own.recovered)]
            rf.verify(product, own)


def test_a_rival_that_is_not_proved_makes_the_regret_an_upper_limit(monkeypatch):
    monkeypatch.setattr(_choices, "_DEEPEST", 0)
    doubted = 0
    for product, exact in (drawn(seed, 0.7) for seed in range(120)):
        plan = rf.plan_disassembly(product)
        assert plan.lower_bound <= min(exact.values())
        assert exact[frozenset(plan.recovered)] <= plan.regret
        doubted += bool(plan.notes)
        rf.verify(product, plan)
    assert doubted > 0


@pytest.mark.parametrize("rounds", [0, 1, 40])
def test_larger_products_agree_with_highs(monkeypatch, rounds):
    monkeypatch.setattr(_pieces, "_ROUNDS", rounds)
    for seed in range(8):
        given = instances.precedence(60 if rounds else 25, 8, seed=seed)
        plan = rf.plan_disassembly(rf.Product.from_precedence(**given), "exact")
        assert (plan.regret, plan.optimal) == (pytest.approx(least_regret(given).value, 1e-5), True)


def test_a_long_chain_in_any_order():
    count = 20_000
    values = {k: (-1.5, -0.5) if k % 2 else (1, 2) for k in reversed(range(count))}
    plan = rf.plan_disassembly(
        rf.Product.from_precedence(values, {k: [k - 1] for k in range(1, count)}), time_limit=0.3
    )
    assert plan.recovered == list(range(len(plan.recovered))) != []


VALUES = dict.fromkeys("abc", 1)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"needs": {"a": ["b"], "b": ["c"], "c": ["a"]}},
            'parts "c" -> "b" -> "a" -> "c" each wait',
        ),
        (
            {"needs": {"a": [("b", "c")], "b": ["a"], "c": ["a"]}, "required": ["c"]},
            'required part "c" can never',
        ),
        ({"needs": {"a": ["z"]}}, 'The needs of "a": "z" is no known part'),
        ({"needs": {"z": ["a"]}}, '"z" is no known part'),
        ({"needs": {"a": [()]}}, "empty choice"),
        ({"needs": {"a": ("b", "c")}}, "may mean all or any"),
        ({"required": ["z"]}, 'required: "z"'),
        ({"costs": {"a": (2, 1)}}, 'part "a": the cost has its lower end'),
    ],
)
def test_bad_products_are_named(given, message):
    with pytest.raises(rf.InputError, match=message):
        rf.Product.from_precedence(VALUES, **{"needs": {}} | given)


def test_what_needs_states_is_refused():
    for options in ({"method": "kang"}, {"unknowns": "per-arc"}):
        with pytest.raises(rf.InputError, match="needs a product with joints"):
            rf.plan_disassembly(rf.Product.from_precedence(VALUES, {}), **options)


def test_verify_sees_a_part_that_comes_out_too_soon():
    product = rf.Product.from_precedence(VALUES, {"b": ["a"]})
    plan = rf.plan_disassembly(product)
    with pytest.raises(rf.VerificationError, match='"b" comes out before'):
        rf.verify(product, dataclasses.replace(plan, operations=plan.operations[::-1]))


LID = rf.Product.from_precedence(
    {"lid": 0, "left clip": 0, "right clip": 0, "board": (8, 12)},
    {"board": ["lid", ("left clip", "right clip")]},
    costs={"lid": (1.6, 2.4), "left clip": (4, 6), "right clip": (3.2, 4.8)},
)
ROWS = "lid,0,2,\nleft clip,,5,\nright clip,0,4,-\nboard,10,0,"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", f'Part,Value,Cost,Needs\n{ROWS}"lid, left clip | right clip"'),
        (
            "a.csv",
            f"Component,Revenue (EUR),Removal cost (EUR),Predecessors\n{ROWS}lid and (left clip "
            "or right clip)",
        ),
        ("a.csv", f'Teil,Wert,Kosten,Vorgänger\n{ROWS}"lid; (left clip, right clip)"'),
        ("a.csv", f"Part,Value,Cost,Needs,Needs any of\n{ROWS}lid,left clip;right clip"),
        (
            "a.toml",
            'parts = { lid = 0, "left clip" = 0, "right clip" = 0, board = [8, 12] }\n'
            'costs = { lid = 2, "left clip" = 5, "right clip" = 4 }\n'
            'needs = { board = ["lid", ["left clip", "right clip"]] }',
        ),
    ],
)
def test_each_layout_gives_the_same_product(write, name, text):
    assert rf.plan_disassembly(
        rf.read_product(write(text, name), spread="20%")
    ) == rf.plan_disassembly(LID)


def test_a_graph_of_nodes_and_edges(write):
    nodes = [{"id": "a", "profit": 1, "cost": 3, "note": "x"}, {"id": "b", "profit": 1, "cost": 2}]
    path = write(
        json.dumps({"nodes": nodes, "edges": [["a", "b"]], "targets": ["b"], "more": 1}), "a.json"
    )
    done = run("disassemble", path, "--json")
    assert json.loads(done.stdout)["profit_range"] == [-3, -3]
    assert ('"note"' in done.stderr, '"more"' in done.stderr) == (True, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("part,value,needs\na,1,\nb,1,z", 'row 3.*no part "z"'),
        ("part,value,needs\na,1,\nb,1,\nc,1,\nd,1,a and b or c", "row 5.*brackets"),
        ("part,min value,max value,needs\na,3,1,", "row 2.*the lower first"),
        ("part,value,needs\na,1,\na,1,", "row 3.*repeated"),
        ("part,value,needs,required\na,1,,perhaps", "row 2.*yes or no"),
        ("part,value,needs,Disposal cost\na,1,,4", "looks like a cost"),
        ("part,value,cost\na,1,1", "needs a column for needs"),
    ],
)
def test_bad_tables_are_named(write, text, message):
    with pytest.raises(rf.InputError, match=message):
        rf.read_product(write(text))


def test_the_command_writes_the_removals_and_draws_them(tmp_path):
    run(
        "disassemble",
        EXAMPLES / "laptop.csv",
        "--output",
        tmp_path / "a.csv",
        "--plot",
        tmp_path / "a.png",
    )
    assert (
        (tmp_path / "a.csv")
        .read_text()
        .startswith("step,takes_off,profit_lower,profit_upper\n1,battery")
    )
    product = rf.Product.from_precedence(**instances.precedence(500, width=0.3))
    assert len(rf.plot(product, rf.plan_disassembly(product)).axes[0].texts) == 0


@pytest.mark.parametrize("overflows", [False, True])
def test_the_bound_and_the_plan_for_a_large_piece_hold(monkeypatch, overflows):
    monkeypatch.setattr(_large_pieces, "_RUNS", [(30, 3), (30, 100)])
    monkeypatch.setattr(_large_pieces, "_ROUNDS", 40)
    monkeypatch.setattr(_large_pieces, "_MOST_OVERFLOWS", 1)
    monkeypatch.setattr(_large_pieces, "_CELLS", 16 if overflows else 4)
    ratios = []
    for seed in range(30):
        given = instances.precedence(40, [None, 6][seed % 2], seed=seed)
        product = precedence_of(rf.Product.from_precedence(**given))
        rules, ends = product.rules, product.profits.in_units()
        exact, helped = (_pieces.PieceSearch(*ends, rules, rules, rules.must) for _ in range(2))
        exact.advance(10**12)
        for piece in helped.pieces:
            large = _large_pieces.LargePiece(helped.choice, piece, seed)
            list(large.bound()), list(large.anneal()), large.share()
        answer = helped.answer()
        assert answer.bound <= exact.bound <= answer.regret == helped._root.regret
        assert rules.removable(answer.plan).sum() == answer.plan.sum()
        ratios.append(answer.bound / answer.regret)
    assert np.mean(ratios) > 0.9
