"""Jobs and schedules as the kernels take them."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, unsigned
from robustfast_kernels.runtime.jit import inline, kernel


class Workload(NamedTuple):
    """Job ``j`` runs within ``range(release[j], end[j])``, and even its longest duration fits."""

    work: FloatArray
    release: IntArray
    end: IntArray
    shortest: IntArray
    longest: IntArray
    base: FloatArray  # for each day


class Placements(NamedTuple):
    start: IntArray
    duration: IntArray

    def copy(self) -> "Placements":
        return Placements(self.start.copy(), self.duration.copy())


@inline
def add_crew(load: FloatArray, start: int, duration: int, crew: float) -> None:
    for day in range(unsigned(start), unsigned(start + duration)):
        load[day] += crew


@inline
def highest(load: FloatArray) -> float:
    peak = 0.0
    for crew in load:
        peak = max(peak, crew)
    return peak


@kernel
def daily_load(jobs: Workload, placements: Placements) -> FloatArray:
    """Summed day by day, since differences would leave rounding residue on idle days."""
    load = jobs.base.copy()
    for job, duration in enumerate(placements.duration):
        add_crew(load, placements.start[job], duration, jobs.work[job] / duration)
    return load


def spread_out(jobs: Workload) -> Placements:
    """A feasible schedule: every job as early and as long as it can be."""
    return Placements(np.array(jobs.release), np.array(jobs.longest))
