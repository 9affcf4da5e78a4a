"""Workforce levelling by enumeration."""

import math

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


def lowest_cost(work, windows, links, whole, costs, base, pins, limits):
    """By trying every schedule, from the rules as they are given. It is inf if there is none.

    ``work`` and ``base`` have a row for each trade, and days count from 0. A window is ``(release,
    due, min_duration, max_duration)``, a link is ``(earlier, kind, lag)``, and a limit is
    ``(min_crew, max_crew)``. Each job's predecessors come before it.
    """
    work, best = np.array(work, float), math.inf

    def place(job, times, loads):
        nonlocal best
        cost = float(np.dot(costs, loads.max(axis=1)))
        if cost >= best or job == len(windows):
            best = min(best, cost)
            return
        release, due, shortest, longest = windows[job]
        for lasts in range(shortest, longest + 1):
            crews = work[:, job] / max(lasts, 1)
            crews = np.ceil(crews * (1 - 1e-12)) if whole else crews
            if not all(limits[job][0] <= crew <= limits[job][1] for crew in crews[crews > 0]):
                continue
            for start in range(release, due + 2 - lasts):
                own = {"S": start, "F": start + lasts}
                held = (own[kind[1]] >= times[k][kind[0]] + lag for k, kind, lag in links[job])
                if all(held) and pins[job] in (None, start):
                    added = loads.copy()
                    added[:, start : start + lasts] += crews[:, np.newaxis]
                    place(job + 1, [*times, own], added)

    place(0, [], np.array(base, float))
    return best
