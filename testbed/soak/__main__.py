"""Compare every solver with enumeration, and feed damaged files to every parser."""

import argparse
import faulthandler
import itertools
import logging
import sys
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from testbed.soak import parsers, solvers

_HANG_SECONDS = 300
"""Long enough to compile a solver's kernels."""
_FILES_A_ROUND = 10


def checks(
    seed: int, number: int, samples: list[parsers.Sample]
) -> Iterator[tuple[str, str, Callable[[], None]]]:
    """One round: for each check its kind, its input and the call."""
    random = np.random.default_rng([seed, number])
    for make in solvers.MAKERS:
        trial = make(random)
        for method in trial.methods:
            yield "solves", f"{trial.given}, method {method}", partial(solvers.check, trial, method)
    for place in random.integers(len(samples), size=_FILES_A_ROUND):
        data = parsers.damaged(samples[place].data, random)
        yield (
            "files",
            f"{samples[place].name} as {data!r}",
            partial(parsers.check, samples[place], data),
        )


def main() -> None:
    parser = argparse.ArgumentParser("scripts/soak", description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="how long to go on (default: 60)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--rounds", type=int, help="run just this many rounds, however long they take"
    )
    options = parser.parse_args()
    logging.getLogger("robustfast").setLevel(logging.ERROR)
    warnings.simplefilter("error", RuntimeWarning)  # as a bound beyond its value gives
    faulthandler.enable()
    counts, samples, until = (
        Counter[str](),
        list(parsers.samples()),
        time.monotonic() + options.seconds,
    )
    for number in itertools.count() if options.rounds is None else range(options.rounds):
        if options.rounds is None and time.monotonic() > until:
            break
        faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True)
        for kind, given, check in checks(options.seed, number, samples):
            counts[kind] += 1
            try:
                check()
            except Exception:
                counts["failures"] += 1
                print(
                    f"Seed {options.seed}, round {number}: {given}\n{traceback.format_exc(-3)}",
                    flush=True,
                )
    print(
        f"{counts['solves']:,} solves and {counts['files']:,} damaged files; failures: "
        f"{counts['failures']}"
    )
    sys.exit(bool(counts["failures"]))


if __name__ == "__main__":
    main()
