"""Hwang and Chang's MILP."""

import math

import numpy as np

from robustfast._highs import Model, solve_model, tame_scale
from robustfast.consolidation._pairs import pair_list
from robustfast.consolidation._tree import Forests
from robustfast_kernels.consolidation.book import Book, Mixed, unmixed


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


def solve_milp(
    usable: Book, seconds: float, node_limit: int | None = None
) -> tuple[list[Mixed], int | None]:
    """Plans that hold in exact units, made from HiGHS's answer, and its bound. It needs a pair."""
    model, certain = batch_model(usable)
    values, bound = solve_model(model, seconds, node_limit)
    most = certain + math.floor(1e-4 - bound) if bound > -math.inf else None
    if values is None:
        return [], most
    forests, batch = Forests(usable), usable.batch
    _, amounts, others = np.split(values[len(usable.quantities) :] / tame_scale(batch), 3)
    # The pairs in use nearly always form a forest, where TreeGroup needs no rounding.
    plans = [forests.plan_along(np.argsort(-np.minimum(amounts, others), kind="stable"))]
    used = (np.minimum(amounts, others) > 0.5) & (amounts < batch - 0.5)
    rounded = Mixed(forests.first[used], forests.second[used], np.rint(amounts[used]).astype(int))
    if unmixed(usable, rounded).min() >= 0:
        plans.append(rounded)
    return plans, most
