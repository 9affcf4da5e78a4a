import subprocess
import sys

import numba
import numpy as np
import pytest

from robustfast_kernels.runtime import jit, simd


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_kernel_with_nowhere_to_cache_still_compiles():
    namespace = {}
    exec("def double(value): return 2 * value", namespace)
    assert jit.kernel(namespace["double"])(4) == 8


def test_the_vector_operations_compile_to_what_their_python_bodies_say():
    def all_of_them(values):
        one, other = simd.load(values, 1), simd.load(values, 9) * simd.splat(2.0)
        simd.store(values, 3, simd.larger(one, other) - simd.smaller(one, other) + one)
        return (
            simd.largest(one),
            simd.smallest(one),
            simd.total(other),
            simd.lanes_above(one, other),
        )

    plain = np.random.default_rng(0).integers(-4, 5, 20).astype(float)
    compiled = plain.copy()
    assert numba.njit(all_of_them)(compiled) == all_of_them(plain)
    assert compiled.tolist() == plain.tolist()


def test_the_long_vectors_compile_to_what_their_python_bodies_say():
    def all_of_them(values, singles, words):
        own, word = simd.load_lanes(singles, 1, 64), simd.load_lanes(words, 0, 32)
        chosen = simd.where_above(own, 0.0, simd.root(simd.size(own * own)), -own + 1.0)
        simd.store(singles, 0, simd.totals(own, chosen, simd.multiply_add(own, own, 2.0)))
        simd.store(singles, 64, simd.as_floats((word << 3 ^ word >> 1 | word) & word + word))
        simd.store(values, 0, simd.widened(simd.high_halves(simd.widened(own))))
        return simd.lanes_above(own, 1.0), simd.count_lanes(simd.lanes_above(own, -2.0))

    random = np.random.default_rng(0)
    singles = random.integers(-4, 5, 128).astype(np.float32)
    plain = np.zeros(64), singles, random.integers(0, 2**20, 32).astype(np.uint64)
    compiled = [array.copy() for array in plain]
    assert numba.njit(all_of_them)(*compiled) == all_of_them(*plain)
    assert [array.tolist() for array in compiled] == [array.tolist() for array in plain]


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import robustfast", "numba numpy scipy"),
        ("import networkx", "numba numpy"),
        (
            "from robustfast.cli._main import cli; cli(['path', '-h'], standalone_mode=False)",
            "numba scipy",
        ),
        ("import robustfast_kernels.regret.sweep.run", "robustfast"),
        ("import robustfast as rf; rf.Jobs", "robustfast.paths robustfast.consolidation pandas"),
    ],
)
def test_imports_stay_light(code, unwanted):
    assert python(
        f"{code}; import sys; print([*{set(unwanted.split())} & sys.modules.keys()])"
    ).endswith("[]")


def test_warmup_compiles_every_kernel():
    code = """
import importlib, pkgutil, robustfast_kernels
from robustfast.cli._warmup import PARTS
for part in PARTS.values():
    part()
inside_others = {"split_tables", "first_batches"}
for found in pkgutil.walk_packages(robustfast_kernels.__path__, "robustfast_kernels."):
    for name, value in vars(importlib.import_module(found.name)).items():
        is_kernel = "_nrt" not in getattr(value, "targetoptions", ["_nrt"])
        if is_kernel and not value.signatures and name not in inside_others:
            print(name)
"""
    assert python(code) == ""
