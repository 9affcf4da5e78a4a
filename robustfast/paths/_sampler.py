"""Monte Carlo on an acyclic graph whose weights follow its items: its arcs, or activities."""

import math
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.frozen import Frozen
from robustfast._core.inputs import one_of, real_number, whole_number
from robustfast._core.machine import demand_memory, share_out, thread_count
from robustfast._core.options import option
from robustfast.paths._methods import Distribution
from robustfast.paths._routes import Routes
from robustfast_kernels.risk.draws import BLOCK, UNIFORM, Distributions
from robustfast_kernels.risk.quantiles import normal_fits, pert_fits
from robustfast_kernels.risk.simulate import (
    MOST_SAMPLES,
    Passes,
    Room,
    Tallies,
    new_room,
    simulate_blocks,
)
from robustfast_kernels.risk.steps import plan_steps
from robustfast_kernels.runtime.arrays import (
    NONE,
    BoolArray,
    FloatArray,
    IndexArray,
    IntArray,
    freeze,
)
from robustfast_kernels.runtime.random import random_state

_BYTES_A_SAMPLE = 24
"""Its length, and the two copies that the mean, the spread and the quantiles take at most."""

_STEPS_AN_ARC = 8
"""What a block takes for each arc."""


class Items(NamedTuple):
    """How a network's arcs depend on the items. An arc of no item has the number of items."""

    number: int
    follows: IntArray  # for each arc, the item whose share of its range sets the weight
    backwards: BoolArray  # for each arc, whether it is lighter when that share is larger
    owners: IntArray  # for each arc, the item that is critical when it is
    peaks: FloatArray  # for each item, its likely value as a share, or NaN if it has none


class Sampling(NamedTuple):
    """What the caller of `simulate` has asked for."""

    samples: int
    distribution: Distribution
    correlation: float
    seed: int
    workers: int | None = None

    def checked(self) -> "Sampling":
        one_of(self.distribution, Distribution, "distribution")
        samples = whole_number(self.samples, "samples", 1)
        demand_memory(_BYTES_A_SAMPLE * min(samples, 10**30), option("samples", samples))
        real_number(samples, "samples", 1, MOST_SAMPLES)
        correlation = real_number(self.correlation, "correlation", 0, 1)
        seed = whole_number(self.seed, "seed")
        return Sampling(samples, self.distribution, correlation, seed, self.workers)


class Sampler(Frozen):
    """A network, ready to be simulated."""

    items: Items
    passes: Passes
    drawn: IntArray
    """The item of each draw, in the order that the steps need them."""

    def __init__(self, routes: Routes, items: Items) -> None:
        network, steps = routes.network, plan_steps(routes.network, routes.into)
        widths = np.where(items.backwards, -1, 1) * (network.upper - network.lower)
        bases = np.where(items.backwards, network.upper, network.lower)

        def by_step(values: Any) -> Any:
            return np.append(values, 0)[np.where(steps.arcs == NONE, -1, steps.arcs.astype(int))]

        followed = by_step(items.follows)
        varying, first_needed = np.unique(followed[by_step(widths) != 0], return_index=True)
        drawn, draws = varying[np.argsort(first_needed)], np.zeros(items.number + 1, np.uint32)
        draws[drawn] = np.arange(len(drawn))
        least, centre, most = (
            routes.length(weights) for weights in (network.lower, bases + widths / 2, network.upper)
        )
        passes = Passes(
            steps,
            draws[followed],
            by_step(bases),
            by_step(widths),
            routes.tails,
            network.heads,
            items.owners.astype(np.uint32),
            routes.rounding,
            centre,
            1 / max(most - least, routes.rounding, 1e-300),
        )
        self._set(items=items, passes=passes, drawn=drawn)

    def run(self, sampling: Sampling, watched: IndexArray | None) -> dict[str, Any]:
        """The fields of a `Simulation` that come from sampling. ``watched`` is a path."""
        sampling, passes, count = sampling.checked(), self.passes, self.items.number
        samples, draws, workers = sampling.samples, len(self.drawn), thread_count(sampling.workers)
        given, name = self._distributions(sampling)
        room_size = BLOCK * (4 * draws + 8 * int(passes.steps.slots.max()))
        demand_memory(workers * room_size, f"Simulating this network on {workers} threads")
        lengths = np.empty(samples)
        path = freeze(np.empty(0, np.uint32) if watched is None else watched)

        def prepare() -> tuple[Room, Tallies]:
            tallies = Tallies(np.zeros(count + 1, np.int64), np.zeros((draws, 4)))
            return new_room(passes, draws, count), tallies

        def work(own: tuple[Room, Tallies], first: int, last: int) -> None:
            simulate_blocks(passes, given, path, first, last, own[0], lengths, own[1])

        blocks, steps = -(-samples // BLOCK), _STEPS_AN_ARC * (len(passes.heads) + BLOCK)
        parts = [tallies for _, tallies in share_out(blocks, steps, workers, prepare, work)]
        tallies = Tallies(*(sum(each[1:], each[0]) for each in zip(*parts, strict=True)))
        differences = lengths - lengths[0]  # so that equal lengths have just their own mean
        mean, std = float(lengths[0] + differences.mean()), float(differences.std())
        return {
            "lengths": lengths,
            "mean": mean,
            "std": std,
            "criticality": tallies.critical[:-1] / samples,
            "sensitivity": self._sensitivity(tallies.sums / samples, mean, std),
            "chain_criticality": None if watched is None else int(tallies.critical[-1]) / samples,
            "distribution": name,
            "correlation": sampling.correlation,
            "seed": sampling.seed,
        }

    def _distributions(self, sampling: Sampling) -> tuple[Distributions, Distribution]:
        name, peaks = sampling.distribution, self.items.peaks[self.drawn]
        unknown = np.isnan(peaks)
        if name == "auto":  # it stays "auto" only for a mix
            name = "uniform" if unknown.all() else "auto" if unknown.any() else "triangular"
        peaks = np.where(unknown | (name == "uniform"), 0.5, peaks)
        flat = (name == "uniform") | (unknown & (name == "auto"))
        nothing = np.empty(0, np.float32)
        given = Distributions(
            np.where(flat, UNIFORM, peaks).astype(np.float32),
            pert_fits(peaks) if name == "pert" else nothing,
            normal_fits() if name == "pert" or sampling.correlation else nothing,
            # Normal scores with this correlation have the one that was asked for between ranks.
            min(2 * math.sin(math.pi * sampling.correlation / 6), 1.0),
            random_state(sampling.seed)[0],
        )
        return freeze(given), name

    def _sensitivity(self, means: FloatArray, mean: float, std: float) -> FloatArray:
        """Each item's correlation with the length, from the means of the kernel's three sums."""
        passes, sensitivity = self.passes, np.zeros(self.items.number)
        if std > passes.rounding:
            shares, squares, products = means.T[:3]
            covariance = products / passes.scale - shares * (mean - passes.centre)
            spread = np.sqrt(np.maximum(squares - shares**2, 1e-7))
            sensitivity[self.drawn] = np.clip(covariance / (spread * std), -1, 1)
        return sensitivity
