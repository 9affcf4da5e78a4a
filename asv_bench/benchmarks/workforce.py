"""Workforce levelling."""

from functools import partial

import robustfast as rf
from testbed import instances

from . import common
from .common import in_unit, sizes


class Bound(common.Measured):
    params, param_names = (sizes(1000, 10_000, 100_000), ("interval", "lp")), ("jobs", "method")

    def prepare(self, jobs, method):
        horizon = 365 if method == "interval" else 30
        return partial(rf.workforce_lower_bound, rf.generate.jobs(jobs, 20, horizon), method)

    @in_unit("people")
    def track_bound(self, *_):
        return self.result.value


class _Peak(common.Measured):
    @in_unit("people")
    def track_peak(self, *_):
        return self.result.peak

    @in_unit("%")
    def track_gap(self, *_):
        return 100 * self.result.gap


class Year(_Peak):
    params, param_names = (sizes(1000, 10_000, 100_000), ("lfj", "auto")), ("jobs", "method")

    def prepare(self, jobs, method):
        return partial(rf.level_workforce, rf.generate.jobs(jobs, 20, 365), method)


class Month(_Peak):
    """The paper's sizes. The smaller ones run branch and bound."""

    params, param_names = (sizes(10, 50, 100, 500),), ("jobs",)

    def prepare(self, jobs):
        return partial(rf.level_workforce, rf.generate.jobs(jobs, 20))


class Linked(_Peak):
    """The smaller ones run the exact search beside the annealing."""

    params, param_names = (sizes(30, 120, 1000, 10_000), (1.0, 1.5)), ("jobs", "deadline")

    def prepare(self, jobs, deadline):
        return partial(rf.level_workforce, instances.linked_jobs(jobs, deadline))
