"""A large file is read by kernels, and must give just what a small one would."""

import io
from functools import partial

import numpy as np
import pytest

import robustfast as rf
from robustfast._core.frozen import Frozen, lazy
from robustfast.io.formats import _plan
from robustfast.io.tables import _spans
from testbed import tables
from testbed.soak.parsers import damaged
from tests.conftest import CASES, EXAMPLES

READERS = {
    "activities": partial(rf.read_project, spread="10%"),
    "jobs": rf.read_jobs,
    "orders": partial(rf.read_orders, equal=["grade"]),
    "untidy_arcs": partial(rf.read_graph, spread="10%"),
}


def seen(read, data, caplog):
    """The problem's public attributes or the error, and the notes."""
    caplog.clear()
    try:
        problem = read(io.BytesIO(data))
    except rf.InputError as error:
        return str(error), caplog.messages
    assert isinstance(problem, Frozen)
    names = [
        *vars(problem),
        *(k for k, own in vars(type(problem)).items() if isinstance(own, lazy)),
    ]
    values = {name: getattr(problem, name) for name in names if name[0] != "_"}
    return {
        k: v.tolist() if isinstance(v, np.ndarray) else repr(v) for k, v in values.items()
    }, caplog.messages


def assert_same(read, data, monkeypatch, caplog):
    small = seen(read, data, caplog)
    with monkeypatch.context() as patch:
        patch.setattr(_spans, "LEAST_BYTES", 0)
        assert seen(read, data, caplog) == small, data


@pytest.mark.parametrize("kind", READERS)
def test_every_case_and_example(kind, monkeypatch, caplog):
    for path in [*CASES.rglob("*.csv"), *EXAMPLES.glob("*.csv")]:
        assert_same(READERS[kind], path.read_bytes(), monkeypatch, caplog)


@pytest.mark.parametrize("kind", READERS)
def test_damaged_tables(kind, monkeypatch, caplog):
    data, random = (
        getattr(tables, kind)(60)[:60].to_csv(index=False).encode(),
        np.random.default_rng(0),
    )
    for own in [data, *(damaged(data, random) for _ in range(150))]:
        assert_same(READERS[kind], own, monkeypatch, caplog)


def test_plain_links_need_no_object_for_each_row(monkeypatch, caplog):
    data = b'id,name,predecessors,duration\nA,Dig,-,2\nB,Lay,A; A,3\nC,,"B, A;",\n'
    assert_same(READERS["activities"], data, monkeypatch, caplog)
    monkeypatch.setattr(_spans, "LEAST_BYTES", 0)
    monkeypatch.setattr(_plan, "_in_use", None)
    project = READERS["activities"](io.BytesIO(data))
    assert project.predecessors == ((), (rf.Link("A"),), (rf.Link("B"), rf.Link("A")))
    rf.verify(project, rf.robust_critical_path(project))
