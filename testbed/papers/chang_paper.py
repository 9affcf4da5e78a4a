"""Chang et al.'s two procedures, loop for loop. They run as they are, and under numba in the
benchmarks. Days are numbered from 0, and ``due`` is included."""

import numpy as np


def least_flexible_first(work, release, due, shortest, longest, base):
    """Returns the starts, the durations and the peak."""
    flexibility = np.zeros(len(work), np.int64)
    for j in range(len(work)):
        for d in range(shortest[j], longest[j] + 1):
            flexibility[j] += due[j] - release[j] + 1 - d + 1
    order = np.argsort(-work, kind="mergesort")
    order = order[np.argsort(flexibility[order], kind="mergesort")]
    load, start, duration = base.copy(), release.copy(), shortest.copy()
    for j in order:
        least = np.inf
        for d in range(shortest[j], longest[j] + 1):
            crew = work[j] / d
            for k in range(release[j], due[j] - d + 2):
                height = 0.0
                for day in range(np.uint64(k), np.uint64(k + d)):
                    height = max(height, load[day] + crew)
                if height < least:
                    least, start[j], duration[j] = height, k, d
        load[start[j] : start[j] + duration[j]] += work[j] / duration[j]
    return start, duration, load.max()


def interval_bound(work, release, due, shortest, longest, base):
    """The pseudo-code, with figure 3's MIN where it misprints MAX."""
    bound = 0.0
    for b in range(len(base)):
        for e in range(b, len(base)):
            total, length = base[b : e + 1].sum(), e - b + 1
            for j in range(len(work)):
                f, t, thick, thin = release[j], due[j], shortest[j], longest[j]
                if b <= f and t <= e:
                    total += work[j]
                elif e < f or t < b:
                    continue
                elif t <= e:
                    total += work[j] / thick * max(f + thick - b, 0)
                elif b <= f:
                    total += work[j] / thick * max(e - t + thick, 0)
                else:
                    total += min(
                        work[j] / thick * min(length, max(e - t + thick, 0)),
                        work[j] / thin * min(length, max(e - t + thin, 0)),
                        work[j] / thick * min(length, max(f + thick - b, 0)),
                        work[j] / thin * min(length, max(f + thin - b, 0)),
                    )
            bound = max(bound, total / length)
    return bound


def arguments(jobs):
    """The arguments of both procedures, for an `rf.Jobs`."""
    window = jobs.release - jobs.days[0], jobs.due - jobs.days[0]
    return jobs.work, *window, jobs.min_duration, jobs.max_duration, jobs.base_load
