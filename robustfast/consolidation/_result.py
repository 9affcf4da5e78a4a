"""The results: which batches to make."""

import math
import string
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.result import Solution


@dataclass(frozen=True, eq=False, repr=False)
class BatchPlan(Solution):
    """Which batches to make.

    Attributes
    ----------
    count : int
        The number of full batches.
    upper_bound : int
        No plan has more batches than this.
    grouping_ratio : float
        The count over the number of whole batches in the total quantity.
    single : ndarray of int
        For each order, the batches that it fills alone.
    mixed : ndarray of int, shape (h, max_orders)
        For each mixed batch, the positions of its orders, padded with -1.
    mixed_amounts : ndarray, shape (h, max_orders)
        What each of those gives, padded with 0.
    leftover : ndarray
        What each order has left, of its most quantity if it has a range.
    batch_size, names, titles
        Those of the order book.
    shortfall : ndarray or None
        If the orders have ranges, by how much each falls short of its least quantity.
    """

    count: int
    upper_bound: int
    grouping_ratio: float
    single: NDArray[np.int64]
    mixed: NDArray[np.int64]
    mixed_amounts: NDArray[Any]
    leftover: NDArray[Any]
    batch_size: float
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    shortfall: NDArray[Any] | None = None

    _SHOWN = ("count", "upper_bound", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        """A row for each order's single batches, each mixed batch, and each leftover."""
        left = np.flatnonzero(self.leftover)
        return _table(self, ["mixed"] * len(self.mixed), left, self.leftover[left])


@dataclass(frozen=True, eq=False, repr=False)
class CoverPlan(Solution):
    """The batches that make every order in full.

    Attributes
    ----------
    count : int
        The number of batches, full or not.
    lower_bound : int
        No plan has fewer batches than this.
    surplus : float
        What the batches hold beyond the orders: the count times the batch size, less all that is
        made.
    single : ndarray of int
        For each order, the batches that it fills alone.
    mixed : ndarray of int, shape (h, max_orders)
        For each other batch, the positions of its orders, padded with -1.
    mixed_amounts : ndarray, shape (h, max_orders)
        What each of those gives, padded with 0.
    made : ndarray
        How much is made of each order. If it has a range, that lies within it.
    batch_size, names, titles
        Those of the order book.
    """

    count: int
    lower_bound: int
    surplus: float
    single: NDArray[np.int64]
    mixed: NDArray[np.int64]
    mixed_amounts: NDArray[Any]
    made: NDArray[Any]
    batch_size: float
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None

    _SHOWN = ("count", "lower_bound", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        """A row for each order's single batches, and for each other batch."""
        kinds = np.where((self.mixed >= 0).sum(axis=1) > 1, "mixed", "part-filled").tolist()
        rooms = np.round(self.batch_size - self.mixed_amounts.sum(axis=1), _digits(self.batch_size))
        columns = _table(self, kinds, self.single[:0], self.made[:0])
        return columns | {
            "surplus": [0] * int(np.count_nonzero(self.single)) + (rooms + 0).tolist()
        }


def _digits(size: float) -> int:
    """Those that float sums of amounts still get right."""
    return 13 - math.ceil(math.log10(size))


def _table(
    plan: BatchPlan | CoverPlan, kinds: list[str], left: NDArray[np.int64], rests: NDArray[Any]
) -> dict[str, Any]:
    alone, names = np.flatnonzero(plan.single), plan.names or range(len(plan.single))
    columns: dict[str, Any] = {
        "kind": ["single"] * len(alone) + kinds + ["leftover"] * len(left),
        "batches": plan.single[alone].tolist() + [1] * len(kinds) + [0] * len(left),
    }
    used = int((plan.mixed >= 0).any(axis=0).sum())
    for place in range(min(max(used, 2), plan.mixed.shape[1])):
        orders = [*alone.tolist(), *plan.mixed[:, place].tolist(), *left.tolist()]
        amounts = [plan.batch_size] * len(alone) + plan.mixed_amounts[:, place].tolist()
        if place:
            orders = [-1] * len(alone) + plan.mixed[:, place].tolist() + [-1] * len(left)
        letter = string.ascii_lowercase[place] if place < 26 else place + 1
        for key, values in {"order": names, "name": plan.titles}.items():
            if values is not None:
                columns[f"{key}_{letter}"] = [None if k < 0 else values[k] for k in orders]
        given = zip(orders, amounts + rests.tolist(), strict=True)
        columns[f"amount_{letter}"] = [None if k < 0 else amount for k, amount in given]
    return columns
