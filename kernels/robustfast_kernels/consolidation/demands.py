"""The inner loops of the exact search, which works on tables of demands in integers.

A row of a table stands for one choice of batches. Its first entry is minus their number. Entry
``s`` is the least material that the set of orders with the bit mask ``s`` must give to fill them.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import IndexArray, IntArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import inline, kernel

_STATE = record(pair=np.int64, rows=np.int64)


class Join(NamedTuple):
    state: RecordArray
    rows: IntArray  # those kept so far
    pairs: IntArray  # for each, its left row times the number of right rows, plus its right row


def new_join(room: int, entries: int) -> Join:
    return Join(np.zeros(1, _STATE), np.empty((room, entries), np.int64), np.empty(room, np.int64))


@kernel
def advance_join(
    left: IntArray,
    right: IntArray,
    supply: IntArray,
    batch: int,
    spare: int,
    join: Join,
    step_limit: int,
) -> int:
    """Add up each pair of rows, and keep the sums that are worth keeping. Returns the steps taken.

    A sum must ask no set for more than its ``supply``, and may draw no more than ``spare`` beyond
    what its batches hold. It stops early when there is no room for another row.
    """
    state, rows, last, done = join.state[0], join.rows, len(supply) - 1, 0
    while state.pair < len(left) * len(right) and done < step_limit and state.rows < len(rows):
        one, other = left[state.pair // len(right)], right[state.pair % len(right)]
        state.pair += 1
        done += 8
        drawn = one[last] + other[last] if last else 0
        if drawn + (one[0] + other[0]) * batch > spare:
            continue
        new, short = rows[state.rows], False
        for entry in range(len(new)):
            new[entry] = one[entry] + other[entry]
            short |= new[entry] > supply[entry]
        done += len(new) // 2
        if short:
            continue
        # Whatever completes a row also completes one with as many batches that asks no set for
        # more.
        row, count = state.rows - 1, state.rows
        while row >= 0 and not _is_no_worse(rows, row, count):
            row -= 1
        done += 3 * (count - row)
        if row >= 0:
            continue
        join.pairs[count], kept = state.pair - 1, 0
        for row in range(count + 1):
            if row == count or not _is_no_worse(rows, count, row):
                for entry in range(len(new) if kept != row else 0):
                    rows[kept, entry] = rows[row, entry]
                join.pairs[kept] = join.pairs[row]
                kept += 1
        state.rows = kept
        done += 4 * count
    return done


@inline
def _is_no_worse(rows: IntArray, one: int, other: int) -> bool:
    if rows[one, 0] > rows[other, 0]:
        return False
    for entry in range(rows.shape[1] - 1, 0, -1):  # noqa: SIM110 (numba has no all over a generator)
        if rows[one, entry] > rows[other, entry]:
            return False
    return True


@kernel
def share_out(supply: IntArray, first: IndexArray, second: IndexArray, batch: int) -> IntArray:
    """What ``first`` gives to each batch, where ``second`` gives the rest; empty if that cannot be.

    Each batch starts as all from ``first``. An order that then gives more than it has passes the
    excess on, along the shortest chain of batches that leads to an order with some to spare.
    """
    left, amounts = supply.copy(), np.empty(len(first), np.int64)
    for place in range(len(first)):
        amounts[place] = batch
        left[first[place]] -= batch
    via, queue = np.empty(len(left), np.int64), np.empty(len(left), np.int64)
    for start in range(len(left)):
        while left[start] < 0:
            via[:] = -2
            via[start], queue[0], done, count = -1, start, 0, 1
            while done < count and left[queue[done]] <= 0:
                for place in range(len(first)):
                    other, gives = _other_side(first, second, amounts, batch, place, queue[done])
                    if gives > 0 and via[other] == -2:
                        via[other], queue[count] = place, other
                        count += 1
                done += 1
            if done == count:
                return amounts[:0]
            end = order = queue[done]
            moved = min(-left[start], left[end])
            while order != start:
                order, gives = _other_side(first, second, amounts, batch, via[order], order)
                moved = min(moved, batch - gives)
            order = end
            while order != start:
                place = via[order]
                amounts[place] += moved if first[place] == order else -moved
                order = _other_side(first, second, amounts, batch, place, order)[0]
            left[start] += moved
            left[end] -= moved
    return amounts


@inline
def _other_side(
    first: IndexArray, second: IndexArray, amounts: IntArray, batch: int, place: int, order: int
) -> tuple[int, int]:
    """The batch's other order, and what ``order`` gives to it: nothing if it is not in it."""
    if first[place] == order:
        return signed(second[place]), amounts[place]
    return signed(first[place]), batch - amounts[place] if second[place] == order else 0
