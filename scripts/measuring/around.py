"""Around the solvers: reading files, many problems at once, start-up, and the machine code."""

import argparse
import logging
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import robustfast as rf
from measuring import ROOT
from measuring.tools import duration, fastest, jitted, peak_bytes, table, timed, times
from robustfast_kernels.regret.sweep.run import advance_sweep
from robustfast_kernels.risk.least_float import search_least_floats
from robustfast_kernels.risk.scenarios import scenario_lengths
from robustfast_kernels.risk.simulate import simulate_blocks
from robustfast_kernels.workforce.lfj import place_in_order
from testbed import instances, schedules, tables

COMMANDS = (
    "path house.csv",
    "path routes.csv --sense min",
    "risk plant-upgrade.csv",
    "disassemble cordless-drill.toml",
    "disassemble laptop.csv",
    "consolidate caster-orders.csv caster-pairs.csv --batch-size 250",
    "level maintenance.csv",
    "level shutdown.csv --deadline 24",
)
_ONE_KERNEL = """
import numba, numpy
@numba.njit(cache=True)
def total(values):
    return values.sum()
total(numpy.ones(3))
"""


def reading(options: argparse.Namespace) -> None:
    logging.getLogger("robustfast").setLevel(logging.ERROR)
    graph = instances.layered_with(count := 10**5 if options.quick else 10**6)
    frame = pd.DataFrame(
        {"tail": graph.tails, "head": graph.heads, "lower": graph.lower, "upper": graph.upper}
    )
    named = frame.assign(**{end: "n" + frame[end].astype(str) for end in ("tail", "head")})
    by_rules = partial(rf.read_orders, batch_size=100, equal=["grade"], within={"width": 100})
    forms = {
        "Arcs, 17 digits": (frame, rf.read_graph),
        "Arcs, 2 decimals and text ids": (named.round(2), rf.read_graph),
        "Untidy arcs": (tables.untidy_arcs(count), rf.read_graph),
        "Activities": (tables.activities(count), rf.read_project),
        "Jobs": (tables.jobs(count), rf.read_jobs),
        "Orders, with rules": (tables.orders(count), by_rules),
    }

    def rows() -> Iterator[list[str]]:
        with tempfile.TemporaryDirectory() as folder:
            for form, (written, read) in forms.items():
                written.to_csv(path := Path(folder, "arcs.csv"), index=False)
                ours, pandas = fastest(partial(read, path), partial(pd.read_csv, path), seconds=3)
                yield [form, duration(ours), duration(pandas), times(ours / pandas)]

    headers = "Table | Ours, with the problem built | `pandas.read_csv` | Takes"
    table(f"A CSV of {count:,} rows", headers, rows())


def reading_schedules(options: argparse.Namespace) -> None:
    logging.getLogger("robustfast").setLevel(logging.ERROR)
    counts = (500, 5000) if options.quick else (5000, 100_000)

    def rows() -> Iterator[list[str]]:
        with tempfile.TemporaryDirectory() as folder:
            for suffix, write in schedules.WRITERS.items():
                paths = [Path(folder, f"{count}.{suffix}") for count in counts]
                for path, count in zip(paths, counts, strict=True):
                    path.write_text(write(schedules.network(count)))
                calls = [partial(rf.read_project, path, spread="10%") for path in paths]
                small, large = fastest(*calls, least=2)
                less, more = map(peak_bytes, calls)
                yield [
                    suffix.upper(),
                    f"{duration(small)}, {less / 1e6:.0f} MB",
                    f"{duration(large)}, {more / 1e6:.0f} MB",
                    f"{times(large / small)}, {times(more / less)}",
                ]

    headers = f"Format | {counts[0]:,} activities | {counts[1]:,} activities | Growth"
    table("Reading a schedule: time and peak memory", headers, rows())


def many_problems(options: argparse.Namespace) -> None:
    repeats = range(1 if options.quick else 10)
    batches = {
        "Graphs, Kang's 16 classes": [
            rf.generate.layered_graph(layers, width, c, d, seed)
            for seed in repeats
            for layers in (27, 52)
            for width in (25, 50)
            for c in (10, 20)
            for d in (0.3, 0.9)
        ],
        "Graphs, Kang and Yoon's 16 classes": [
            rf.generate.layered_graph(layers, width, c, d, seed)
            for seed in repeats
            for layers in (50, 100)
            for width in (2, 4)
            for c in (10, 20)
            for d in (0.3, 0.9)
        ],
        "Books, Park et al.'s 36 classes": [
            rf.generate.order_book(orders, mean, density, seed=seed)
            for seed in repeats[:2]
            for orders in (50, 100, 150, 200)
            for mean in (50, 100, 200)
            for density in (0.25, 0.5, 0.75)
        ],
        "Jobs, Chang et al.'s 5 sizes": [
            rf.generate.jobs(count, 20, seed=seed)
            for seed in repeats[:3]
            for count in (10, 50, 100, 300, 500)
        ],
    }

    def rows() -> Iterator[list[str]]:
        for name, problems in batches.items():
            one, two = fastest(
                *(partial(_on_cores, problems, cores) for cores in (1, 2)), least=2, seconds=3
            )
            yield [name, str(len(problems)), duration(one), duration(two), times(one / two)]

    table("`solve_many` on threads", "Problems | Count | One core | Two cores | Faster by", rows())


def _on_cores(problems: list[object], cores: int) -> None:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    try:
        rf.solve_many(problems)
    finally:
        os.sched_setaffinity(0, allowed)


def start_up(options: argparse.Namespace) -> None:
    def rows() -> Iterator[list[str]]:
        for command in COMMANDS[: 1 if options.quick else None]:
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "one_kernel.py").write_text(_ONE_KERNEL)
                run = partial(
                    subprocess.run,
                    cwd=ROOT / "examples",
                    env=os.environ | {"NUMBA_CACHE_DIR": folder},
                    capture_output=True,
                    check=True,
                )
                ours = partial(run, [sys.executable, "-m", "robustfast", *command.split()])
                first = timed(ours)[0]
                warm, bare = fastest(
                    ours, partial(run, [sys.executable, f"{folder}/one_kernel.py"]), least=3
                )
                yield [
                    f"`{command}`",
                    duration(first),
                    duration(warm),
                    duration(bare),
                    times(warm / bare),
                ]

    table("Start-up", "Command | First run | Warm | One cached kernel | Takes", rows())
    if not options.quick:
        with tempfile.TemporaryDirectory() as folder:
            command, before = [sys.executable, "-m", "robustfast", "warmup"], os.times()
            empty = os.environ | {"NUMBA_CACHE_DIR": folder}
            seconds, _ = timed(
                partial(subprocess.run, command, env=empty, capture_output=True, check=True)
            )
            busy = (os.times().children_user - before.children_user) / seconds
        print(f"\n`warmup` takes {duration(seconds)}, and keeps {busy:.2f} cores busy.")


def vector_instructions(options: argparse.Namespace) -> None:
    rf.minmax_regret_path(rf.generate.layered_graph(5, 3))
    rf.level_workforce(rf.generate.jobs(50, 5))
    rf.assess_risk(instances.project(100), 1)
    rf.scenario_lengths(rf.IntervalGraph([0], [1], [1], [2]), [[1.0]])
    kernels = advance_sweep, simulate_blocks, scenario_lengths, search_least_floats, place_in_order

    def rows() -> Iterator[list[object]]:
        for kernel in kernels:
            # A kernel loaded from the cache has no assembly to show.
            fresh, signature = jitted(kernel.py_func), kernel.signatures[0]
            fresh.compile(signature)
            packed = re.findall(
                r"\bv?(?:max|min|add|sub|mul|sqrt|fmadd\d+|cmp\w*)p[ds]\b.*",
                fresh.inspect_asm(signature),
            )
            widest = max(re.findall(r"[xyz]mm", " ".join(packed)), default="none")
            yield [f"`{kernel.__name__}`", len(packed), widest]

    table("Machine code", "Kernel | Packed arithmetic instructions | Widest register", rows())
