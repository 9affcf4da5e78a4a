"""Disassembly: the search beside the listing of states, and precedence beside HiGHS."""

import argparse
import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

import robustfast as rf
from measuring import ROOT
from measuring.tools import duration, fastest, table, timed, times
from robustfast.disassembly._problem import product_states
from testbed import instances
from testbed.closure_milp import least_regret

FAMILIES = {
    "Anywhere, ±30%": (None, 0.3),
    "Anywhere, both ends drawn": (None, None),
    "Among the last 20, ±30%": (20, 0.3),
    "Among the last 20, both ends drawn": (20, None),
}


def _tree(joints: int, extras: int) -> rf.Product:
    """Most amounts are uncertain enough to be a gain or a loss."""
    random = np.random.default_rng(1)
    amounts = np.sort(random.uniform(0, 6, (2 * joints + 1 + extras, 2))).tolist()
    tree = {k: (k, int(random.integers(k)), amounts.pop()) for k in range(1, joints + 1)}
    sequences = {(k, k + 1): amounts.pop() for k in range(1, extras + 1)}
    return rf.Product(dict(enumerate(amounts)), tree, sequence_costs=sequences, max_states=2**21)


def on_states(options: argparse.Namespace) -> None:
    joints, drill = 10 if options.quick else 18, ROOT / "examples" / "cordless-drill.toml"
    makers = {
        "The drill": partial(rf.read_product, drill),
        "A star": partial(instances.star_product, joints),
        "A tree": partial(_tree, joints, 0),
        "A tree with 3 sequence costs": partial(_tree, joints - 1, 3),
    }

    def rows() -> Iterator[list[str]]:
        for name, make in makers.items():
            runs = []
            for product in (make() for _ in range(4)):
                listing = timed(partial(product_states, product))[0]
                search, plan = timed(partial(rf.plan_disassembly, product))
                runs.append((listing, search))
            listing, search = np.min(runs, axis=0)
            proved = "yes" if plan.optimal else "no"
            yield [
                name,
                f"{plan.states:,}",
                duration(listing),
                duration(search),
                times(search / listing),
                proved,
            ]

    table(
        "Shared unknowns", "Product | States | Listing them | The search | Takes | Proved", rows()
    )


def by_precedence(options: argparse.Namespace) -> None:
    rf.plan_disassembly(rf.Product.from_precedence(**instances.precedence(50)))
    least_regret(instances.precedence(20))

    def rows() -> Iterator[list[str]]:
        sizes = ((200, 1),) if options.quick else ((200, 5), (1000, 1))
        for (count, seeds), (name, family) in itertools.product(sizes, FAMILIES.items()):
            runs = []
            for given in (instances.precedence(count, *family, seed=seed) for seed in range(seeds)):
                call = partial(
                    rf.plan_disassembly, rf.Product.from_precedence(**given), time_limit=2
                )
                (seconds, plan), peer = timed(call), least_regret(given, 20)
                assert plan.lower_bound <= peer.value * (1 + 1e-5) + 1e-5
                seconds = min(seconds, *fastest(call, seconds=0.1)) if plan.optimal else seconds
                runs.append((seconds, plan.gap, peer.seconds, 1 - peer.bound / peer.value))
            ours, gaps, theirs, their_gaps = np.array(runs).T
            cells = [_outcome(ours, gaps), _outcome(theirs, their_gaps)]
            yield [f"{count:,}", name, *cells, "" if gaps.any() else times((theirs / ours).min())]

    headers = (
        "Parts | Needs and ranges | `auto`, up to 2 s | HiGHS, up to 20 s | Faster by at least"
    )
    table('"All of" rules: the slowest proof, or the widest gap', headers, rows())

    def with_choices() -> Iterator[list[str]]:
        for count in (50, 200):
            cells = []
            for family in FAMILIES.values():
                product = rf.Product.from_precedence(**instances.precedence(count, *family, 0.3))
                seconds, plan = timed(partial(rf.plan_disassembly, product, time_limit=2))
                cells.append(_outcome(np.array([seconds]), np.array([plan.gap])))
            yield [str(count), *cells]

    table(
        'With 30% of the rules "any of", in up to 2 s',
        " | ".join(["Parts", *FAMILIES]),
        with_choices(),
    )


def _outcome(seconds: np.ndarray, gaps: np.ndarray) -> str:
    return f"gap {gaps.max():.1%}" if gaps.max() > 1e-6 else duration(seconds.max())
