"""Road networks and other graph formats."""

import networkx as nx
import pytest

import robustfast as rf

ROADS = [(1, 2, 3.0, 0), (2, 3, 5.0, 10), (1, 3, 9.0, 4), (3, 4, 2.0, 1)]
"""Each road's ends, free-flow time and toll. At capacity it takes 15% longer."""


def network(roads=ROADS):
    lines = [f"{a} {b} 100 {a + b} {time} 0.15 4 0 {toll} 1 ;" for a, b, time, toll in roads]
    return "\n".join([f"<NUMBER OF LINKS> {len(roads)}", "~ tail head free flow", *lines])


def test_a_road_with_an_infinite_time_is_closed(write, caplog):
    path = write(network([(1, 4, "inf", 0), *ROADS]), "a_net.tntp")
    graph = rf.read_graph(path, 1, 4, spread="10%")
    assert rf.minmax_regret_path(graph, "min").nodes == ["1", "2", "3", "4"]
    assert "closed" in caplog.text


@pytest.mark.parametrize("price", [0, 0.5])
def test_tolls_in_a_flows_cost_are_no_time(write, caplog, price):
    flows = [f"{a} {b} 100 {1.15 * time + price * toll}" for a, b, time, toll in ROADS]
    write("\n".join(["From To Volume Cost", *flows]), "a_flow.tntp")
    graph = rf.read_graph(write(network(), "a_net.tntp"), 1, 4)
    assert graph.upper == pytest.approx(1.15 * graph.lower)
    assert ("tolls" in caplog.text) == bool(price)


def test_a_dimacs_file_that_is_cut_short_is_refused(write):
    with pytest.raises(rf.InputError, match="2 arcs, but it has 1"):
        rf.read_graph(write("p sp 3 2\na 1 2 5\n", "a.gr"), spread="10%")


def test_an_undirected_graphml_edge_goes_both_ways(tmp_path):
    edges = [("a", "b", {"lower": 1, "upper": 2.5}), ("b", "c", {"lower": 3, "upper": 4})]
    nx.write_graphml(nx.Graph(edges), tmp_path / "a.graphml")
    path = rf.minmax_regret_path(rf.read_graph(tmp_path / "a.graphml", "c", "a"), "min")
    assert (path.nodes, path.length_range) == (["c", "b", "a"], (4, 6.5))
