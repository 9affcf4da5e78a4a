"""`scenario_lengths` against the sums along every path."""

import numpy as np
import pytest

import robustfast as rf
from testbed import instances
from testbed.enumeration.paths import all_paths

GRAPH = rf.IntervalGraph([0, 0, 1], [1, 2, 2], [1] * 3, [2] * 3)


@pytest.mark.parametrize(("sense", "best"), [("max", np.max), ("min", np.min)])
def test_lengths_match_enumeration(sense, best):
    for seed in range(100):
        random = np.random.default_rng(seed)
        tails, heads = random.permutation(np.column_stack(instances.banded(7, 3, seed))).T.tolist()
        source, target = (
            tails[0],
            max(heads[0], *(h for t, h in zip(tails, heads, strict=True) if t == heads[0]), 0),
        )
        graph = rf.IntervalGraph(tails, heads, [0] * 21, [0] * 21, source, target)
        weights = random.integers(-4, 5, (seed % 20, 21))
        sums = [
            weights[:, list(path)].sum(axis=1) for path in all_paths(tails, heads, source, target)
        ]
        assert rf.scenario_lengths(graph, weights, sense).tolist() == best(sums, axis=0).tolist()


def test_threads_types_and_layouts_change_nothing():
    graph = rf.generate.layered_graph(20, 8)
    weights = np.random.default_rng(0).integers(0, 99, (3001, graph.arc_count)).astype(float)
    expected = rf.scenario_lengths(graph, weights, workers=1).tolist()
    assert expected[-3:] == [rf.longest_path(graph, row).length for row in weights[-3:]]
    for given in (weights, np.asfortranarray(weights), weights.astype(np.float32)):
        assert rf.scenario_lengths(graph, given, workers=3).tolist() == expected
    assert weights.flags.writeable


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([[1, 1, 1]] * 9 + [[1, np.nan, 1]], "scenario 9: arc 1: the weight is nan"),
        ([[-np.inf, 1, 1]], "scenario 0: arc 0: the weight is -inf"),
        ([[1, 1, 1e300]], "at most 1e\\+100"),
        ([[1, "x", None]], "arc 2"),
        (np.ma.masked_equal([[1, 2, 3]], 2), "arc 1"),
        ([1, 1, 1], "each of the 3 arcs, but its shape is \\(3,\\)"),
        ([[1, 1, 1], [1]], "differ in length"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(rf.InputError, match=message):
        rf.scenario_lengths(GRAPH, weights)


def test_a_cycle_is_refused():
    graph = instances.streets(3)
    with pytest.raises(rf.CycleError):
        rf.scenario_lengths(graph, [graph.lower], "min")
