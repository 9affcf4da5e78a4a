"""Files in the layouts that planners use, each with its right result."""

import json

import pytest

from tests.conftest import CASES, run

PROJECTS = json.loads((CASES / "projects" / "expected.json").read_text())
BATCHES = ["--batch-size", 100, "--equal", "Grade"]


@pytest.mark.parametrize("name", PROJECTS)
def test_projects_and_graphs(name):
    expected = PROJECTS[name]
    done = run(
        "path",
        CASES / "projects" / name,
        *expected["args"],
        "--json",
        status=2 * ("refuse" in expected),
    )
    if "refuse" in expected:
        assert expected["refuse"] in done.stderr
        return
    result = json.loads(done.stdout)
    assert result["optimal"]
    for field in expected.keys() & {"regret", "project_range"}:
        assert result[field] == pytest.approx(expected[field])


@pytest.mark.parametrize(
    ("name", "arguments", "peak"),
    [
        ("hours-in-header", ["--column", "work=EstHrs"], 3),
        ("hours-first-in-header", ["--column", "work=Hours Required"], 4),
        ("estimated-hours", [], 3),
        ("work-unit-column", [], 3),
        ("duration-unit-column", [], 2),
        ("late-finish", [], 2),
        ("original-duration", [], 4),
        ("trades-plural", [], 8),
        ("summary-row", [], 3),
        ("milestone", [], 1),
        ("marked-dates", [], 3),
        ("rule-predecessors", [], 5),
        ("rule-crew-size", [], 3),
        ("rule-crew-and-duration", [], 3),
    ],
)
def test_jobs(name, arguments, peak):
    done = run("level", CASES / "jobs-and-orders" / f"{name}.csv", *arguments, "--json")
    assert json.loads(done.stdout)["peak"] == pytest.approx(peak)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("order-lines", []),
        ("no-order-id", []),
        ("grade-case", []),
        ("within-dates", ["--within", "Due=7"]),
        ("within-compact-dates", ["--within", "Due=7"]),
    ],
)
def test_orders(name, arguments):
    path = CASES / "jobs-and-orders" / f"{name}.csv"
    assert json.loads(run("consolidate", path, *BATCHES, *arguments, "--json").stdout)["count"] == 1


@pytest.mark.parametrize(
    ("command", "name", "status", "named"),
    [
        ("level", "window-in-weeks", 2, "week"),
        ("level", "two-trades-in-a-cell", 2, "Fitter, Welder"),
        ("level", "jobs-subtotal", 0, "Subtotal"),
        ("consolidate", "quantity-unit-column", 2, "kg"),
        ("consolidate", "pieces-and-weight", 2, "Weight"),
        ("consolidate", "money-and-tonnes", 2, "Tonnes"),
        ("consolidate", "orders-subtotal", 0, "X Total"),
    ],
)
def test_what_is_refused_or_left_out_is_named(command, name, status, named):
    arguments = BATCHES if command == "consolidate" else []
    done = run(command, CASES / "jobs-and-orders" / f"{name}.csv", *arguments, status=status)
    assert named in done.stderr.replace(name, "")
