"""Projects by running a scheduler on every extreme scenario.

A link is ``(earlier, kind, lag)``, and each activity's predecessors come before it.
"""

import itertools


def schedule(links, durations, pauses, floors=None):
    """Each activity's earliest start and finish, as ``{"S": ..., "F": ...}``."""
    times = []
    for own, duration, floor in zip(links, durations, floors or [0] * len(links), strict=True):
        held = {"S": [0, floor], "F": []}
        for earlier, kind, lag in own:
            held[kind[1]].append(times[earlier][kind[0]] + lag)
        finish = max([max(held["S"]) + duration, *held["F"]])
        times.append({"S": max(held["S"]) if pauses else finish - duration, "F": finish})
    return times


def chains(links, pauses, floors, activity, end):
    """Every chain up to this event: its activities, each with its sign, and its fixed time."""
    entries = [("S", (), floors[activity])]
    for earlier, kind, lag in links[activity]:
        for steps, fixed in chains(links, pauses, floors, earlier, kind[0]):
            entries.append((kind[1], steps, fixed + lag))
    for entered, steps, fixed in entries:
        sign = (end == "F") - (entered == "F")
        if sign >= 0 or not pauses:
            yield (*steps, (activity, sign)), fixed


def regrets_and_lengths(links, lower, upper, pauses, floors=None):
    """The regret of each chain of activities, and the project's length in each extreme scenario."""
    floors = floors or [0] * len(links)
    lengths = {
        durations: max(times["F"] for times in schedule(links, durations, pauses, floors))
        for durations in itertools.product(*zip(lower, upper, strict=True))
    }
    regrets = {}
    for last in range(len(links)):
        for steps, fixed in chains(links, pauses, floors, last, "F"):
            regret = max(
                length - fixed - sum(sign * durations[k] for k, sign in steps)
                for durations, length in lengths.items()
            )
            key = tuple(k for k, _ in steps)
            regrets[key] = min(regret, regrets.get(key, regret))
    return regrets, lengths


def longest_chains(links, durations, pauses, floors=None):
    """The project's length, and the length of each chain of activities."""
    floors, lengths = floors or [0] * len(links), {}
    for last in range(len(links)):
        for steps, fixed in chains(links, pauses, floors, last, "F"):
            length = fixed + sum(sign * durations[k] for k, sign in steps)
            key = tuple(k for k, _ in steps)
            lengths[key] = max(length, lengths.get(key, length))
    return max(lengths.values()), lengths


def total_floats(links, durations, pauses, floors=None):
    """By a scheduler's backward pass: the lesser of each start's and each finish's float."""
    early = schedule(links, durations, pauses, floors)
    length = max(times["F"] for times in early)
    late = [{"S": length, "F": length} for _ in links]
    for later in reversed(range(len(links))):
        own = late[later]
        own["S"] = min(own["S"], own["F"] - durations[later])
        own["F"] = own["F"] if pauses else own["S"] + durations[later]
        for earlier, kind, lag in links[later]:
            late[earlier][kind[0]] = min(late[earlier][kind[0]], own[kind[1]] - lag)
    return [min(b[end] - a[end] for end in "SF") for a, b in zip(early, late, strict=True)]


def float_ends(links, choices, pauses, floors=None):
    """Each activity's least and most total float, over every choice of one duration for each."""
    floats = [total_floats(links, each, pauses, floors) for each in itertools.product(*choices)]
    return [[end(own) for own in zip(*floats, strict=True)] for end in (min, max)]
