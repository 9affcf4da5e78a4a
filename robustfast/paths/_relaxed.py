"""The search by relaxed sweeps: ever finer merging, against ever more of the rival's arcs."""

import contextlib
import math
from collections.abc import Generator, Iterator

import numpy as np

from robustfast._core.budget import SLICE, Budget, Stepped
from robustfast.paths._course import Layout, OutOfRoom, lay_out, with_room
from robustfast.paths._heuristics import midpoint
from robustfast.paths._incumbent import Incumbent, just_below
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._reduction import ReducedGraph
from robustfast.paths._turns import Turns, without_loops
from robustfast_kernels.regret.relaxed.course import Outlook
from robustfast_kernels.regret.relaxed.dive import dive
from robustfast_kernels.regret.relaxed.labels import (
    BATCH,
    Labels,
    Sweeping,
    advance_labels,
    new_sweeping,
)
from robustfast_kernels.runtime.arrays import IndexArray
from robustfast_kernels.runtime.random import random_state

_HEAT = 1.5
"""In widths of a typical arc. On wide grids, 1 to 2 did equally well, and 0.4 and 4 worse."""

_FIRST_TOLERANCE, _REFINING, _LAST_TOLERANCE = 0.25, 4, 1e-40
"""Dividing by four about doubles the labels, so the earlier sweeps cost no more than the last."""

_FEW_LABELS = 3
"""At a stop, on average. Skipping sweeps below this saved a third of the time on street grids."""

_MOST_LABELS, _MOST_CELLS = 1024, 2**25
"""At a stop. Comparing all with all cannot pause, and the second keeps it under 0.1 s."""

_NOISES = 0.5, 0.25, 0.0
"""Of the dives after a sweep, in heats. Each finds a rival, and so saves rounds on roads."""

_PATIENCE = 30
"""The courses in a row that may leave the bound as it is. Conflicting turns can go on for ever."""

_MOST_ROUNDS = 500
"""Of fictitious play, whose bound has all but stopped rising by then."""

_NO_LABELS = Labels(np.empty(0, np.int64), np.empty(0))


class RelaxedSearch:
    """It ends with a proof, or when it is out of room or makes no more progress."""

    def __init__(self, reduced: ReducedGraph, best: Incumbent, memory: int) -> None:
        self._reduced, self._routes, self._memory = reduced, reduced.routes, memory
        self._bound, self._to_beat = best.bound, best.to_beat
        self._found: IndexArray | None = None
        self._flow, self._random = reduced.play.best_flow, random_state(0)
        self._pools = [np.empty(0), np.empty(0)]
        self.advance = Stepped(self._search()).advance

    def share(self, best: Incumbent) -> None:
        if self._found is not None:
            best.offer(self._reduced.whole_path(self._found))
        self._reduced.hand_over(self._reduced.play, best)
        self._bound = max(self._bound, float(self._reduced.play.state[0]["bound"]))
        best.rule_out_below(math.inf if self._bound >= self._to_beat else self._bound)
        self._found, self._bound, self._to_beat = None, best.bound, best.to_beat

    def _search(self) -> Iterator[int]:
        routes, stalled = self._routes, 0
        widths = routes.network.upper - routes.network.lower
        mixed = routes.network.lower + widths * self._flow
        # Without cycles the rival gets every arc at once, since it was slow to find those it needs.
        self._turns, self._allowed = Turns(routes, mixed), (self._flow > 0) | routes.acyclic
        self._learn(first := routes.longest(mixed))
        typical = widths[first] @ widths[first] / max(widths[first].sum(), 1e-300)
        self._heat = max(_HEAT * float(typical), self._to_beat / len(first) / 8, 1e-290)
        self._tolerance = _FIRST_TOLERANCE
        with contextlib.suppress(OutOfRoom):
            while self._bound < self._to_beat and self._tolerance > _LAST_TOLERANCE:
                before, layout = self._bound, (yield from self._lay_out())
                yield from self._refine(layout)
                self._reduced.keep_open(layout.open_arcs(routes.arc_count, self._to_beat))
                del layout
                if (stalled := 0 if self._bound > before else stalled + 1) == _PATIENCE:
                    return

    def _lay_out(self) -> Generator[int, None, Layout]:
        """A better mixed rival leaves fewer jumps, so it is improved until they fit."""
        reduced, sequence = self._reduced, self._turns.sequence()
        while True:
            rounds = int(reduced.play.state[0]["rounds"])
            try:
                return (
                    yield from lay_out(
                        self._routes, sequence, self._allowed, self._outlook(), self._memory / 2
                    )
                )
            except OutOfRoom:
                if self._routes.acyclic or rounds >= _MOST_ROUNDS:
                    raise
            for _ in range(3 * rounds):
                yield reduced.improve_rival(1, self._to_beat) * reduced.round_steps
            if reduced.play.state[0]["rounds"] == rounds:  # it has proved what there was to prove
                raise OutOfRoom
            self._allowed |= self._flow > 0

    def _outlook(self) -> Outlook:
        routes, lower, upper = self._routes, self._routes.network.lower, self._routes.network.upper
        weights = self._reduced.own + (upper - lower) * self._flow
        floor = float((upper * self._flow).sum()) - self._to_beat
        behind, ahead = routes.longest_from_source(weights).copy(), routes.tree(weights).distance
        through = behind[routes.tails] + weights + ahead[routes.network.heads]
        earnings = np.where(self._allowed, upper, lower)
        return Outlook(np.where(through > floor, weights, -np.inf), behind, ahead, floor, earnings)

    def _refine(self, layout: Layout) -> Iterator[int]:
        """Sweep back and forth, until a new course would gain more than finer merging."""
        fits = int(self._memory / 10) // ((BATCH + 1) * (8 * layout.stride + 16))
        most = max(min(_MOST_LABELS, math.isqrt(_MOST_CELLS // layout.stride), fits), 2)
        run, way = new_sweeping(layout.stride, most), 1
        labels = yield from self._sweep(layout, way, new_sweeping(layout.stride, 1), _NO_LABELS)
        while self._bound < self._to_beat and self._tolerance > _LAST_TOLERANCE:
            way, seeming = 1 - way, math.inf
            beam = yield from self._sweep(layout, way, run, labels, drops=True)
            for noise in _NOISES if _least(beam, layout) < math.inf else ():
                courses = layout.courses[way], layout.courses[1 - way]
                legs, regret, steps = dive(*courses, beam, noise * self._heat, self._random)
                self._learn(layout.walk(legs if way else legs[::-1]))
                seeming = min(seeming, regret)
                yield steps + self._reduced.round_steps // 3 + 50_000
            del beam
            labels = yield from self._sweep(layout, way, run, labels)
            # What a path seems to gain here is the course's fault, and the rest is from merging.
            if self._to_beat - seeming > max(seeming - _least(labels, layout), 0):
                return
            # With few labels, a finer sweep costs no more than a coarse one.
            is_coarse = labels.starts[-1] < _FEW_LABELS * np.count_nonzero(np.diff(labels.starts))
            self._tolerance /= _REFINING**2 if is_coarse else _REFINING

    def _sweep(
        self, layout: Layout, way: int, run: Sweeping, other: Labels, drops: bool = False
    ) -> Generator[int, None, Labels]:
        course, state = layout.courses[way], run.state[0]
        starts, least = np.empty(len(course.stops) + 1, np.int64), layout.least
        least, run.state[:] = least.copy() if drops else least, 0
        state["level"], state["heat"] = self._to_beat, self._heat
        state["tolerance"], state["drops"] = self._tolerance, drops
        while state["stop"] < len(course.stops):
            rows = int(starts[state["stop"]]) if state["stop"] else 0
            used, needed = (
                course.stride * (rows + k) for k in (state["kept"], len(run.scores) + 1)
            )
            self._pools[way] = with_room(self._pools[way], used, needed, self._memory / 8)
            labels, state["to_beat"] = Labels(starts, self._pools[way]), self._to_beat
            yield advance_labels(course, run, labels, other, least, SLICE // 4)
        if not drops:
            self._bound = max(self._bound, _least(labels, layout))
        return labels

    def _learn(self, walk: IndexArray) -> None:
        routes = self._routes
        path = walk if routes.acyclic else without_loops(walk, routes.network.heads)
        rival, regret = routes.regret(path)
        self._turns.add(walk)
        self._turns.add(rival)
        self._allowed[rival] = True
        # Only an open path is sure to have its true regret on what is left of the graph.
        if regret < self._to_beat and self._reduced.own[path].min() > -np.inf:
            self._found, self._to_beat = path, just_below(regret)


def _least(labels: Labels, layout: Layout) -> float:
    """The least regret at the last stop, where only one column is left."""
    rows = labels.rows[labels.starts[-2] * layout.stride : labels.starts[-1] * layout.stride]
    return float(rows.reshape(-1, layout.stride).max(axis=1).min(initial=math.inf))


def warm_up_relaxed_search(graph: IntervalGraph) -> None:
    """On a graph with a cycle, and without the kernels that come before it in `auto`."""
    routes = graph_model(graph).region_for("min")
    best = Incumbent(routes, Budget(None, 0, None, 0))
    midpoint(best)
    best.regret *= 2  # so that there is a better path to find
    reduced = ReducedGraph(routes, routes.network.lower)
    reduced.play.best_flow[best.rival] = 1
    RelaxedSearch(reduced, best, 2**24).advance(SLICE)
