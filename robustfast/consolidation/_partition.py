"""The exact search for one small, dense component, by parting its orders into groups.

It is quick where groups are small, however many pairs there are. Elimination is quick where pairs
are few, however large the groups are. All arithmetic is in integers.
"""

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.consolidation._pairs import pair_list
from robustfast_kernels.consolidation.book import Book, Mixed
from robustfast_kernels.consolidation.candidates import SmallBook, advance_listing, new_listing
from robustfast_kernels.consolidation.partition import advance_partition, new_partition

_MOST_ORDERS = 62
"""A set of orders is a bit mask in a signed integer."""

_MOST_GROUPS = 2**20
"""With more candidates, no search that was tried finished in seconds. They take about 50 MB."""

_LISTING_SHARE = 0.25
"""Of the effort. A list that takes longer than this cannot be searched in the rest."""


def search_partitions(
    book: Book, count: int, budget: Budget, effort: float
) -> tuple[bool, Mixed | None]:
    """Whether it is proved, within ``effort``, that no plan beats ``count``; or one that does."""
    size, slack = len(book.quantities), int(book.quantities.sum()) - (count + 1) * book.batch
    if size > _MOST_ORDERS or slack < 0:
        return slack < 0, None
    orders = np.argsort(-book.quantities, kind="stable").astype(np.uint32)
    places, neighbours = np.argsort(orders), np.zeros(size, np.int64)
    first, second = (places[ends] for ends in pair_list(book))
    np.bitwise_or.at(neighbours, np.append(first, second), 1 << np.append(second, first))
    small, spent = SmallBook(book.quantities[orders], neighbours, book.batch), 0

    def affordable(steps: int, share: float) -> bool:
        nonlocal spent
        spent += steps
        budget.spend(steps)
        return spent < share * effort and budget.seconds > 0

    listing = new_listing(size, _MOST_GROUPS)
    listed = listing.state[0]
    while listed["anchor"] < size:
        steps = advance_listing(small, slack, listing, SLICE)
        if not affordable(steps, _LISTING_SHARE) or listed["count"] == _MOST_GROUPS:
            return False, None
    search = new_partition(size, listing.groups[: listed["count"]], slack)
    state = search.state[0]
    while state["depth"] >= 0:
        if not affordable(advance_partition(small, search, SLICE), 1) and state["depth"] >= 0:
            return False, None
    if (made := state["made"]) < 0:
        return not state["doubtful"], None
    mixed = search.mixed
    return False, Mixed(
        orders[mixed.first[:made]], orders[mixed.second[:made]], mixed.amounts[:made]
    )
