"""Nothing in the kernel cache can stop a run, and a cache that is only readable is used."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import robustfast_kernels
from robustfast_kernels.runtime import cache

SOURCE = """
from robustfast_kernels.runtime.jit import kernel

@kernel
def double(value):
    return 2 * value
"""
NO_WRITING = """
import builtins, errno, os, pathlib
def refusing(real):
    def call(path, *arguments, **options):
        writes = real is not opening or "w" in "".join(arguments[:1])
        if writes and str(path).startswith(os.getcwd()):
            raise OSError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **options)
    return call
opening = builtins.open
builtins.open, os.open, os.mkdir = map(refusing, (opening, os.open, os.mkdir))
"""
"""File modes would not stop a test that runs as root."""


@pytest.fixture
def hits(tmp_path):
    """Run the kernel in a new process, and return how often it was loaded from the cache."""
    (tmp_path / "own.py").write_text(SOURCE)
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "user")

    def run(before=""):
        code = f"{before}\nfrom own import double as d\nprint(d(4), len(d.stats.cache_hits))"
        options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
        done = subprocess.run([sys.executable, "-c", code], **options)
        assert done.stdout[:1] == "8", done.stderr
        return int(done.stdout[2:])

    return run


@pytest.mark.parametrize(("suffix", "content"), [("nbi", b""), ("nbc", b"\x80\x05damaged")])
def test_a_damaged_file_is_replaced(hits, tmp_path, suffix, content):
    assert hits() == 0
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(content)
    assert [hits(), hits()] == [0, 1]


def test_a_cache_that_cannot_be_written_is_still_read(hits, tmp_path):
    assert hits(NO_WRITING) == 0
    assert list(tmp_path.rglob("*.nbi")) == []
    assert [hits(), hits(NO_WRITING)] == [0, 1]


def test_the_stamp_follows_what_a_kernel_imports(monkeypatch):
    root = Path(robustfast_kernels.__file__).parent
    kernel, read = root / "consolidation" / "anneal.py", cache._read
    before = cache.source_stamp(kernel)

    def stamp_after_editing(name):
        def edited(path):
            return (b"edited", read(path)[1]) if path == root / name else read(path)

        monkeypatch.setattr(cache, "_read", edited)
        return cache.source_stamp(kernel)

    assert stamp_after_editing("runtime/random.py") != before
    assert stamp_after_editing("runtime/cache.py") != before  # through jit.py
    assert stamp_after_editing("workforce/lfj.py") == before


def test_kernels_import_each_other_only_in_the_way_that_the_stamp_sees():
    for path in Path(robustfast_kernels.__file__).parent.rglob("*.py"):
        for line in path.read_text().splitlines():
            if re.match(r"\s*(from|import) (\.|robustfast)", line):
                assert line.startswith("from robustfast_kernels."), path
