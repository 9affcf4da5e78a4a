"""Timing side by side, and printing tables."""

import argparse
import itertools
import multiprocessing
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from typing import Any, NamedTuple

import numba

from robustfast_kernels.runtime.compiling import solving_clock


class Answer(NamedTuple):
    value: float
    bound: float
    proved: bool
    seconds: float


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds that one call takes, compilation aside, and its result."""
    began = solving_clock()
    result = call()
    return solving_clock() - began, result


def fastest(*calls: Callable[[], Any], seconds: float = 1.0, least: int = 3) -> list[float]:
    """Each call's best time. They take turns, so that noise falls on all alike."""
    best, until = [float("inf")] * len(calls), time.perf_counter() + seconds
    for turn in itertools.count():
        if turn >= least and time.perf_counter() > until:
            return best
        best = [min(own, timed(call)[0]) for own, call in zip(best, calls, strict=True)]
    raise AssertionError


def peak_bytes(call: Callable[[], Any]) -> int:
    """The most that a call has allocated at once, touched or not, in NumPy and in kernels."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def in_own_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def jitted(transcription: Any) -> Any:
    """A paper's transcription, compiled with the kernels' own options."""
    return numba.njit(transcription, error_model="numpy", fastmath={"nnan", "nsz"})


def duration(seconds: float) -> str:
    unit, scale = next(
        (u, s)
        for u, s in (("s", 1), ("ms", 1e3), ("µs", 1e6), ("ns", 1e9))
        if seconds * s >= 1 or u == "ns"
    )
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def shown(answer: Answer) -> str:
    """A proof is bold, with its time. Any other value has its bound in brackets."""
    if answer.proved:
        return f"**{answer.value:,.5g}** in {duration(answer.seconds)}"
    return f"{answer.value:,.5g} ({answer.bound:,.5g})"


def times(ratio: float) -> str:
    return f"{ratio:.2f}×" if ratio < 10 else f"{float(f'{ratio:.3g}'):,g}×"


def table(title: str, headers: str, rows: Iterable[Iterable[Any]]) -> None:
    """Print Markdown, each row as soon as it is measured. ``headers`` are parted by ``|``."""
    print(f"\n### {title}\n\n| {headers} |\n{'|---' * (headers.count('|') + 1)}|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def main(
    description: str | None,
    sections: Mapping[str, Callable[[argparse.Namespace], None]],
    **counts: int,
) -> None:
    """``counts`` are further options, with their defaults."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(sections)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="few instances and short limits")
    parser.add_argument("--roads", metavar="FILE", help="a TNTP _flow file, such as ChicagoSketch")
    parser.add_argument("--cities", metavar="FILE", nargs="+", default=[], help="TNTP _net files")
    parser.add_argument("--projects", metavar="FOLDER", help="tables of activities, as CSV")
    parser.add_argument("--psplib", metavar="FOLDER", help="PSPLIB and RanGen files")
    parser.add_argument("--graph", metavar="FILE", help="a DIMACS .col graph, such as homer")
    for name, default in counts.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=int, default=default, metavar="N")
    options = parser.parse_args()
    for name in set(options.sections) - set(sections):
        parser.error(f"there is no section {name}")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "scipy"))
    cores = multiprocessing.cpu_count()
    print(f"Python {platform.python_version()}, {packages}; {cores} cores, {platform.machine()}")
    for name in options.sections or sections:
        sections[name](options)
