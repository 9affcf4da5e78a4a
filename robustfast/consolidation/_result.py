"""The result: which batches to make."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.result import Solution
from robustfast.consolidation._problem import OrderBook, book_arrays, book_units
from robustfast_kernels.consolidation.book import Mixed, unmixed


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
    mixed : ndarray of int, shape (h, 2)
        For each mixed batch, the positions of its two orders.
    mixed_amounts : ndarray, shape (h, 2)
        What each of the two gives.
    leftover : ndarray
        What each order has left.
    batch_size, names, titles
        Those of the order book.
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

    _SHOWN = ("count", "upper_bound", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        """A row for each order's single batches, each mixed batch, and each leftover."""
        alone, left = np.flatnonzero(self.single), np.flatnonzero(self.leftover)
        sizes = len(alone), len(self.mixed), len(left)
        first = np.concatenate([alone, self.mixed[:, 0], left]).tolist()

        def of_mixed(values: list[Any]) -> list[Any]:
            return [None] * sizes[0] + values + [None] * sizes[2]

        columns: dict[str, Any] = {
            "kind": np.repeat(["single", "mixed", "leftover"], sizes).tolist(),
            "batches": self.single[alone].tolist() + [1] * sizes[1] + [0] * sizes[2],
        }
        amounts = [self.batch_size] * sizes[0] + self.mixed_amounts[:, 0].tolist()
        labels = {"order": self.names or range(len(self.single)), "name": self.titles}
        shown = {key: values for key, values in labels.items() if values is not None}
        columns |= {f"{key}_a": [values[k] for k in first] for key, values in shown.items()}
        columns["amount_a"] = amounts + self.leftover[left].tolist()
        for key, values in shown.items():
            columns[f"{key}_b"] = of_mixed([values[k] for k in self.mixed[:, 1].tolist()])
        columns["amount_b"] = of_mixed(self.mixed_amounts[:, 1].tolist())
        return columns


def describe_plan(book: OrderBook, mixed: Mixed, bound: int, method: str) -> BatchPlan:
    units = book_units(book)
    single, rest = np.divmod(unmixed(book_arrays(book), mixed), units.batch)
    count, most = int(single.sum()) + len(mixed.first), int(units.quantities.sum()) // units.batch
    # What rounding down took off an order is left over too.
    dust = np.maximum(units.given - units.measure(units.quantities), 0)
    return BatchPlan(
        count=count,
        upper_bound=bound,
        grouping_ratio=count / most if most else 1.0,
        single=single,
        mixed=np.column_stack([mixed.first, mixed.second]).astype(np.int64),
        mixed_amounts=units.measure(np.column_stack([mixed.amounts, units.batch - mixed.amounts])),
        leftover=units.measure(rest) + dust,
        batch_size=book.batch_size,
        names=book.names,
        titles=book.titles,
        method=method,
        gap=(bound - count) / max(bound, 1),
        optimal=count == bound,
    )
