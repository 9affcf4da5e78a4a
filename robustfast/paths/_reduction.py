"""Removing the arcs that neither a better path nor its worst rival can use."""

from typing import Any

import numpy as np

from robustfast._core.budget import SLICE
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._routes import Routes
from robustfast_kernels.regret.fictitious_play import FictitiousPlay, new_play, play_rounds
from robustfast_kernels.runtime.arrays import NONE, BoolArray, FloatArray, IndexArray, freeze

_ROUNDS = 8
"""Of fictitious play before each try at removing arcs. Its error falls as one over the rounds, so
most of the gain comes early. On roads, 32 took twice as long in all."""

_WORTH_REBUILDING = 0.8
"""The routes are rebuilt if less than this share of the arcs is left, so that the sizes fall
geometrically, and all rebuilding together costs at most five times the first."""


class ReducedGraph:
    """What is left of the routes, with a mixed rival on it.

    Every path that beats the best one uses only arcs where ``own`` is finite, and has the same
    regret here as on the whole graph.
    """

    def __init__(
        self, routes: Routes, own: FloatArray, outer: "ReducedGraph | None" = None
    ) -> None:
        self.routes, self.own = routes, freeze(own)
        self.play = new_play(routes.network, self.own, np.inf)
        self.positions: IndexArray | None = None  # of each arc, in the whole graph's routes
        if outer is not None:
            known = outer.positions
            self.positions = routes.ids if known is None else _through(known, routes.ids, NONE)

    def whole_path(self, path: IndexArray) -> IndexArray:
        if self.positions is not None:
            path = self.positions[path]
        return np.asarray(path[path != NONE])

    def only(self, keep: BoolArray, own: FloatArray) -> "ReducedGraph | None":
        routes = self.routes.only(keep)
        return (
            None if routes is None else ReducedGraph(routes, _through(own, routes.ids, 0.0), self)
        )

    def keep_open(self, is_open: BoolArray) -> None:
        """Close all other arcs to the path."""
        self.own = freeze(np.where(is_open, self.own, -np.inf))
        self.play = self.play._replace(own=self.own)

    @property
    def round_steps(self) -> int:
        """A round is three longest paths, each of 3 steps an arc, or 12 by Dijkstra's method."""
        return self.routes.arc_count * (9 if self.routes.acyclic else 36)

    @property
    def setup_steps(self) -> int:
        """Roughly, to remove arcs or to prepare the searches."""
        return 20 * self.round_steps

    def improve_rival(self, rounds: int, to_beat: float) -> int:
        """Improve the mixed rival for at most a slice. Returns the rounds played."""
        rounds = max(min(rounds, SLICE // self.round_steps), 1)
        lower_to_beat(self.play, to_beat)
        play_rounds(self.routes.network, self.routes.into, self.play, rounds)
        return rounds

    def hand_over(self, play: FictitiousPlay, best: Incumbent) -> None:
        """Offer the path that ``play`` found, if any."""
        state = play.state[0]
        if state["best_arcs"]:
            best.offer(self.whole_path(play.best_path[: state["best_arcs"]]))
            state["best_arcs"] = 0

    def useful_arcs(self, best: Incumbent) -> tuple[BoolArray, FloatArray]:
        """The arcs to keep, and ``own`` with every arc closed that the mixed rival rules out."""
        routes, flow = self.routes, self.play.best_flow
        lower, upper = routes.network.lower, routes.network.upper
        overlap, rival_length = (upper - lower) * flow, float((upper * flow).sum())
        # Against the mixed rival alone, every path through such an arc already loses too much.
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


def lower_to_beat(play: FictitiousPlay, to_beat: float) -> None:
    state = play.state[0]
    if to_beat < state["least"]:
        state["least"] = to_beat


def _through(values: Any, ids: IndexArray, added: float) -> Any:
    """``values[ids]``, with ``added`` for the arcs that have no id."""
    return np.where(ids == NONE, values.dtype.type(added), values.take(ids, mode="clip"))


def shrink(reduced: ReducedGraph, best: Incumbent) -> ReducedGraph:
    """Improve the mixed rival and remove arcs in turn, for as long as that pays."""
    budget, rounds = best.budget, _ROUNDS
    while True:
        while reduced.play.state[0]["rounds"] < rounds:
            played = reduced.improve_rival(
                rounds - int(reduced.play.state[0]["rounds"]), best.to_beat
            )
            budget.spend(played * reduced.round_steps)
            reduced.hand_over(reduced.play, best)
            state = reduced.play.state[0]
            best.rule_out_below(np.inf if state["bound"] >= state["least"] else state["bound"])
            if best.settled or budget.over:
                return reduced
        if not budget.affords(reduced.setup_steps):
            rounds *= 2  # use the time that is left for the bound
            continue
        keep, own = reduced.useful_arcs(best)
        if keep.mean() < _WORTH_REBUILDING:
            smaller = reduced.only(keep, own)
            if smaller is None:
                best.rule_out_below(np.inf)
                return reduced
            reduced = smaller
        else:
            reduced.keep_open(own > -np.inf)
            return reduced
