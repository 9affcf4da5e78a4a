"""Jobs that wait for each other and share trades, as the kernels take them.

Each job has two *events*: ``2j`` is the day on which job ``j`` starts, and ``2j + 1`` is the day
after its last. Days count from 0.
"""

from typing import NamedTuple

from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray
from robustfast_kernels.runtime.jit import kernel

NEARLY_ONE = 1 - 1e-12
"""A crew is multiplied by this before it is rounded up, so that 0.3 / 0.1 is three people."""


class Links(NamedTuple):
    """Grouped by the job of ``own``. The event ``other`` is held to ``own`` plus the lag.

    Going forwards it may be no sooner than that, and going backwards no later.
    """

    indptr: IntArray
    own: IntArray
    other: IntArray
    lags: IntArray


class Needs(NamedTuple):
    """The work that each job needs of each trade, in the order of the jobs."""

    jobs: IntArray
    trades: IntArray
    work: FloatArray


class LinkedJobs(NamedTuple):
    """``soonest`` and ``latest`` are both schedules, so any event can be anywhere between them."""

    soonest: IntArray
    latest: IntArray
    shortest: IntArray
    longest: IntArray
    forwards: Links
    backwards: Links
    order: IndexArray  # of the jobs, each after those that it waits for
    needs: Needs
    whole: bool  # whether each crew is rounded up
    base: FloatArray  # for each trade and day
    costs: FloatArray  # for each trade


@kernel
def tighten(
    order: IndexArray,
    links: Links,
    shortest: IntArray,
    longest: IntArray,
    sign: int,
    times: IntArray,
    causes: IntArray,
) -> None:
    """Move events later, or sooner if ``sign`` is -1, until links and durations hold. O(n + m).

    ``causes`` gets the event that last moved each one.
    """
    for job in order:
        for event in (2 * job, 2 * job + 1):
            stretches = (event & 1) == (sign > 0)
            held = times[event ^ 1] + sign * (shortest[job] if stretches else -longest[job])
            if sign * held > sign * times[event]:
                times[event], causes[event] = held, event ^ 1
        for link in range(links.indptr[job], links.indptr[job + 1]):
            held, other = times[links.own[link]] + links.lags[link], links.other[link]
            if sign * held > sign * times[other]:
                times[other], causes[other] = held, links.own[link]
