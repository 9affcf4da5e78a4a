"""Which orders are compatible, whether that is listed or follows from rules."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import (
    BoolArray,
    ByteArray,
    FloatArray,
    IndexArray,
    IntArray,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline, kernel


class Compatible(NamedTuple):
    """An order's partners are among its *candidates*, which are ``range(first, last)``.

    With listed pairs, those are places in ``neighbours``. With rules there is no such list: the
    orders are sorted by group and by one measure, and the candidates are orders, itself among them.
    """

    first: IndexArray
    last: IndexArray
    neighbours: IndexArray
    bits: ByteArray  # a matrix of the listed pairs, or no rows where it would be too large
    measures: FloatArray  # for each order, those that it is not sorted by
    reaches: FloatArray  # by how much each of those may differ


class Orders(NamedTuple):
    """The quantities sum to at most 2⁶³ - 1, so no sum of distinct holdings overflows."""

    quantities: IntArray
    batch: int
    most: int  # orders in a batch
    covers: bool  # whether the aim is to make everything in the fewest batches


class Shares(NamedTuple):
    """What orders give to mixed batches, batch by batch. Each makes the rest of itself alone."""

    opens: BoolArray  # whether it is its batch's first
    orders: IndexArray
    amounts: IntArray


def new_shares(room: int) -> Shares:
    return Shares(np.zeros(room, np.bool_), np.zeros(room, np.uint32), np.zeros(room, np.int64))


@inline
def write_share(shares: Shares, place: int, opens: bool, order: int, amount: int) -> None:
    shares.opens[place], shares.orders[place], shares.amounts[place] = opens, order, amount


@inline
def candidate(rules: Compatible, place: int) -> int:
    return signed(rules.neighbours[unsigned(place)]) if len(rules.neighbours) else signed(place)


@inline
def is_near(rules: Compatible, one: int, other: int) -> bool:
    """Whether a candidate is a partner."""
    for k in range(len(rules.reaches)):
        if abs(rules.measures[one, k] - rules.measures[other, k]) > rules.reaches[k]:
            return False
    return one != other


@inline
def are_compatible(rules: Compatible, one: int, other: int) -> bool:
    if len(rules.bits):
        return rules.bits[unsigned(one), unsigned(other >> 3)] >> (other & 7) & 1 == 1
    low, high = signed(rules.first[one]), signed(rules.last[one])
    if len(rules.neighbours) == 0:
        return low <= other < high and is_near(rules, one, other)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if rules.neighbours[middle] <= other else (low, middle)
    return low < high and rules.neighbours[low] == other


@kernel
def window_ends(groups: IntArray, values: FloatArray, reach: float) -> IndexArray:
    """For sorted orders, the first later one that is in another group or out of reach."""
    ends, end = np.empty(len(groups), np.uint32), 0
    for order in range(len(groups)):
        while end < len(ends) and groups[end] == groups[order]:
            if values[end] - values[order] > reach:
                break
            end += 1
        ends[order] = end
    return ends


@kernel
def list_pairs(rules: Compatible, first: int, last: int, pairs: IndexArray) -> int:
    """Write the pairs of these orders with later ones, under rules. Returns how many there are."""
    count = 0
    for order in range(first, last):
        for other in range(order + 1, signed(rules.last[order])):
            pairs[0, count], pairs[1, count] = order, other
            count += is_near(rules, order, other)
    return count
