"""The ranges of total float, against a scheduler run on every corner."""

import numpy as np
import pytest

import robustfast as rf
from robustfast.projects import _float_searches
from testbed import instances
from testbed.enumeration.projects import float_ends
from tests.projects.cases import drawn, project_of


def check(links, lower, upper, floors, pauses):
    # Without pauses the least may lie inside a range, though at a whole number.
    choices = [{a, b} if pauses else range(a, b + 1) for a, b in zip(lower, upper, strict=True)]
    least, most = float_ends(links, choices, pauses, floors)
    project = project_of(links, lower, upper, floors, pauses)
    floats = rf.float_ranges(project)
    assert (floats.least.tolist(), floats.most.tolist(), floats.optimal) == (least, most, True)
    ends = zip(least, most, strict=True)
    assert floats.status.tolist() == [
        "never" if low else "sometimes" if high else "always" for low, high in ends
    ]
    rf.verify(project, floats)


@pytest.mark.parametrize("pauses", [True, False])
def test_both_ends_match_enumeration(pauses):
    for case in map(drawn, range(300)):
        check(*case, pauses)


def tangled(seed, kinds):
    """Eleven activities, which is enough for the search to branch."""
    random = np.random.default_rng(seed)
    links = [
        [(k, str(random.choice(kinds)), 0) for k in range(later) if random.random() < 0.35]
        for later in range(11)
    ]
    lower = random.integers(0, 12, 11)
    return links, lower.tolist(), (lower + random.integers(0, 5, 11)).tolist(), None


@pytest.mark.parametrize("kinds", [["FS"], ["FS", "SS", "FF"]])
def test_the_searches_stay_exact_with_the_least_room(monkeypatch, kinds):
    monkeypatch.setattr(_float_searches, "_TABLE_BYTES", 0)
    monkeypatch.setattr(_float_searches, "_LABELS", (1, 64))
    for seed in range(12):
        check(*tangled(seed, kinds), True)


@pytest.mark.parametrize("kinds", [["FS"], ["FS", "SS", "FF"]])
def test_few_landmarks_and_labels_change_nothing_in_a_larger_network(monkeypatch, kinds):
    project = instances.project(200, span=12, kinds=kinds)
    usual = rf.float_ranges(project)
    monkeypatch.setattr(_float_searches, "_TABLE_BYTES", 0)
    monkeypatch.setattr(_float_searches, "_LABELS", (1, 64))
    cramped = rf.float_ranges(project)
    assert (usual.optimal, cramped.optimal) == (True, True)
    np.testing.assert_allclose([cramped.least, cramped.most], [usual.least, usual.most], atol=1e-9)


def test_an_activity_that_spans_another_is_two_nodes():
    links = [["X", "B FF"], ["A SS"], [], ["B"], ["A"]]
    lower, upper = np.array([[1, 2, 1, 1, 1], [2, 6, 3, 9, 4]])
    project = rf.Project("A B X C D".split(), links, lower, upper)
    corners = (np.arange(32)[:, np.newaxis] >> np.arange(5)) & 1
    seen = [
        rf.schedule_project(project, own).total_float for own in np.where(corners, upper, lower)
    ]
    floats = rf.float_ranges(project)
    assert floats.least.tolist() == np.min(seen, axis=0).tolist()
    assert floats.most.tolist() == np.max(seen, axis=0).tolist()


def test_with_no_time_it_says_undecided_and_its_bounds_hold():
    project = instances.project(300)
    rough, exact = rf.float_ranges(project, time_limit=0), rf.float_ranges(project)
    assert (rough.optimal, exact.optimal) == (False, True)
    assert rough.counts["undecided"] > 0
    ends = [rough.least, exact.least, rough.least_found, rough.most_found, exact.most, rough.most]
    assert (np.diff(ends, axis=0) > -1e-9).all()
    assert ((rough.status == exact.status) | (rough.status == "undecided")).all()
    rf.verify(project, rough)


def test_ctrl_c_keeps_the_bounds_so_far():
    def interrupt(settled, count):
        raise KeyboardInterrupt

    project = instances.project(1000)
    with pytest.raises(rf.Interrupted) as caught:
        rf.float_ranges(project, progress=interrupt)
    assert (caught.value.result.interrupted, caught.value.result.optimal) == (True, False)
    rf.verify(project, caught.value.result)
