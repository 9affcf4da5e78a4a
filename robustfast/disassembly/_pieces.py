"""The closed set of least regret under "all of" rules: a best-first search over separate pieces.

Deciding a part often cuts a piece into smaller ones, whose regrets add up. The same piece comes up
in many branches, and is solved once.
"""

import numpy as np

from robustfast.disassembly._rules import Rules
from robustfast.disassembly._units import Answer
from robustfast_kernels.disassembly.narrow import LEFT, OPEN, PART, TAKEN, Choice, Needs, narrow
from robustfast_kernels.runtime.arrays import BoolArray, IntArray, RecordArray

_DECISIONS = TAKEN, LEFT

_ROUNDS = 80
"""The most rounds of narrowing in one call. A few are usual, and a chain could take one a part."""

_CALL_STEPS, _PIECE_BYTES = 25_000, 600
"""What Python adds to each call, and to each piece."""


class Piece:
    __slots__ = ("best", "bound", "branches", "parts", "pivot", "regret")

    def __init__(self, parts: RecordArray, bound: int, regret: int, pivot: int) -> None:
        self.parts, self.bound, self.regret, self.pivot = parts, bound, regret, pivot
        self.branches: list[_Branch] = []
        self.best: _Branch | None = None  # None while the guess is the best plan

    def best_guess(self) -> RecordArray:
        """Its parts, with the best plan so far as their guess."""
        own, decided = self.parts.copy(), _Branch([], 0, [self]).guesses()
        own["guess"] = np.isin(own["number"], decided["number"][decided["guess"]])
        return own

    def learn(self, parts: RecordArray, regret: int, bound: int) -> None:
        """Take a plan and a bound that were found another way."""
        if regret < self.regret:
            self.regret, self.best = regret, _Branch([parts], regret, [])
        self.bound = max(self.bound, bound)


class _Branch:
    """What is left after a decision: the settled parts, with their regret, and the pieces."""

    __slots__ = ("bound", "pieces", "regret", "settled", "settled_regret")

    def __init__(self, settled: list[RecordArray], regret: int, pieces: list[Piece]) -> None:
        self.settled, self.settled_regret, self.pieces = settled, regret, pieces
        self.add_up()

    def add_up(self) -> None:
        bound = regret = self.settled_regret
        for piece in self.pieces:
            bound, regret = bound + piece.bound, regret + piece.regret
        self.bound, self.regret = bound, regret

    def guesses(self) -> RecordArray:
        """Each part once, with the best plan so far as its guess."""
        found, waiting = [np.empty(0, PART)], [self]
        while waiting:
            branch = waiting.pop()
            found += [*branch.settled, *(own.parts for own in branch.pieces if own.best is None)]
            waiting += [own.best for own in branch.pieces if own.best is not None]
        return np.concatenate(found, dtype=PART)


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
        self.choice = Choice(lower, upper, _needs_of(plan), _needs_of(rival), np.full(count, -1))
        self._known: dict[bytes, Piece] = {}
        self.steps = self.bytes_held = 0
        parts = np.zeros(count, PART)
        parts["number"] = np.arange(count)
        parts["plan"] = np.where(plan.with_needs(plan.must), TAKEN, np.where(stays, LEFT, OPEN))
        parts["rival"] = np.where(rival.with_needs(rival.must), TAKEN, OPEN)
        self._root = self._narrowed(parts, -1, OPEN)

    @property
    def bound(self) -> int:
        self._root.add_up()
        return self._root.bound

    @property
    def is_closed(self) -> bool:
        return self.bound >= self._root.regret

    @property
    def pieces(self) -> list[Piece]:
        return self._root.pieces

    def advance(self, steps: int) -> int:
        began = self.steps
        self._root.add_up()
        while self.steps - began < steps and self._root.bound < self._root.regret:
            self._split_one()
        return self.steps - began

    def answer(self) -> Answer:
        plan, choice = self.plan(), self.choice
        scenario = np.where(plan, choice.lower, choice.upper)
        rival = self._rival.heaviest_with(self._rival.must, scenario)
        return Answer(plan, rival, int(scenario @ (rival.astype(np.int64) - plan)), self.bound)

    def plan(self) -> BoolArray:
        taken, parts = np.zeros(len(self.choice.lower), np.bool_), self._root.guesses()
        taken[parts["number"]] = parts["guess"]
        return taken

    def _narrowed(self, given: RecordArray, pivot: int, decision: int) -> _Branch:
        parts, pieces, steps = narrow(self.choice, given, pivot, decision, _ROUNDS)
        self.steps += steps + _CALL_STEPS
        self.bytes_held += 2 * parts.nbytes + _PIECE_BYTES * len(pieces)
        settled, sure, unsettled, first = [], 0, [], 0
        for end, bound, regret, own_pivot, *_ in pieces.tolist():
            own = parts[first:end]
            if bound >= regret:
                settled.append(own)
                sure += regret
            else:
                piece = Piece(own, bound, regret, own_pivot - first)
                unsettled.append(self._known.setdefault(own.tobytes(), piece))
            first = end
        return _Branch(settled, sure, unsettled)

    def _split_one(self) -> None:
        """Go down by the lowest bounds and widest gaps, split that piece, and pass the news up."""
        path, branch = list[tuple[Piece, _Branch]](), self._root
        while True:
            widest, piece = 0, None
            for own in branch.pieces:
                if own.regret - own.bound > widest:
                    widest, piece = own.regret - own.bound, own
            if piece is None:  # its pieces were solved in other branches
                break
            if not piece.branches:
                piece.branches = [self._narrowed(piece.parts, piece.pivot, d) for d in _DECISIONS]
                path.append((piece, piece.branches[0]))
                break
            one, other = piece.branches
            branch = one if one.bound <= other.bound else other
            path.append((piece, branch))
        for piece, branch in reversed(path):
            branch.add_up()
            one, other = piece.branches
            best = one if one.regret <= other.regret else other
            if best.regret < piece.regret:
                piece.regret, piece.best = best.regret, best
            piece.bound = max(piece.bound, min(one.bound, other.bound, piece.regret))
        self.steps += 1500 * (1 + len(path))
        self._root.add_up()
