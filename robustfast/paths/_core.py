"""Removing the arcs that neither a better path nor its worst rival can use."""

from typing import Any

import numpy as np

from robustfast._budget import SLICE
from robustfast.paths._best import Best
from robustfast.paths._routes import Routes
from robustfast_kernels.arrays import NONE, BoolArray, FloatArray, IndexArray, freeze
from robustfast_kernels.regret.duel import Duel, advance_duel, new_duel
from robustfast_kernels.regret.sweep.state import Guide

_FIRST_ROUNDS, _MOST_ROUNDS = 8, 32


class Core:
    """What is left of the routes, with a mixed rival on it.

    Every path that beats the best one uses only arcs where ``own`` is finite, and has the same
    regret here as on the whole graph.
    """

    def __init__(
        self, routes: Routes, own: FloatArray, outer: "Core | None" = None, turned: bool = False
    ) -> None:
        self.routes, self.own = routes, freeze(own)
        self.duel = new_duel(routes.network, self.own, np.inf)
        self._turned: bool = turned != (outer is not None and outer._turned)
        self._positions: IndexArray | None = None  # of each arc, in the whole graph's routes
        if outer is not None:
            known = outer._positions
            self._positions = routes.ids if known is None else _through(known, routes.ids, NONE)

    def whole_path(self, path: IndexArray) -> IndexArray:
        if self._positions is not None:
            path = self._positions[path]
        return np.array(path[path != NONE][:: -1 if self._turned else 1])

    def only(self, keep: BoolArray, own: FloatArray) -> "Core | None":
        routes = self.routes.only(keep)
        return None if routes is None else Core(routes, _through(own, routes.ids, 0.0), self)

    def turned(self) -> "Core":
        """The same problem from the target's end, with the same mixed rival."""
        mirror = self.routes.mirrored
        core = Core(mirror, self.own[mirror.ids], self, turned=True)
        core.duel.state[:] = self.duel.state
        for name in "flow", "best_flow", "share":
            getattr(core.duel, name)[:] = getattr(self.duel, name)[mirror.ids]
        return core

    @property
    def round_steps(self) -> int:
        return self.routes.arc_count * (9 if self.routes.acyclic else 36)

    @property
    def setup_steps(self) -> int:
        """Roughly, to remove arcs or to prepare the searches."""
        return 20 * self.round_steps

    def play(self, rounds: int, to_beat: float) -> int:
        """Improve the mixed rival for at most a slice. Returns the rounds played."""
        rounds = max(min(rounds, SLICE // self.round_steps), 1)
        lower_to_beat(self.duel, to_beat)
        advance_duel(self.routes.network, self.routes.into, self.duel, rounds)
        return rounds

    def hand_over(self, duel: Duel, best: Best) -> None:
        """Offer the path that ``duel`` found, if any."""
        state = duel.state[0]
        if state["best_arcs"]:
            best.offer(self.whole_path(duel.best_path[: state["best_arcs"]]))
            state["best_arcs"] = 0

    def guide(self) -> Guide:
        routes, flow = self.routes, self.duel.best_flow.copy()
        lower, upper = routes.network.lower, routes.network.upper
        closed, overlap = np.isneginf(self.own), (upper - lower) * flow
        trees = (self.own + overlap, upper, lower, np.where(closed, -np.inf, overlap))
        shortest = -routes.tree(np.where(closed, -np.inf, -lower)).distance
        ahead, most, least, shared = (routes.tree(weights).distance for weights in trees)
        return freeze(Guide(self.own, flow, ahead, most, least, shared, shortest))

    def useful_arcs(self, best: Best) -> tuple[BoolArray, FloatArray]:
        """The arcs to keep, and ``own`` with every arc closed that the mixed rival rules out."""
        routes, flow = self.routes, self.duel.best_flow
        lower, upper = routes.network.lower, routes.network.upper
        overlap, rival_length = (upper - lower) * flow, float((upper * flow).sum())
        closed = rival_length - routes.longest_through(self.own + overlap) >= best.to_beat
        own = np.where(closed, -np.inf, lower)
        # A worst rival is at least as long as any of these, in any open path's scenario.
        assured = routes.tree(lower).distance[0]
        if routes.acyclic and not closed.all():
            shared = routes.tree(np.where(closed, -np.inf, overlap)).distance[0]
            shortest = -routes.tree(np.where(closed, -np.inf, -lower)).distance[0]
            if shared > -np.inf:
                assured = max(assured, rival_length - shared, best.bound + shortest)
        return ~closed | can_reach(routes, assured), own


def can_reach(routes: Routes, length: float) -> BoolArray:
    """The arcs on some path that can be as long as ``length``, erring towards keeping them."""
    through = routes.longest_through(routes.network.upper)
    return through >= length - 1e-9 * (abs(length) + abs(float(through.max())))


def lower_to_beat(duel: Duel, to_beat: float) -> None:
    state = duel.state[0]
    if to_beat < state["least"]:
        state["least"] = to_beat


def _through(values: Any, ids: IndexArray, added: float) -> Any:
    """``values[ids]``, with ``added`` for the arcs that have no id."""
    return np.where(ids == NONE, values.dtype.type(added), values.take(ids, mode="clip"))


def shrink(core: Core, best: Best) -> Core:
    """Improve the mixed rival and remove arcs in turn, for as long as that pays."""
    budget, rounds = best.budget, _FIRST_ROUNDS
    while True:
        while core.duel.state[0]["rounds"] < rounds:
            played = core.play(rounds - int(core.duel.state[0]["rounds"]), best.to_beat)
            budget.steps -= played * core.round_steps
            core.hand_over(core.duel, best)
            state = core.duel.state[0]
            best.raise_bound(np.inf if state["bound"] >= state["least"] else state["bound"])
            if best.settled or budget.over:
                return core
        if not budget.affords(core.setup_steps):
            rounds *= 2  # use the time that is left for the bound
            continue
        keep, own = core.useful_arcs(best)
        if keep.mean() < 0.8:
            smaller = core.only(keep, own)
            if smaller is None:
                best.raise_bound(np.inf)
                return core
            core = smaller
        elif rounds >= _MOST_ROUNDS:
            core.own = freeze(own)
            core.duel = core.duel._replace(own=core.own)
            return core
        else:
            rounds *= 2
