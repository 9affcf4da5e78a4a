"""Each trade's part in jobs that have rules: its own jobs, their loads, and its relaxation."""

from typing import NamedTuple

import numpy as np

from robustfast.workforce._needs import crews_at
from robustfast_kernels.runtime.arrays import FloatArray, IntArray, freeze
from robustfast_kernels.workforce.linked import LinkedJobs, tighten
from robustfast_kernels.workforce.workload import Placements, Workload, daily_load


class Crew(NamedTuple):
    """One trade."""

    positions: IntArray  # of its jobs
    work: FloatArray
    relaxed: Workload  # those jobs in their narrowed windows, with no links and no other trade
    rounds_up: bool
    is_whole: bool  # whether its load is a whole number in every schedule

    def people(self, placements: Placements) -> FloatArray:
        return crews_at(self.work, placements.duration[self.positions], self.rounds_up)

    def load(self, placements: Placements) -> FloatArray:
        own = Placements(*(values[self.positions] for values in placements))
        work = self.people(placements) * own.duration if self.rounds_up else self.work
        return daily_load(self.relaxed._replace(work=freeze(work)), own)


def crews_of(linked: LinkedJobs) -> list[Crew]:
    needs = linked.needs
    order = np.argsort(needs.trades, kind="stable")
    order = order[needs.work[order] > 0]
    parts = np.split(order, np.searchsorted(needs.trades[order], np.arange(1, len(linked.costs))))
    return [
        _crew(linked, needs.jobs[part], needs.work[part], base)
        for part, base in zip(parts, linked.base, strict=True)
    ]


def _crew(linked: LinkedJobs, jobs: IntArray, work: FloatArray, base: FloatArray) -> Crew:
    shortest, longest, least = linked.shortest[jobs], linked.longest[jobs], work
    people, is_fixed = crews_at(work, longest, linked.whole), shortest == longest
    if linked.whole:  # whatever the duration, the people and their days come to no less than this
        rounded = crews_at(work, np.ones_like(jobs), True)
        least = np.where(is_fixed, people * longest, np.maximum(rounded, people * shortest))
    is_whole = (linked.whole or is_fixed.all()) and not (people % 1).any() and not (base % 1).any()
    window = linked.soonest[2 * jobs], linked.latest[2 * jobs + 1]
    relaxed = freeze(Workload(least, *window, shortest, longest, base))
    return Crew(jobs, work, relaxed, linked.whole, bool(is_whole))


def placements_of(times: IntArray) -> Placements:
    return Placements(times[::2].copy(), times[1::2] - times[::2])


def times_of(placements: Placements) -> IntArray:
    return np.stack([placements.start, placements.start + placements.duration], axis=1).ravel()


def unlevelled(linked: LinkedJobs) -> Placements:
    """Each job starts as soon as it can, and lasts as long as it can without holding up another."""
    times, links = linked.soonest.copy(), linked.forwards
    times[1::2] = np.minimum(times[::2] + linked.longest, linked.latest[1::2])
    np.minimum.at(times, links.own, linked.soonest[links.other] - links.lags)
    return placements_of(times)


def stretched(linked: LinkedJobs) -> IntArray:
    """The soonest schedule, drawn out evenly to the last day. Local moves would do that slowly."""
    soonest, days = linked.soonest, linked.base.shape[1]
    delays = soonest[::2] * (days - soonest.max()) // max(soonest[::2].max(), 1)
    times: IntArray = np.minimum(soonest + np.repeat(delays, 2), linked.latest)
    causes = np.empty_like(times)
    tighten(linked.order, linked.forwards, linked.shortest, linked.longest, 1, times, causes)
    return times
