"""Hwang and Chang's (2005) MILP."""

import math

import numpy as np

from robustfast._core.highs import Model, Outcome, solve_model, tame_scale
from robustfast.consolidation._auto import solve_auto
from robustfast.consolidation._incumbent import Incumbent
from robustfast.consolidation._pairs import pair_list
from robustfast.consolidation._tree import Forests
from robustfast_kernels.consolidation.book import Book, Mixed, unmixed, usable_pairs
from robustfast_kernels.runtime.arrays import freeze

COUNT_DOUBT = 1e-4
"""HiGHS's bound may fall this far short of the whole number it means: 100 tolerances."""


def batch_model(usable: Book) -> tuple[Model, int]:
    """Single batches for each order; then for each pair a binary, and each side's amount.

    Also returns the single batches that are certain and left out, which keeps coefficients small.
    """
    from scipy import sparse

    (first, second), orders = pair_list(usable), len(usable.quantities)
    whole, rest = np.divmod(usable.quantities, usable.batch)
    open_singles, scale = np.minimum(whole, np.diff(usable.indptr)), tame_scale(usable.batch)
    has, batch = (open_singles * usable.batch + rest) * scale, usable.batch * scale
    pairs, each_pair = len(first), sparse.eye_array(len(first))
    sides = [
        sparse.coo_array((np.ones(pairs), (side, np.arange(pairs))), (orders, pairs))
        for side in (first, second)
    ]
    counted = np.repeat([1.0, 0.0], [orders + pairs, 2 * pairs])
    rows = [
        [batch * sparse.eye_array(orders), None, *sides],
        [None, -batch * each_pair, each_pair, each_pair],
    ]
    model = Model(
        cost=-counted,
        integral=counted,
        least=0,
        most=np.concatenate(
            [open_singles, np.ones(pairs), *np.minimum(has[[first, second]], batch)]
        ),
        matrix=sparse.block_array(rows),
        low=np.repeat([-np.inf, 0], [orders, pairs]),
        high=np.concatenate([has, np.zeros(pairs)]),
    )
    return model, int((whole - open_singles).sum())


def ask_highs(best: Incumbent, own_seconds: float = math.inf) -> Outcome | None:
    """Offer plans made from HiGHS's answer. The outcome's bound is in batches, and unchecked."""
    usable = freeze(usable_pairs(best.book))
    if len(usable.neighbours) == 0:
        return None
    model, certain = batch_model(usable)
    outcome = solve_model(model, best.budget, own_seconds)
    if outcome.values is not None:
        forests, batch = Forests(usable), usable.batch
        _, amounts, others = np.split(
            outcome.values[len(usable.quantities) :] / tame_scale(batch), 3
        )
        # The pairs in use nearly always form a forest, where TreeGroup needs no rounding.
        best.offer(forests.plan_along(np.argsort(-np.minimum(amounts, others), kind="stable")))
        used = (np.minimum(amounts, others) > 0.5) & (amounts < batch - 0.5)
        rounded = Mixed(
            forests.first[used], forests.second[used], np.rint(amounts[used]).astype(int)
        )
        if unmixed(usable, rounded).min() >= 0:
            best.offer(rounded)
    return outcome._replace(bound=certain - outcome.bound)


def solve_milp(best: Incumbent) -> float:
    """Returns what is believed of HiGHS's bound. Only our own search can close the gap."""
    outcome = ask_highs(best)
    if outcome is None:
        return math.inf
    if outcome.ending != "out of time":
        solve_auto(best)
    count, bound = int(best.counts.sum()), outcome.bound + COUNT_DOUBT
    return max(math.floor(bound), count + 1) if count <= bound < math.inf else math.inf
