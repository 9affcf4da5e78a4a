"""Random interval graphs."""

import numpy as np
from numpy.typing import NDArray

from robustfast._core.inputs import real_number, whole_number
from robustfast.errors import InputError
from robustfast.paths._problem import MOST_ARCS, IntervalGraph


def layered_graph(
    layers: int, width: int, c: float = 10, d: float = 0.3, seed: int = 0
) -> IntervalGraph:
    """Draw Karaşan's layered graph, as in both of Kang's papers.

    Parameters
    ----------
    layers : int
        The number of layers, counting the source and the target. Adjacent layers are fully joined.
    width : int
        The number of nodes in each inner layer.
    c : float
        Each arc draws a base weight from 1 to `c`.
    d : float
        Its lower and upper weights lie within this share of the base.
    seed : int
        The same seed gives the same graph.

    Returns
    -------
    IntervalGraph
    """
    layers, width = whole_number(layers, "layers", 3), whole_number(width, "width", 1)
    c, d = real_number(c, "c", 1, 1e99), real_number(d, "d", 0, 1)
    if 2 * width + (layers - 3) * width**2 > MOST_ARCS:
        raise InputError(f"{layers} layers of width {width} make more than {MOST_ARCS:,} arcs.")
    inner = np.arange(1, (layers - 2) * width + 1, dtype=np.int32).reshape(-1, width)
    source, target = np.zeros(width, np.int32), np.full(width, inner.size + 1, np.int32)
    tails = np.concatenate([source, np.repeat(inner[:-1], width), inner[-1]])
    heads = np.concatenate([inner[0], np.tile(inner[1:], width).ravel(), target])
    random = np.random.default_rng(whole_number(seed, "seed"))
    return IntervalGraph(tails, heads, *paper_weights(len(tails), c, d, random))


def paper_weights(
    count: int, c: float, d: float, random: np.random.Generator
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    base = random.uniform(1, c, count)
    lower = base * random.uniform(1 - d, 1 + d, count)
    return lower, lower + random.random(count) * np.maximum((1 + d) * base - lower, 0)
