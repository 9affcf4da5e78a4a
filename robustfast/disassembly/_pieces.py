"""The closed set of least regret under "all of" rules: a best-first search over separate pieces.

Deciding a part often cuts a piece into smaller ones, whose regrets add up. The same piece comes up
in many branches, and is solved once.
"""

import numpy as np

from robustfast.disassembly._rules import Rules
from robustfast.disassembly._units import Answer
from robustfast_kernels.disassembly.narrow import LEFT, OPEN, PART, TAKEN, Choice, Needs, narrow
from robustfast_kernels.runtime.arrays import BoolArray, IntArray, RecordArray

_ROUNDS = 40
"""The most rounds of narrowing in one call. A few are usual, and a chain could take one a part."""

_CALL_STEPS, _PIECE_BYTES = 25_000, 600
"""What Python adds to each call, and to each piece."""


class _Piece:
    __slots__ = ("best", "bound", "branches", "parts", "pivot", "regret")

    def __init__(self, parts: RecordArray, bound: int, regret: int, pivot: int) -> None:
        self.parts, self.bound, self.regret, self.pivot = parts, bound, regret, pivot
        self.branches: list[_Branch] = []
        self.best: _Branch | None = None  # None while the guess is the best plan


class _Branch:
    """What is left after a decision: the settled parts, with their regret, and the pieces."""

    __slots__ = ("pieces", "regret", "settled")

    def __init__(self, settled: list[RecordArray], regret: int, pieces: list[_Piece]) -> None:
        self.settled, self.regret, self.pieces = settled, regret, pieces

    def ends(self) -> tuple[int, int]:
        bound = regret = self.regret
        for piece in self.pieces:
            bound, regret = bound + piece.bound, regret + piece.regret
        return bound, regret


def _needs_of(rules: Rules) -> Needs:
    count, arcs = len(rules.numbers), rules.arcs
    order = np.argsort(arcs[:, 0], kind="stable")
    return Needs(np.searchsorted(arcs[order, 0], np.arange(count + 1)), arcs[order, 1])


class PieceSearch:
    def __init__(
        self, lower: IntArray, upper: IntArray, plan: Rules, rival: Rules, stays: BoolArray
    ) -> None:
        """The plan leaves the parts in ``stays``, which must include all that need them."""
        self._rival, count = rival, len(lower)
        self._choice = Choice(lower, upper, _needs_of(plan), _needs_of(rival), np.full(count, -1))
        self._known: dict[bytes, _Piece] = {}
        self.steps = self.bytes_held = 0
        parts = np.zeros(count, PART)
        parts["number"] = np.arange(count)
        parts["plan"] = np.where(plan.with_needs(plan.must), TAKEN, np.where(stays, LEFT, OPEN))
        parts["rival"] = np.where(rival.with_needs(rival.must), TAKEN, OPEN)
        self._root = self._narrowed(parts, -1, OPEN)
        self.bound, self.regret = self._root.ends()

    def advance(self, steps: int) -> int:
        began = self.steps
        while self.steps - began < steps and self.bound < self.regret:
            self._split_one()
        return self.steps - began

    def answer(self) -> Answer:
        plan, choice = self.plan(), self._choice
        scenario = np.where(plan, choice.lower, choice.upper)
        rival = self._rival.heaviest_with(self._rival.must, scenario)
        return Answer(plan, rival, int(scenario @ (rival.astype(np.int64) - plan)), self.bound)

    def plan(self) -> BoolArray:
        taken, waiting = np.zeros(len(self._choice.lower), np.bool_), [self._root]
        while waiting:
            branch = waiting.pop()
            for parts in [*branch.settled, *(p.parts for p in branch.pieces if p.best is None)]:
                taken[parts["number"]] = parts["guess"]
            waiting += [piece.best for piece in branch.pieces if piece.best is not None]
        return taken

    def _narrowed(self, given: RecordArray, pivot: int, decision: int) -> _Branch:
        parts, pieces, steps = narrow(self._choice, given, pivot, decision, _ROUNDS)
        self.steps += steps + _CALL_STEPS
        self.bytes_held += 2 * parts.nbytes + _PIECE_BYTES * len(pieces)
        branch, first = _Branch([], 0, []), 0
        for end, bound, regret, own_pivot, _ in pieces.tolist():
            own = parts[first:end]
            if bound >= regret:
                branch.settled.append(own)
                branch.regret += regret
            else:
                piece = _Piece(own, bound, regret, own_pivot - first)
                branch.pieces.append(self._known.setdefault(own.tobytes(), piece))
            first = end
        return branch

    def _split_one(self) -> None:
        """Go down by the lowest bounds and widest gaps, split that piece, and pass the news up."""
        path, branch = list[_Piece](), self._root
        while branch.pieces:
            piece = max(branch.pieces, key=lambda piece: piece.regret - piece.bound)
            if piece.bound >= piece.regret:  # it was solved in another branch
                break
            path.append(piece)
            if not piece.branches:
                piece.branches = [
                    self._narrowed(piece.parts, piece.pivot, d) for d in (TAKEN, LEFT)
                ]
                break
            branch = min(piece.branches, key=lambda branch: branch.ends()[0])
        for piece in reversed(path):
            bound = piece.regret
            for branch in piece.branches:
                own_bound, regret = branch.ends()
                bound = min(bound, own_bound)
                if regret < piece.regret:
                    piece.regret, piece.best = regret, branch
            piece.bound = max(piece.bound, bound)
        self.steps += 5000 * (1 + len(path))
        self.bound, self.regret = self._root.ends()
