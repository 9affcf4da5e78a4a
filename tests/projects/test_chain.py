import dataclasses
import itertools

import numpy as np
import pytest
from pytest import approx

import robustfast as rf


def random_project(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 7))
    links = [
        [
            rf.Link(
                k, str(random.choice(["FS", "FS", "SS", "FF", "SF"])), int(random.integers(-3, 4))
            )
            for k in random.integers(0, later, random.integers(0, 3)).tolist()
        ]
        for later in range(1, count)
    ]
    lower = random.integers(0, 6, count)
    return rf.Project(range(count), [[], *links], lower, lower + random.integers(0, 5, count))


def makespan(project, durations):
    """A forward pass in which a link may delay a finish without moving the start."""
    times = []
    for links, duration in zip(project.predecessors, durations, strict=True):
        held = {"S": [0], "F": []}
        for before, kind, lag in links:
            held[kind[1]].append(times[before][kind[0]] + lag)
        times.append({"S": max(held["S"]), "F": max([max(held["S"]) + duration, *held["F"]])})
    return max(time["F"] for time in times)


def chains(project, activity, end):
    """Every chain up to this event, as the activities that count and the sum of its lags."""
    if end == "S":
        yield (), 0
    else:
        yield from (((*counted, activity), lag) for counted, lag in chains(project, activity, "S"))
    for before, kind, lag in project.predecessors[activity]:
        if kind[1] == end:
            yield from ((counted, lag + rest) for counted, rest in chains(project, before, kind[0]))


def test_matches_a_scheduler_run_on_every_extreme_scenario():
    for seed in range(200):
        project = random_project(seed)
        scenarios = itertools.product(*zip(project.lower, project.upper, strict=True))
        ends = {durations: makespan(project, durations) for durations in scenarios}
        optimum = min(
            max(end - lag - sum(durations[k] for k in counted) for durations, end in ends.items())
            for last in project.activities
            for counted, lag in chains(project, last, "F")
        )
        result = rf.robust_critical_path(project)
        assert (result.regret, result.optimal) == (approx(optimum), True)
        assert result.project_range == (min(ends.values()), max(ends.values()))
        rf.verify(project, result)


def test_describes_a_chain_that_only_touches_an_activity():
    project = rf.Project(
        ["A", "B", "C"], [[], ["A"], ["B SS+2"]], [1, 1, 9], [2, 2, 9], titles=["a", "b", "c"]
    )
    chain = rf.robust_critical_path(project)
    assert (chain.activities, chain.titles) == (["A", "B", "C"], ["a", "b", "c"])
    assert (chain.links, chain.counted) == (["", "FS", "SS+2"], [True, False, True])
    assert (chain.duration_range, chain.regret, chain.notes) == ((12, 13), 0, [])
    with pytest.raises(rf.VerificationError):
        rf.verify(project, dataclasses.replace(chain, counted=[True] * 3))


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("B", ("B", "FS", 0)),
        ("BOSS", ("BOSS", "FS", 0)),
        ("BOSS ss", ("BOSS", "SS", 0)),
        ("12SS+8", (12, "SS", 8)),
        ("B FF - 1.5", ("B", "FF", -1.5)),
    ],
)
def test_reads_links(text, link):
    project = rf.Project(["B", "BO", "BOSS", 12, "Z"], [[], None, "", [], [text]], [1] * 5, [2] * 5)
    assert project.predecessors[-1] == (link,)


def test_notes_where_a_pause_can_matter():
    project = rf.Project(["A", "B", "C"], [[], ["A FF"], ["B SS"]], [5, 1, 1], [6, 2, 2])
    assert '"B"' in rf.robust_critical_path(project).notes[0]


@pytest.mark.parametrize(
    ("activities", "predecessors", "lower", "message"),
    [
        (["A", "A"], [[], []], [1, 1], 'activity "A": the name is repeated'),
        (["A", "B"], [[], ["C"]], [1, 1], 'activity "B": the predecessor "C" is no known'),
        (["A", "B"], [[], ["A-1"]], [1, 1], '"A-1" is no known'),
        (["A", "B"], [[], ["A SS+1x"]], [1, 1], "the lag in"),
        (["A", "B"], [[], []], [1, 5], 'activity "B": lower is 5, above upper, 2'),
        (["A", "B"], [[], []], [-1, 1], 'activity "A": lower is -1'),
        (["A", "B"], [[]], [1, 1], "predecessors has 1"),
        (["A", "B"], [["B"], ["A"]], [1, 1], r'cycle: "(A|B)" -> "(A|B)" -> "(A|B)"\.'),
        (["A", "B"], [["A FS-3"], []], [1, 1], r'cycle: "A" -> "A"\.'),
    ],
)
def test_bad_projects_are_named(activities, predecessors, lower, message):
    with pytest.raises(rf.InputError, match=message):
        rf.Project(activities, predecessors, lower, [2, 2])
