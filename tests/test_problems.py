"""What holds for problems of every kind: nothing given is lost, and nothing can be changed."""

import datetime

import pytest

import robustfast as rf


@pytest.mark.parametrize(
    ("problem", "field"),
    [
        (lambda: rf.generate.jobs(3, 5), "work"),
        (lambda: rf.generate.order_book(3, 5, 1), "quantities"),
        (lambda: rf.generate.layered_graph(3, 2), "lower"),
        (lambda: rf.Project(["A"], [[]], [1], [2]), "upper"),
    ],
)
def test_an_attribute_cannot_be_deleted(problem, field):
    with pytest.raises(AttributeError, match="cannot be changed"):
        delattr(problem(), field)


def test_a_repeated_operation_cost_is_refused():
    parts, joints = (
        dict.fromkeys("abc", 1),
        {"x": ("a", "b", 1), "y": ("a", "c", 1), "z": ("b", "c", 1)},
    )
    with pytest.raises(rf.InputError, match="twice"):
        rf.Product(parts, joints, operation_costs={("x", "y"): 1, ("y", "x"): 2})


def test_two_base_loads_on_one_day_are_refused():
    day = datetime.date(2027, 3, 1)
    loads = {datetime.datetime(2027, 3, 1, hour): 1 for hour in (8, 14)}
    with pytest.raises(rf.InputError, match="base_load"):
        rf.Jobs([1], [day], [day], base_load=loads)


def test_the_ends_of_a_graph_survive_networkx():
    graph = rf.IntervalGraph(list("abc"), list("bcd"), [1] * 3, [2] * 3, "b", "c")
    again = rf.IntervalGraph.from_networkx(graph.to_networkx())
    assert (again.source, again.target) == ("b", "c")


def test_pairs_that_may_be_names_or_positions_get_a_warning(recwarn):
    rf.OrderBook([1, 2, 3], [(1, 2)], names=[0, 1, 2])
    rf.OrderBook([1, 2, 3], [(1, 2)], names=list("abc"))
    assert list(recwarn) == []
    with pytest.warns(UserWarning, match="positions"):
        rf.OrderBook([1, 2, 3], [(1, 2)], names=[1, 2, 3])
