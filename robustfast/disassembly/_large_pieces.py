"""A plan and a bound for a piece that is too large for branching to close."""

from collections.abc import Iterator

import numpy as np

from robustfast.disassembly._pieces import Piece
from robustfast_kernels.disassembly.anneal import sweep_parts
from robustfast_kernels.disassembly.messages import FLOWS, Labels, pass_messages, room_for
from robustfast_kernels.disassembly.narrow import LEFT, OPEN, TAKEN, Choice, flow_among
from robustfast_kernels.graph.closure import new_flow
from robustfast_kernels.runtime.arrays import FloatArray, IntArray, RecordArray
from robustfast_kernels.runtime.random import random_state

_RUNS = (20, 100), (200, 100), (120, 400), (500, 400), (2000, 400)
"""The sweeps and the reach of each run of annealing. Deep rules need the longer reach."""

_HOT, _COLD = 0.25, 0.02
"""As shares of a typical range."""

_CELLS, _MOST_OVERFLOWS = 3.5, 0.1
"""A typical profit is at least this many cells, and more if 99% of the flows then still fit. With
deep rules, more than this share of the arcs overflow, and the bound is useless."""

_ROUNDS, _MOMENTUM, _LEAST_GAIN = 400, 0.95, 2e-4
"""Messages stop once 15 rounds raise the bound by less than this share."""

_MOST_TO_REACH = 2000
"""The parts for which a matrix of all that each needs is small."""

_MOST_PRICE = 400
"""In cells. The prices of impossible labels would grow for ever, and rounding with them."""

_MOST_WORK, _MOST_ARCS = 2**22, 50_000
"""Of one part's tables, and of the prices. A pass would take tenths of a second beyond."""


class LargePiece:
    """Its searches may have threads of their own. It changes the piece only in `share`."""

    def __init__(self, choice: Choice, piece: Piece, seed: int) -> None:
        self._choice, self._piece, self._random = choice, piece, random_state(seed)
        self._parts, self._bound, self._regret = piece.parts, piece.bound, piece.regret
        self._ranges = np.array([choice.lower, choice.upper])[:, piece.parts["number"]]

    def share(self) -> None:
        piece = self._piece
        if piece.regret < self._regret:
            self._parts, self._regret = piece.best_guess(), piece.regret
        piece.learn(self._parts, self._regret, self._bound)

    def anneal(self) -> Iterator[int]:
        choice, width = self._own_choice(), np.median(np.diff(self._ranges, axis=0))
        for sweeps, reach in _RUNS:
            parts = self._parts.copy()
            flows = flow_among(choice, parts, False), flow_among(choice, parts, True)
            for heat in [0.0, *(np.geomspace(_HOT, _COLD, sweeps) * width).tolist()]:
                regret, steps = sweep_parts(choice, parts, flows, heat, reach, self._random)
                if regret < self._regret:
                    self._parts, self._regret = parts.copy(), regret
                yield steps

    def _own_choice(self) -> Choice:
        return self._choice._replace(places=np.full(len(self._choice.places), -1))

    def bound(self) -> Iterator[int]:
        parts, arcs = self._piece.parts, self._arcs()
        carries = (parts["rival"][arcs] == OPEN).all(axis=0)
        typical = np.median(np.abs(self._ranges).mean(axis=0))
        if not (carries.any() and typical and len(carries) <= _MOST_ARCS):
            return
        flows = _most_flows(parts, arcs, carries, self._ranges)
        cell = np.clip(np.quantile(flows, 0.99) / (FLOWS - 1), typical / 8, typical / _CELLS)
        if np.mean(flows > FLOWS * cell) > _MOST_OVERFLOWS:
            return
        if (labels := _labels(parts, arcs, carries, self._ranges / cell)) is None:
            return
        prices, last, bounds = labels.prices, labels.prices.copy(), list[float]()
        # A part adds up a 32-bit float for each arc, and a round moves each by less than the limit.
        degrees, sizes = np.diff(labels.indptr), np.abs(self._ranges / cell).max(axis=0)
        rounding = 2.0**-24 * (degrees + 2) @ (2 * _MOST_PRICE * degrees + sizes)
        for count in range(1, _ROUNDS):
            yield pass_messages(labels, True)[1]
            bound, steps = pass_messages(labels, False)
            self._bound = max(self._bound, int((bound - rounding) * cell))
            bounds.append(bound)
            if count > 60 and max(bounds[-15:]) - max(bounds[:-15]) < _LEAST_GAIN * abs(bound):
                return
            step, last = prices - last, prices.copy()
            prices += min(count / (count + 3), _MOMENTUM) * step
            prices.clip(-_MOST_PRICE, _MOST_PRICE, out=prices)
            yield steps

    def _arcs(self) -> IntArray:
        """The tails and heads of the rules that still bind the plan or the rival."""
        found = []
        for side in (False, True):
            flow = flow_among(self._own_choice(), self._piece.parts, side)
            tails = np.repeat(np.arange(len(flow.excess)), np.diff(flow.indptr))
            found.append(np.array([tails, flow.others])[:, flow.sides % 2 == 0])
        arcs = np.unique(np.hstack(found), axis=1)
        return np.ascontiguousarray(arcs[:, arcs[0] != arcs[1]])


def _most_flows(
    parts: RecordArray, arcs: IntArray, carries: np.ndarray, ranges: IntArray | FloatArray
) -> FloatArray:
    """A certificate need not send on more than has come, nor bring more than is paid onwards."""
    (tails, heads), (lower, upper), count = arcs, ranges, len(parts)
    gain = np.where(parts["plan"] == TAKEN, lower, upper)
    loss = -np.where(parts["plan"] == LEFT, upper, lower)
    flows = carries * np.abs(ranges).sum(dtype=float)
    if count <= _MOST_TO_REACH:  # all the profit behind an arc, and all the loss ahead of it
        ahead, rules = (
            np.packbits(np.eye(count, dtype=np.bool_), axis=1),
            arcs[:, carries].T.tolist(),
        )
        for _ in range(count):
            before = ahead.copy()
            for tail, head in rules:
                ahead[tail] |= ahead[head]
            if np.array_equal(before, ahead):
                break
        reach = np.unpackbits(ahead, axis=1, count=count).astype(float)
        flows = carries * np.minimum((gain.clip(0) @ reach)[tails], (reach @ loss.clip(0))[heads])
    for _ in range(12):  # each round is valid, and reaches one rule further
        come, onwards = (np.bincount(ends, flows, count) for ends in (heads, tails))
        flows = np.minimum((gain + come)[tails], (loss + onwards)[heads]).clip(0, flows)
    return np.asarray(flows)


def _labels(
    parts: RecordArray, arcs: IntArray, carries: np.ndarray, ranges: FloatArray
) -> Labels | None:
    """``ranges`` are in cells. None if a part has too many arcs."""
    (lower, upper), count, cases = ranges, len(parts), np.arange(4)
    leads = np.column_stack([np.zeros(count), upper, -lower, np.zeros(count)]).astype(np.float32)
    for side, bit in ("plan", 2), ("rival", 1):
        leads[parts[side][:, np.newaxis] == np.where(cases & bit, LEFT, TAKEN)] = np.inf
    rounded = np.rint(ranges * (parts["rival"] == OPEN)).astype(np.int64)
    flows, flow = _most_flows(parts, arcs, carries, rounded), new_flow(count, *arcs)
    limits = np.minimum(flows, FLOWS - 1).astype(np.int64)
    degree = int(np.diff(flow.indptr).max())
    span = int(np.bincount(arcs.ravel(), np.tile(limits, 2)).max())
    if degree * span > _MOST_WORK:
        return None
    # At first, flow is priced as if the rival took each part with an even chance.
    prices = np.tile((0.5 - cases % 2)[:, np.newaxis] * np.arange(FLOWS), (len(limits), 1))
    return Labels(
        *(flow.indptr, flow.others, flow.sides, limits, flows > limits, leads),
        *(rounded[::-1].T.copy(), prices.astype(np.float32).ravel(), *room_for(degree, span)),
    )
