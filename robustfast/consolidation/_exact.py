"""The exact search for one component, by eliminating its orders one at a time.

By Hall's theorem, a choice of batches can be filled exactly if no set of orders has more batches
wholly within it than its material can fill. So all that matters about the choices among the orders
already eliminated is their number of batches, and how much they ask of each set of the neighbouring
orders that remain. A table lists the choices that no other beats in both respects. Eliminating an
order joins the tables that it is in (bucket elimination: Dechter, 1999).

The cost grows with the most neighbours that an order has when it is eliminated, and not with the
number of orders or the batch size. All arithmetic is in integers.
"""

import heapq
from typing import NamedTuple

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.consolidation._pairs import pair_list
from robustfast.consolidation._partition import search_partitions
from robustfast_kernels.consolidation.book import Book, Mixed
from robustfast_kernels.consolidation.demands import advance_join, new_join, share_out
from robustfast_kernels.runtime.arrays import IntArray

_WIDEST = 12
"""The most orders in a table. A row has an entry for each set of them, so it takes 32 KiB."""

_MOST_ENTRIES = 2**23
"""In one table, which is then 64 MiB."""

_CALL_STEPS = 50_000
"""What one join is charged for its calls from Python."""


class _OutOfRoomError(Exception):
    """The search has used up its effort, or a table its room."""


class _Choice(NamedTuple):
    """How each row of a table came about. It is kept when the table is gone."""

    batches: tuple[int, int] | None = None  # the orders of the batches, of which row k makes k
    parts: "tuple[_Choice, ...]" = ()
    rows: tuple[IntArray, ...] = ()  # of each part


class _Table(NamedTuple):
    orders: list[int]
    rows: IntArray
    material: int  # of the orders that were eliminated into it
    waste: int  # the least of that material that any row leaves unused
    choice: _Choice


def elimination_order(book: Book) -> list[int] | None:
    """Next comes the order that joins the fewest new pairs. None if the tables get too wide."""
    count = len(book.quantities)
    if len(book.neighbours) > 2 * _WIDEST * count:
        return None
    around = [set(each.tolist()) for each in np.split(book.neighbours, book.indptr[1:-1])]

    def cost(order: int) -> tuple[int, int, int]:
        own = around[order]
        if len(own) >= _WIDEST:
            return 2**62, len(own), order
        return sum(len(own - around[other]) - 1 for other in own), len(own), order

    waiting, sequence, gone = sorted(map(cost, range(count))), [], set()
    while waiting:
        entry = heapq.heappop(waiting)
        if (order := entry[-1]) in gone:
            continue
        if entry != cost(order):
            heapq.heappush(waiting, cost(order))
            continue
        if len(own := around[order]) >= _WIDEST:
            return None
        gone.add(order)
        sequence.append(order)
        for other in own:
            around[other] |= own - {other}
            around[other].discard(order)
        for other in own:
            heapq.heappush(waiting, cost(other))
    return sequence


def search_exactly(
    book: Book, sequence: list[int], count: int, budget: Budget, effort: float
) -> tuple[bool, Mixed | None]:
    """Whether the search finished within ``effort``, and the best plan if that beats ``count``."""
    try:
        return True, _Search(book, count, budget, effort).run(sequence)
    except _OutOfRoomError:
        return False, None


class _Search:
    def __init__(self, book: Book, count: int, budget: Budget, effort: float) -> None:
        self._book, self._budget, self._effort = book, budget, effort
        # An order has at most one mixed batch with each neighbour, so further ones are singles.
        whole = book.quantities // book.batch
        certain = np.maximum(whole - np.diff(book.indptr), 0)
        self._supply = book.quantities - certain * book.batch
        # A better plan leaves no more than this unused.
        self._slack = int(self._supply.sum()) - (count + 1 - int(certain.sum())) * book.batch
        self._waste = 0  # the least that all the tables in hand leave unused

    def run(self, sequence: list[int]) -> Mixed | None:
        batch, turn = self._book.batch, {order: k for k, order in enumerate(sequence)}
        buckets: dict[int, list[_Table]] = {order: [] for order in sequence}
        pair_rows = np.array([[0, 0, 0, 0], [-1, 0, 0, batch]])
        for pair in zip(*(ends.tolist() for ends in pair_list(self._book)), strict=True):
            first = min(pair, key=turn.__getitem__)
            buckets[first].append(_Table(list(pair), pair_rows, 0, 0, _Choice(pair)))
        for order in sequence:
            singles = np.arange(self._supply[order] // batch + 1)[:, None] * [-1, batch]
            table, *others = sorted(buckets.pop(order), key=lambda each: -len(each.orders))
            for other in [*others, _Table([order], singles, 0, 0, _Choice((order, order)))]:
                table = self._join(table, other)
            table = self._eliminate(table, order)
            if len(table.rows) == 0:
                return None
            if table.orders:
                buckets[min(table.orders, key=turn.__getitem__)].append(table)
        return self._plan(table.choice)

    def _join(self, left: _Table, right: _Table) -> _Table:
        orders = list(dict.fromkeys(left.orders + right.orders))
        sets = np.arange(2 ** len(orders))[:, None] >> np.arange(len(orders)) & 1
        supply, batch = sets @ self._supply[orders], self._book.batch

        def widened(table: _Table) -> IntArray:
            own = sets[:, [orders.index(order) for order in table.orders]]
            masks = own @ (1 << np.arange(len(table.orders)))
            if len(table.rows) * len(masks) > _MOST_ENTRIES:
                raise _OutOfRoomError
            rows = table.rows.take(masks, axis=1) * (masks > 0)
            rows[:, 0] = table.rows[:, 0]
            return np.ascontiguousarray(rows)

        # The orders that are gone can give to no other batches, so what they do not give is waste.
        material, self._waste = (
            left.material + right.material,
            self._waste - left.waste - right.waste,
        )
        spare, pairs = self._slack - self._waste - material, len(left.rows) * len(right.rows)
        join = new_join(min(pairs + 1, _MOST_ENTRIES // len(supply)), len(supply))
        rows, state = (widened(left), widened(right)), join.state[0]
        self._spend(_CALL_STEPS + rows[0].size + rows[1].size)
        while state["pair"] < pairs:
            if state["rows"] == len(join.rows):
                raise _OutOfRoomError
            self._spend(advance_join(*rows, supply, batch, spare, join, SLICE))
        kept = join.rows[: state["rows"]].copy()
        wastes = material + kept[:, 0] * batch + (kept[:, -1] if orders else 0)
        self._waste += (waste := int(wastes.min()) if len(kept) else 0)
        origins = np.divmod(join.pairs[: len(kept)], max(len(right.rows), 1))
        return _Table(
            orders, kept, material, waste, _Choice(None, (left.choice, right.choice), origins)
        )

    def _eliminate(self, table: _Table, order: int) -> _Table:
        """A set must now also give what it needed with this order, less all that this order has."""
        place, supply = table.orders.index(order), int(self._supply[order])
        halves = table.rows.reshape(-1, 2 ** (len(table.orders) - place - 1), 2, 2**place)
        rows = np.maximum(halves[:, :, 0], halves[:, :, 1] - supply)
        rows = rows.reshape(-1, table.rows.shape[1] // 2)
        rows[:, 0] = table.rows[:, 0]
        rest = [other for other in table.orders if other != order]
        smaller = table._replace(orders=rest, rows=rows, material=table.material + supply)
        return self._join(smaller, _Table([], np.zeros((1, 1), np.int64), 0, 0, _Choice()))

    def _spend(self, steps: int) -> None:
        self._effort -= steps
        self._budget.spend(steps)
        if self._effort < 0 or self._budget.seconds == 0:
            raise _OutOfRoomError

    def _plan(self, choice: _Choice) -> Mixed:
        """The last table has one row, which is the best."""
        supply, pairs, waiting = self._supply.copy(), [], [(choice, 0)]
        while waiting:
            choice, row = waiting.pop()
            waiting += [
                (part, int(rows[row])) for part, rows in zip(choice.parts, choice.rows, strict=True)
            ]
            if choice.batches and choice.batches[0] == choice.batches[1]:
                supply[choice.batches[0]] -= row * self._book.batch
            elif choice.batches and row:
                pairs.append(choice.batches)
        first, second = np.array(pairs, np.uint32).reshape(-1, 2).T.copy()
        amounts = share_out(supply, first, second, self._book.batch)
        mixed = (amounts > 0) & (amounts < self._book.batch)
        return Mixed(first[mixed], second[mixed], amounts[mixed])


def warm_up_exact_search() -> None:
    """Annealing solves any book that is quick to solve, so none would reach these kernels."""
    book = Book(np.array([0, 1, 2], np.uint32), np.array([1, 0], np.uint32), np.array([1, 1]), 2)
    search_exactly(book, [0, 1], 0, Budget(None, 0, None, 0), SLICE)
    search_partitions(book, 0, Budget(None, 0, None, 0), SLICE)
