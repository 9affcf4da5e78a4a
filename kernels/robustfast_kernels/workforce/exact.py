"""Branch and bound over placements, for small instances.

Each node looks at every unplaced job, to count its placements that stay under the best peak and to
add its lightest such placement to the day-weight bound. It branches on the job with the fewest
placements for the dead ends it has caused, and restarts now and then to put that lesson to use.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, RecordArray, record, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.workforce.workload import Placements, Workload, add_crew, highest

MARGIN = 2.5e-10
"""Peaks closer than this, relatively, count as ties."""

_STATE = record(
    peak=np.float64,  # only lower peaks are wanted
    found=np.bool_,  # whether `best` has that peak
    finished=np.bool_,
    depth=np.int64,
    nodes=np.int64,
    restart=np.int64,
)
_FRAME = record(job=np.int64, duration=np.int64, start=np.int64)
_DONE, _DEAD_END = -1, -2


class Branching(NamedTuple):
    state: RecordArray
    frames: RecordArray
    loads: FloatArray  # for each depth
    sums: FloatArray  # of the day weights
    blame: FloatArray
    placed: BoolArray
    best: Placements


def new_branching(jobs: Workload, start: Placements, peak: float, weights: FloatArray) -> Branching:
    count = len(jobs.work)
    return Branching(
        np.array([(peak, False, False, -1, 0, 0)], _STATE),
        np.zeros(count + 1, _FRAME),
        np.tile(jobs.base, (count + 1, 1)),
        np.concatenate([[0], np.cumsum(weights)]),
        np.ones(count),
        np.zeros(count, np.bool_),
        start.copy(),
    )


@kernel
def node_steps(jobs: Workload) -> int:
    """The most steps that one node takes."""
    steps = 100 + 3 * len(jobs.base)
    for job in range(len(jobs.work)):
        durations = jobs.longest[job] - jobs.shortest[job] + 1
        steps += durations * (10 + jobs.end[job] - jobs.release[job])
    return steps


@kernel
def advance_branching(jobs: Workload, run: Branching, step_limit: int) -> int:
    """Returns the steps taken. Once ``finished``, no peak is below ``state.peak``."""
    state, done, steps = run.state[0], 0, node_steps(jobs)
    while done < step_limit and not state.finished:
        if state.nodes >= state.restart:
            state.depth, state.nodes, state.restart = 0, 0, 200 + 2 * state.restart
            run.placed[:] = False
        else:
            state.depth += 1
        state.nodes += 1
        done += steps
        job, frame = _choose_job(jobs, run), run.frames[state.depth]
        if job >= 0:
            frame.job, frame.duration, frame.start = job, jobs.longest[job], jobs.release[job] - 1
            run.placed[job] = True
        else:
            if job == _DONE:
                _keep(run)
            state.depth -= 1
        while state.depth >= 0 and not _next_placement(jobs, run):
            run.placed[run.frames[state.depth].job] = False
            state.depth -= 1
        state.finished = state.depth < 0
    return done


@inline
def _cap(run: Branching) -> float:
    return run.state[0].peak * (1 - MARGIN)


@helper
def _choose_job(jobs: Workload, run: Branching) -> int:
    crews, sums, cap = run.loads[run.state[0].depth], run.sums, _cap(run)
    if highest(crews) >= cap:
        return _DEAD_END
    bound = 0.0
    for day in range(len(crews)):
        bound += crews[day] * (sums[day + 1] - sums[day])
    chosen, least = _DONE, np.inf
    for job, work in enumerate(jobs.work):
        if run.placed[job] or work == 0:
            continue
        options, lightest = 0, np.inf
        for duration in range(jobs.shortest[job], jobs.longest[job] + 1):
            crew, free, least_sum = work / duration, 0, np.inf
            for day in range(jobs.release[job], jobs.end[job]):
                free = free + 1 if crews[unsigned(day)] + crew < cap else 0
                if free >= duration:
                    options += 1
                    weight = sums[unsigned(day + 1)] - sums[unsigned(day + 1 - duration)]
                    least_sum = min(least_sum, weight)
            if least_sum < np.inf:
                lightest = min(lightest, crew * least_sum)
        if options == 0:
            run.blame[job] += 1
            return _DEAD_END
        bound += lightest
        score = options * jobs.longest[job] / (run.blame[job] * (work / cap))
        if chosen == _DONE or score < least:
            chosen, least = job, score
    # The peak is no lower than the weighted mean load, which is at least this bound.
    return _DEAD_END if bound >= cap * (1 + 1e-12) else chosen


@helper
def _next_placement(jobs: Workload, run: Branching) -> bool:
    """Move this depth's job to its next placement that fits, longest first, and fill the load."""
    depth, cap = run.state[0].depth, _cap(run)
    frame, crews, deeper = run.frames[depth], run.loads[depth], run.loads[depth + 1]
    while frame.duration >= jobs.shortest[frame.job]:
        crew, free = jobs.work[frame.job] / frame.duration, 0
        for day in range(frame.start + 1, jobs.end[frame.job]):
            free = free + 1 if crews[day] + crew < cap else 0
            if free == frame.duration:
                frame.start = day + 1 - free
                for other in range(len(crews)):
                    deeper[other] = crews[other]
                add_crew(deeper, frame.start, frame.duration, crew)
                return True
        frame.duration, frame.start = frame.duration - 1, jobs.release[frame.job] - 1
    return False


@helper
def _keep(run: Branching) -> None:
    state = run.state[0]
    for frame in run.frames[: state.depth]:
        run.best.start[frame.job], run.best.duration[frame.job] = frame.start, frame.duration
    state.peak, state.found = highest(run.loads[state.depth]), True
