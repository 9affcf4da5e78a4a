"""The default method for any book and either aim. It decides which searches the book needs."""

from robustfast._core.budget import Budget
from robustfast.consolidation._auto import solve_auto
from robustfast.consolidation._cliques import CliqueSearch, start_under_rules
from robustfast.consolidation._components import Components
from robustfast.consolidation._incumbent import Incumbent
from robustfast.consolidation._problem import OrderBook, book_arrays, book_rules, book_units
from robustfast.consolidation._shares import as_mixed, from_mixed
from robustfast_kernels.consolidation.book import Book, compatibility
from robustfast_kernels.consolidation.cliques.compatible import Orders
from robustfast_kernels.consolidation.cliques.structure import count_triangles
from robustfast_kernels.runtime.arrays import freeze

_EFFORT, _EFFORT_AN_ORDER = 5e8, 3000
"""The default effort in steps: about half a second, and one run of annealing at any size."""

_LISTED, _LISTED_AN_ORDER = 2**21, 3
"""Rules that leave no more pairs than this are listed, for the searches that need a list."""

_SMALL_COMPONENTS = 100
"""So many are solved exactly after the default effort is spent, in about a second at most."""


def default_effort(book: OrderBook) -> float:
    return _EFFORT + _EFFORT_AN_ORDER * len(book)


class GeneralSearch:
    """``best`` holds an answer from the start."""

    def __init__(self, book: OrderBook, covers: bool, most: int, budget: Budget) -> None:
        units, self._rules = book_units(book, least=covers), book_rules(book)
        self._book, self._budget = book, budget
        self._given = Orders(units.quantities, units.batch, min(most, len(book) + 1), covers)
        self.best = Components(self._given, self._rules or book_arrays(book), budget)
        self._has_tried_two = False

    def solve(self) -> None:
        given, best = self._given, self.best
        if self._rules is not None and len(best.open):
            start_under_rules(best)
            best = self.best = self._with_pairs_listed()
        if len(best.open) == 0:
            return
        search = CliqueSearch(best)
        search.start()
        if best.pairs is not None and best.book.most == 2 and not given.covers:
            self._fill_with_two(best.pairs, self._budget)
            return
        if best.book.most > 2 and best.pairs is not None:
            few = len(best.labels) // 10
            if (triangles := count_triangles(best.rules, few + 1, 10**8)) <= few:
                self._try_two(0.6 if triangles else 1, triangles)
        search.solve(lambda: self._try_two(0.25))
        self._try_two(1)
        search.solve_small(_SMALL_COMPONENTS)

    def _with_pairs_listed(self) -> Components:
        assert self._rules is not None
        most = max(_LISTED, _LISTED_AN_ORDER * len(self._book))
        if len(self.best.open) == 0 or (pairs := self._rules.pairs(most, 50 * most)) is None:
            return self.best
        book = Book(*compatibility(len(self._book), *pairs), *self._given[:2])
        listed = Components(self._given, freeze(book), self._budget)
        listed.bound_of_all = min(listed.bound_of_all, self.best.bound_of_all)
        listed.offer_by_position(self.best.by_position())
        return listed

    def _fill_with_two(self, pairs: Book, budget: Budget) -> None:
        best, two = self.best, Incumbent(pairs, budget)
        try:
            two.offer(as_mixed(best.shares))
            solve_auto(two)
        finally:
            best.bound_of_all = min(best.bound_of_all, two.proved_bound())
            best.offer(from_mixed(two.mixed, pairs.batch))

    def _try_two(self, share: float, triangles: int | None = None) -> None:
        """Make sure that the plan for two orders a batch is no better.

        In some best plan no two batches share two orders. So no more batches than there are
        triangles have more than two, and without them it would be a plan for two.
        """
        best, book, covers = self.best, self._book, self._given.covers
        if self._has_tried_two or best.book.most <= 2 or len(best.open) == 0:
            return
        self._has_tried_two, budget = True, self._budget.part(share, default_effort(book))
        two = GeneralSearch(book, covers, 2, budget)
        if triangles is None and two.best.bound_of_all <= best.counts.sum():
            return
        if self._rules is None and not covers:
            plain = Incumbent(book_arrays(book), budget)
            solve_auto(plain)
            shares, bound = from_mixed(plain.mixed, self._given.batch), plain.proved_bound()
        else:
            two.solve()
            shares, bound = two.best.by_position(), best.sign * two.best.proved_bound()
        if triangles is not None:
            best.bound_of_all = min(best.bound_of_all, bound + triangles)
        best.offer_by_position(shares)
