"""Chang et al.'s bound: the most work a day that some interval of days cannot avoid.

The paper tries every interval on every job. For a fixed first day, though, a job's unavoidable work
is piecewise linear in the last day, so a job is a few *bends*, changes of slope, and one running
sum gives every interval. That is O(days² + the sum of the shortest durations).
"""

import numpy as np

from robustfast_kernels.runtime.arrays import FloatArray, IntArray, signed, unsigned
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.workforce.workload import Workload


@kernel
def busiest_interval(
    jobs: Workload, by_release: IntArray, first: int, last: int
) -> tuple[float, int, int]:
    """The highest mean load of an interval that starts in ``range(first, last)``, and its range.

    Running sums drift, so take the value from `unavoidable_work`.
    """
    days = len(jobs.base)
    # Jobs released on or after the first day bend alike for every first day.
    ahead, bends = np.zeros(days + 2), np.zeros((last - first, days + 2))
    for job in by_release:
        _add_started(jobs, job, first, last, bends)
    waiting = len(by_release) - 1
    most, best_first, best_end = -1.0, first, first + 1
    for begin in range(last - 1, first - 1, -1):
        while waiting >= 0 and jobs.release[by_release[waiting]] >= begin:
            job = by_release[waiting]
            crew = jobs.work[job] / jobs.shortest[job]
            ahead[jobs.end[job] - jobs.shortest[job]] += crew
            ahead[jobs.end[job]] -= crew
            waiting -= 1
        own = bends[begin - first]
        slope = total = 0.0
        for day in range(unsigned(begin), unsigned(days)):
            slope += ahead[day] + own[day]
            total += slope + jobs.base[day]
            length = signed(day) + 1 - begin
            if total > most * length * (1 + 1e-13):
                most, best_first, best_end = total / length, begin, begin + length
    return most, best_first, best_end


@inline
def _add_started(jobs: Workload, job: int, first: int, last: int, bends: FloatArray) -> None:
    """Add the job's bends for each first day by which it can have started but not finished.

    Its work is then the least of two ramps, the latest short and the latest long placement, and of
    a cap: what the earliest short placement still has to do.
    """
    release, end, work = jobs.release[job], jobs.end[job], jobs.work[job]
    shortest, longest = jobs.shortest[job], jobs.longest[job]
    steep, flat, stretch = work / shortest, work / longest, longest / shortest
    lead = shortest / max(longest - shortest, 1)
    for begin in range(max(release + 1, first), min(release + shortest, last)):
        row, days_left = bends[unsigned(begin - first)], release + shortest - begin
        late_short, late_long = max(begin, end - shortest), max(begin, end - longest)
        row[unsigned(late_short)] += steep
        flat_capped = late_long + days_left * stretch
        if flat_capped <= late_short + days_left:
            row[unsigned(late_short + days_left)] -= steep
        else:
            _bend(row, late_short + (late_short - late_long) * lead, flat - steep)
            _bend(row, flat_capped, -flat)


@inline
def _bend(row: FloatArray, place: float, change: float) -> None:
    """A bend between two days is exact on whole days if it is split between them."""
    day = signed(place)
    later = change * (place - day)
    row[unsigned(day)] += change - later
    row[unsigned(day + 1)] += later


@kernel
def unavoidable_work(jobs: Workload, first: int, end: int) -> FloatArray:
    """Each job's least work in ``range(first, end)``: the least of four extreme placements."""
    shares = np.full(len(jobs.work), np.inf)
    for job in range(len(shares)):
        for duration in (jobs.shortest[job], jobs.longest[job]):
            for start in (jobs.release[job], jobs.end[job] - duration):
                overlap = max(min(start + duration, end) - max(start, first), 0)
                shares[job] = min(shares[job], jobs.work[job] * (overlap / duration))
    return shares
