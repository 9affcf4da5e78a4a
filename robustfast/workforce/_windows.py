"""When each job can run: its own window and its pin, narrowed by the links and the deadline."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, cycle_error, show
from robustfast._core.inputs import column, is_missing, same_length
from robustfast._core.links import Link, checked_links
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.workforce._days import Clock, each_job
from robustfast_kernels.graph.order import group_by_tail, one_cycle, topological_levels
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, IntArray, freeze
from robustfast_kernels.workforce.linked import Links, tighten

_FAR = 2**40
"""Lags and durations are cut to this, which is past any horizon, so that no sum overflows."""


class Network(NamedTuple):
    predecessors: tuple[tuple[Link, ...], ...] | None
    forwards: Links
    backwards: Links
    order: IndexArray


class Windows(NamedTuple):
    """Each job's first and last day as given, and its events' soonest and latest times."""

    release: IntArray
    due: IntArray
    pinned: NDArray[np.bool_]
    soonest: IntArray
    latest: IntArray


def link_jobs(given: Any, names: Sequence[Hashable], faults: Faults) -> Network:
    count, links = len(names), None
    rows: list[tuple[int, int, float]] = []
    if given is not None:
        lists = column(given, "predecessors").tolist()
        same_length(work=names, predecessors=lists)
        positions = {name: position for position, name in enumerate(names)}
        known = {str(name): name for name in names} | {name: name for name in names}
        links = tuple(
            checked_links(own, known, partial(faults.add, job, "predecessors"), "job")
            for job, own in enumerate(lists)
        )
        rows = [
            (
                2 * positions[link.activity] + (link.kind[0] == "F"),
                2 * job + (link.kind[1] == "F"),
                link.lag,
            )
            for job, own in enumerate(links)
            for link in own
        ]
        faults.check()
    table = np.array(rows, np.float64).reshape(-1, 3)
    earlier, later = table[:, :2].T.astype(np.int64)
    # Events fall on whole days, so a lag that is not whole acts as the next that is.
    lags = np.ceil(np.clip(table[:, 2], -_FAR, _FAR) - 1e-9).astype(np.int64)

    def grouped(own: IntArray, other: IntArray, gaps: IntArray) -> Links:
        order = np.argsort(own // 2, kind="stable")
        indptr = np.searchsorted(own[order] // 2, np.arange(count + 1))
        return freeze(Links(indptr, own[order], other[order], gaps[order]))

    order = np.arange(count, dtype=np.uint32)
    if rows:
        out = group_by_tail(
            count, *((events // 2).astype(np.uint32) for events in (earlier, later))
        )
        order = topological_levels(out.indptr, out.heads)[0]
        if len(order) < count:
            cycle = [names[job] for job in one_cycle(out, order).tolist()]
            raise cycle_error("The jobs wait for each other in a cycle: {}.", cycle)
    return Network(links, grouped(earlier, later, lags), grouped(later, earlier, -lags), order)


def own_windows(
    release: Any, due: Any, count: int, clock: Clock, faults: Faults
) -> list[FloatArray]:
    """The first and the last days. NaN stands for a last day that is not given, or for a fault."""
    opens, closes = each_job(release, count, "release"), each_job(due, count, "due")
    same_length(work=range(count), release=opens, due=closes)
    first = clock.numbers(opens, "release", faults, last=False)
    last = clock.numbers(closes, "due", faults, last=True)

    def cause(k: int) -> str:
        ends = np.array([opens[k], closes[k]], "M8[D]") if clock.calendar else [opens[k], closes[k]]
        if not clock.dated or ends[1] < ends[0]:
            return f"due is {show(ends[1])}, before release, {show(ends[0])}."
        return f"the window {show(ends[0])}..{show(ends[1])} has no working day."

    faults.add_where(last < first, "due", cause)
    if np.isnan(first).all() and count and clock.calendar is not None:
        raise InputError(f"With dates, the jobs need a first day. Give {option('release')}.")
    start = (
        1 if np.isnan(first).all() else np.nanmin(first, initial=np.inf if clock.calendar else 1)
    )
    return [np.where(np.isnan(first), start, first), np.where(last < first, np.nan, last)]


def pins(given: Any, names: Sequence[Hashable], clock: Clock, faults: Faults) -> FloatArray:
    """The day on which each job must start. It is -inf for its soonest, and NaN if it is free."""
    if given is None:
        return np.full(len(names), np.nan)
    if isinstance(given, Mapping):
        for name in given.keys() - {*names}:
            raise InputError(f"{option('pinned')} names the unknown job {show(name)}.")
        given = [given.get(name) for name in names]
    cells = list(given)
    same_length(work=names, pinned=cells)
    flags = [cell if isinstance(cell, bool | np.bool_) else None for cell in cells]
    days = [
        None if flag is not None or is_missing(cell) else cell
        for cell, flag in zip(cells, flags, strict=True)
    ]
    numbers = clock.numbers(np.fromiter(days, object, len(days)), "pinned", faults, last=False)
    return np.where(np.array(flags, np.bool_), -np.inf, numbers)


class Timing(NamedTuple):
    """All that decides the windows."""

    first: FloatArray
    last: FloatArray
    pins: FloatArray
    deadline: float
    shortest: FloatArray
    longest: FloatArray


def settle_windows(
    given: Timing, network: Network, names: Sequence[Hashable], clock: Clock, faults: Faults
) -> Windows:
    """A job with no last day gets the deadline or, without one, the earliest finish of them all."""
    first, last, period = given.first, np.fmin(given.last, given.deadline), clock.period

    def too_short(k: int) -> str:
        ends = f"{clock.name(opens[k])}..{clock.name(last[k], ending=True)}"
        room = show(max(last[k] - opens[k] + 1, 0))
        return (
            f"min_duration is {show(given.shortest[k])} {period}s, but the window {ends} has only "
            f"{room}."
        )

    opens, early_pins = np.fmax(first, given.pins), np.isfinite(given.pins) & (given.pins < first)
    faults.add_where(
        early_pins,
        "pinned",
        lambda k: f"it is pinned to {clock.name(given.pins[k])}, before its release.",
    )
    faults.add_where(given.shortest > last - opens + 1, "min_duration", too_short)
    faults.check()
    lengths = np.minimum([given.shortest, given.longest], _FAR).astype(np.int64)
    durations = freeze((lengths[0], lengths[1]))
    soonest = np.stack([opens, opens + durations[0]], axis=1).ravel().astype(np.int64)
    causes, is_linked = np.full(len(soonest), -1), len(network.forwards.own) > 0
    if is_linked:
        tighten(freeze(network.order), network.forwards, *durations, 1, soonest, causes)
    finish = np.nanmax(last, initial=soonest[1::2].max(initial=-(2**53)) - 1)
    due, is_pinned = np.where(np.isnan(last), finish, last).astype(np.int64), ~np.isnan(given.pins)

    def too_late(k: int) -> str:
        late_start = soonest[2 * k] > given.pins[k] > -np.inf
        event, chain = 2 * k + (not late_start), list[int]()
        while event >= 0:
            chain += [event // 2] * (chain[-1:] != [event // 2])
            event = int(causes[event])
        jobs = " -> ".join(show(names[job]) for job in chain[:30][::-1])
        can, must = (
            (soonest[2 * k], given.pins[k]) if late_start else (soonest[2 * k + 1] - 1, due[k])
        )
        what, limit = ("start", "it is pinned to") if late_start else ("finish", "it is due by")
        return (
            f"the links {'... ' * (len(chain) > 30)}{jobs} do not let it {what} before "
            f"{clock.name(can, ending=not late_start)}, but {limit} "
            f"{clock.name(must, ending=not late_start)}."
        )

    is_late = (soonest[1::2] > due + 1) | ((soonest[::2] > given.pins) & np.isfinite(given.pins))
    faults.add_where(is_late, "due", too_late)
    faults.check()
    last_start = np.where(is_pinned, soonest[::2], due + 1 - durations[0])
    latest = np.stack([last_start, np.minimum(due + 1, last_start + durations[1])], axis=1).ravel()
    if is_linked:
        tighten(
            freeze(network.order[::-1].copy()), network.backwards, *durations, -1, latest, causes
        )
    return Windows(first.astype(np.int64), due, is_pinned, soonest, latest)
