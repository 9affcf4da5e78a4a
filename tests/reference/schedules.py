"""The two linear relaxations of workforce levelling."""

import numpy as np
from scipy.optimize import linprog

from testbed.enumeration.schedules import placements


def _lowest_mix(jobs, options):
    owner = np.repeat(np.arange(len(jobs)), [len(own) for own in options])
    loads = np.column_stack([np.concatenate(options).T, -np.ones(len(jobs.days))])
    once = np.arange(len(jobs))[:, None] == np.append(owner, -1)
    cost = np.append(np.zeros(len(owner)), 1)
    return linprog(cost, loads, -jobs.base_load, once, np.ones(len(jobs))).fun


def placement_relaxation(jobs):
    """Each job is any mix of its placements."""
    return _lowest_mix(jobs, placements(jobs))


def paper_relaxation(jobs):
    """Each job's work is spread freely over its window."""
    days = np.eye(len(jobs.days))
    windows = zip(jobs.work, jobs.release - jobs.days[0], jobs.due - jobs.days[0], strict=True)
    return _lowest_mix(jobs, [work * days[first : last + 1] for work, first, last in windows])
