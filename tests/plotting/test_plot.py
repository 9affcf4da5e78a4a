import matplotlib
import pytest

import robustfast as rf
from testbed import instances


def chain_project(count):
    return rf.Project(
        range(count), [[k - 1] if k % 7 else [] for k in range(count)], [1] * count, [2] * count
    )


MAKERS = {
    "graph": lambda count: rf.generate.layered_graph(count // 9 + 3, 3),
    "streets": lambda count: instances.streets(int((count / 4) ** 0.5) + 1),
    "project": chain_project,
    "orders": lambda count: instances.sparse_book(count, 80, 4),
    "jobs": lambda count: rf.generate.jobs(count, 20),
}


def draw(problem, path):
    sense = "max" if getattr(problem, "acyclic", True) else "min"
    (result,) = rf.solve_many([problem], sense=sense, time_limit=0.05)
    return rf.plot(problem, result, path), result


@pytest.mark.parametrize("count", [10, 300, 10_000])
@pytest.mark.parametrize("kind", MAKERS)
def test_pictures_state_the_value_and_stay_sparse_in_labels(tmp_path, kind, count):
    figure, result = draw(MAKERS[kind](count), tmp_path / "a.png")
    value = next(
        getattr(result, name) for name in ("regret", "peak", "count") if hasattr(result, name)
    )
    assert f"{value:,.6g}" in figure.axes[0].get_title("left")
    assert all(len(axes.texts) + len(axes.get_yticklabels()) < 100 for axes in figure.axes)
    assert (tmp_path / "a.png").stat().st_size > 5000


@pytest.mark.parametrize(
    "problem",
    [
        rf.Jobs([], [], []),
        rf.Jobs([0], [1], [1]),
        rf.Jobs([3], [1], [4], base_load=1),
        rf.OrderBook([], []),
        rf.OrderBook([0.2], []),
        rf.Project(["A"], [[]], [0], [0]),
        rf.IntervalGraph([0], [1], [1], [2], 0, 0),
        rf.Product({"a": 0, "b": 0}, {"ab": ("a", "b", 5)}),
    ],
    ids=repr,
)
def test_degenerate_problems_draw(tmp_path, problem):
    draw(problem, tmp_path / "a.svg")
    assert b"<svg" in (tmp_path / "a.svg").read_bytes()


def test_names_that_look_like_markup_print_as_typed(tmp_path):
    names = ["$a^$ and $\\b$", "_hidden"]
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        draw(rf.Jobs([1, 1], [1, 1], [2, 2], trades=names), tmp_path / "a.svg")
    assert all(f">{name}<" in (tmp_path / "a.svg").read_text() for name in names)


@pytest.mark.parametrize(
    "project",
    [rf.Project(["A"], [[]], [0], [0]), instances.project(20), instances.project(2000)],
    ids=repr,
)
def test_the_risk_pictures_draw_and_stay_sparse_in_labels(tmp_path, project):
    report = rf.assess_risk(project, 500, deadline=50)
    for result in (report, report.schedule, report.floats, report.simulation):
        figure = rf.plot(project, result, tmp_path / "a.png")
        assert all(len(axes.get_yticklabels()) <= 46 for axes in figure.axes)
    assert [text.get_text()[:3] for text in figure.axes[0].texts] == ["P50", "P80", "P90"]
