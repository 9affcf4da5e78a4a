"""A Lagrangian bound for any component, which sees when a hub cannot serve all its neighbours.

Some best plan's mixed batches form a forest, so each order has one partner above it at most. Put a
price on each order's material. Each order then chooses its single batches and that one mixed batch
on its own, and pays for what they use. The earnings, plus the worth of all the material, bound the
count.
"""

from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.consolidation.pricing import Pricing, move_prices
from robustfast_kernels.runtime.arrays import FloatArray, signed
from robustfast_kernels.runtime.jit import inline, kernel


@kernel
def price_material(book: Book, pricing: Pricing, count: int, rounds: int) -> bool:
    """Improve the prices, each for a batch's worth; true when more will not help. O(m) a round."""
    prices, direction, batch = pricing.prices, pricing.direction, book.batch
    for _ in range(rounds):
        bound = 0.0
        for order, quantity in enumerate(book.quantities):
            earnings, used, partner, share = _best_choice(book, prices, order)
            bound += prices[order] * (quantity / batch) + earnings
            direction[order] += (used - quantity) / batch
            direction[partner] += share / batch
        if move_prices(pricing, bound, count):
            return True
    return False


@inline
def _best_choice(book: Book, prices: FloatArray, order: int) -> tuple[float, int, int, int]:
    """The order's earnings, what it uses of its own, its partner, and the partner's share."""
    batch, price = book.batch, prices[order]
    whole, rest = divmod(book.quantities[order], batch)
    singles = whole if price < 1 else 0
    best = singles * (1 - price), singles * batch, order, 0
    # The single batches, and the most that they leave for the mixed one.
    all_kept = singles, rest if singles == whole else batch - 1
    one_less = max(singles - 1, 0), batch - 1 if whole else 0
    for place in range(book.indptr[order], book.indptr[order + 1]):
        partner = signed(book.neighbours[place])
        least = max(batch - book.quantities[partner], 1)
        for kept, most in (all_kept, one_less):
            if least <= most:
                own = most if price < prices[partner] else least
                cost = (price * own + prices[partner] * (batch - own)) / batch
                earnings = kept * (1 - price) + 1 - cost
                if earnings > best[0]:
                    best = earnings, kept * batch + own, partner, batch - own
    return best
