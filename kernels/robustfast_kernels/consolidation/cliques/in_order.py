"""The best plan under one measure, if a batch may hold any number of orders.

Lay the sorted orders end to end. A batch that spans a stretch can swap its material for any that
lies between its ends, so in some best plan each batch is an unbroken stretch that starts as early
as it can. More measures and a limit on the orders only forbid batches, so this is a bound for them.
"""

import numpy as np

from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    Orders,
    Shares,
    write_share,
)
from robustfast_kernels.runtime.arrays import signed
from robustfast_kernels.runtime.jit import kernel


@kernel
def batch_in_order(book: Orders, rules: Compatible, shares: Shares) -> int:
    """Returns the shares that it has written: at most two for each order."""
    ends, total = np.empty(len(book.quantities), np.int64), 0
    for order, quantity in enumerate(book.quantities):
        total += quantity
        ends[order] = total
    used = made = signed(0)
    for order in range(len(ends)):
        rest = max(ends[order] - used, 0) % book.batch
        load = rest + min(ends[rules.last[order] - 1] - ends[order], book.batch - rest)
        used = max(used, ends[order])
        if 0 < rest < load and (book.covers or load == book.batch):
            write_share(shares, made, True, order, rest)
            made, other, need = made + 1, order + 1, load - rest
            while need:
                gives = min(ends[other] - used, need)
                if gives:
                    write_share(shares, made, False, other, gives)
                    made, used, need = made + 1, used + gives, need - gives
                other += 1
    return made
