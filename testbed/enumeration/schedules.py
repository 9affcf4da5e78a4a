"""Workforce levelling by enumeration."""

import numpy as np


def placements(jobs):
    """For each job, the daily crew of each placement it can have."""
    return [
        np.array(
            [
                ((jobs.days >= start) & (jobs.days < start + duration)) * work / duration
                for duration in range(shortest, longest + 1)
                for start in range(release, due - duration + 2)
            ]
        )
        for work, release, due, shortest, longest in zip(
            jobs.work, jobs.release, jobs.due, jobs.min_duration, jobs.max_duration, strict=True
        )
    ]


def lowest_peak(jobs):
    loads = jobs.base_load[None]
    for options in placements(jobs):
        loads = (loads[:, None] + options).reshape(-1, len(jobs.days))
    return loads.max(axis=1).min()
