"""Simulation, given scenarios, and floats."""

from functools import partial

import numpy as np

import robustfast as rf
from testbed import instances

from . import common
from .common import in_unit, sizes


class Simulate(common.Measured):
    params = sizes(400, 5000, 50_000), ["triangular", "pert"], [0, 0.3]
    param_names = "activities", "distribution", "correlation"

    def prepare(self, activities, distribution, correlation):
        project = instances.project(activities)
        return partial(rf.simulate, project, distribution=distribution, correlation=correlation)


class ScenarioLengths(common.Measured):
    params, param_names = (sizes(100, 1000, 10_000),), ("nodes",)

    def prepare(self, nodes):
        graph = instances.weighted(instances.banded(nodes, 50), "wide")
        weights = np.random.default_rng(0).random((1000, graph.arc_count))
        return partial(rf.scenario_lengths, graph, weights)


class Schedule(common.Measured):
    params, param_names = (sizes(400, 5000, 50_000),), ("activities",)

    def prepare(self, activities):
        return partial(rf.schedule_project, instances.project(activities))


class FloatRanges(common.Measured):
    params, param_names = (sizes(400, 5000, 20_000), ["FS", "FS SS FF"]), ("activities", "links")

    def prepare(self, activities, links):
        return partial(rf.float_ranges, instances.project(activities, kinds=links.split()))

    @in_unit("activities")
    def track_undecided(self, *_):
        return self.result.counts.get("undecided", 0)
