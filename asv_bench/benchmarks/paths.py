"""Regret paths. Gaps and counts are tracked too, so that a faster but worse search shows."""

from functools import partial

import robustfast as rf
from testbed import instances

from . import common
from .common import in_unit, sizes

ARCS = sizes(10**4, 10**5, 10**6, 10**7)


class Build(common.Measured):
    params, param_names = (ARCS,), ("arcs",)

    def prepare(self, arcs):
        return partial(rf.IntervalGraph, *instances.shuffled_arcs(instances.layered_with(arcs)))


class LongestPath(common.Measured):
    params, param_names = (ARCS,), ("arcs",)

    def prepare(self, arcs):
        return partial(rf.longest_path, instances.layered_with(arcs))


class MaxRegret(common.Measured):
    params, param_names = (ARCS,), ("arcs",)

    def prepare(self, arcs):
        graph = instances.layered_with(arcs)
        return partial(rf.max_regret, graph, rf.longest_path(graph).arcs)


class _Regret(common.Measured):
    @in_unit("regret")
    def track_regret(self, *_):
        return self.result.regret

    @in_unit("%")
    def track_gap(self, *_):
        return 100 * self.result.gap


class Layered(_Regret):
    params, param_names = (ARCS, ("auto", "kang", "midpoint")), ("arcs", "method")

    def prepare(self, arcs, method):
        return partial(rf.minmax_regret_path, instances.layered_with(arcs), method=method)


class SlowHeuristics(_Regret):
    params, param_names = (
        (sizes(10**4, 10**5, 10**6), ("kang-yoon", "conde", "k-paths")),
        ("arcs", "method"),
    )
    prepare = Layered.prepare


class WideIntervals(_Regret):
    """The mixed rival, the relaxed sweeps and the prefix search, at their fixed effort."""

    params, param_names = (sizes(15, 40, 100), ("grid", "banded", "streets")), ("side", "family")

    def prepare(self, side, family):
        if family == "streets":
            return partial(rf.minmax_regret_path, instances.streets(side), "min")
        arcs = instances.grid(side) if family == "grid" else instances.banded(30 * side, side)
        return partial(rf.minmax_regret_path, instances.weighted(arcs, "wide"))


class Town(_Regret):
    params, param_names = (sizes(30, 100, 300), ("across", "short")), ("side", "trip")

    def prepare(self, side, trip):
        town = instances.town(side)
        target = (
            town.target
            if trip == "across"
            else rf.minmax_regret_path(town, "min", "midpoint").nodes[20]
        )
        return lambda: rf.minmax_regret_path(town.between(0, target), "min", time_limit=10)


class LongProject(_Regret):
    params, param_names = (sizes(1000, 10**4, 10**5),), ("activities",)

    def prepare(self, activities):
        return partial(rf.robust_critical_path, instances.project(activities))


class Disassembly(_Regret):
    """Parts on one base, so that every subset is a state. The states are listed each time."""

    params, param_names = (sizes(8, 12, 15), ("shared", "per-arc")), ("joints", "unknowns")

    def prepare(self, joints, unknowns):
        return lambda: rf.plan_disassembly(instances.star_product(joints), unknowns=unknowns)


class Precedence(_Regret):
    params, param_names = (sizes(200, 1000, 10_000), (0, 0.05)), ("parts", "choices")

    def prepare(self, parts, choices):
        product = rf.Product.from_precedence(**instances.precedence(parts, None, 0.3, choices))
        return partial(rf.plan_disassembly, product)
