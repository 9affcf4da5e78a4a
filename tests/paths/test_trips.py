"""Many trips on one network: `between`, and the command's table of trips."""

import io
import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import robustfast as rf
from robustfast.paths import graph_model
from testbed import instances
from testbed.enumeration.paths import all_paths, all_regrets
from tests.conftest import EXAMPLES, run
from tests.paths import cases


@pytest.mark.parametrize("make", [cases.dag, cases.cyclic])
def test_a_trip_is_the_graph_that_is_built_with_its_ends(make):
    solved = 0
    for graph, sense, _ in map(make, range(25)):
        arcs = graph.tails, graph.heads, graph.lower, graph.upper
        for ends in itertools.product([None, *graph.nodes[:5], "nowhere"], repeat=2):
            try:
                fresh = rf.IntervalGraph(*arcs, *ends)
            except rf.InputError as error:
                with pytest.raises(rf.InputError) as caught:
                    graph.between(*ends)
                assert str(caught.value) == str(error)  # noqa: PT017
                continue
            trip = graph.between(*ends)
            result = rf.minmax_regret_path(trip, sense)
            assert result == rf.minmax_regret_path(fresh, sense)
            assert result == rf.minmax_regret_path(pickle.loads(pickle.dumps(trip)), sense)
            rf.verify(trip, result)
            if None not in ends and ends[0] != ends[1]:
                paths = all_paths(graph.tails.tolist(), graph.heads.tolist(), *ends)
                least = min(all_regrets(paths, graph.lower, graph.upper, sense).values())
                assert result.regret == pytest.approx(least, abs=1e-12)
                solved += 1
    assert solved > 50


@pytest.mark.parametrize(
    "graph", [instances.streets(80), instances.weighted(instances.grid(80), "wide")]
)
def test_a_short_trip_shares_the_arcs_and_touches_few(graph):
    trip = graph.between(3240, 3402)
    assert trip.lower is graph.lower
    assert (trip.source, trip.target, graph.source) != (graph.source, graph.target, 3240)
    assert graph_model(trip).region_for("min").arc_count < graph.arc_count / 25


def test_threads_do_not_mix_up_their_trips():
    graph, ends = instances.streets(25), np.random.default_rng(0).integers(0, 625, (40, 2))
    alone = [rf.minmax_regret_path(graph.between(*own), "min") for own in ends]
    assert rf.solve_many((graph.between(*own) for own in ends), workers=4, sense="min") == alone


def test_no_trip_passes_through_a_zone():
    roads = [(1, 4, 1), (4, 2, 1), (2, 5, 1), (4, 5, 9), (5, 3, 1), (3, 5, 1), (5, 1, 1)]
    rows = "".join(f"{tail} {head} 1 1 {time} 0 0 0 0 1 ;\n" for tail, head, time in roads)
    text = f"<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 4\n~ free flow time\n{rows}"
    graph = rf.read_graph(io.StringIO(text), 1, 2, spread="10%")
    for nodes in "142", "1453", "253", "351", "3":
        result = rf.minmax_regret_path(trip := graph.between(nodes[0], nodes[-1]), "min")
        assert result.nodes == list(nodes)
        rf.verify(trip, result)


def test_the_command_writes_a_row_for_each_trip(tmp_path):
    (trips := tmp_path / "t.csv").write_text("Origin,Destination\nDepot,Harbour\nHarbour,Depot\n")
    given = "path", EXAMPLES / "routes.csv", "--sense", "min", "--trips", trips
    done = run(*given, "--output", tmp_path / "out.csv", "--json", status=2)
    rows, (first, second) = pd.read_csv(tmp_path / "out.csv"), json.loads(done.stdout)["trips"]
    assert rows["regret"][0] == first["regret"] == 25
    assert rows["nodes"][0] == "Depot -> Ring North -> Ring East -> Harbour"
    assert rows["error"][1] == second["error"]
    assert 'row 3: The target "Depot" cannot be reached' in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\nDepot,Harbour\nDepot,Moon\n", 'row 3, column "to": the network has no node'),
        ("from,to\nMoon,Harbour\n", 'row 2, column "from": the network has no node "Moon"'),
        ("from,via,to\nDepot,Market,Harbour\n", "a stop on the way"),
    ],
)
def test_bad_trips_are_refused_before_any_is_solved(tmp_path, text, message):
    (trips := tmp_path / "t.csv").write_text(text)
    done = run("path", EXAMPLES / "routes.csv", "--sense", "min", "--trips", trips, status=2)
    assert message in done.stderr
    assert done.stdout == ""
