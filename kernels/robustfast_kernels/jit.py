"""The decorators that every kernel is compiled with.

There is no ``fastmath=True``, since distances start from ``-inf``, and no ``parallel=True``, whose
threading layers break under ``fork`` or concurrent calls. Kernels release the GIL instead.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.types.misc import unliteral

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Inputs hold no NaN, and saying so lets max and min be single, vectorisable instructions.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}
_ROOT = Path(__file__).parent


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it on disk where a folder is writable."""
    compiled = njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        _cache_on_disk(compiled, Path(function.__code__.co_filename).parent)
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call.

    It counts no references, so it must neither allocate nor return an array, even inside a tuple.
    """
    return _compile_helper(function, forceinline=False)


def inline(function: _Function) -> _Function:
    """Like `helper`, for a small function in a hot loop."""
    return _compile_helper(function, forceinline=True)


def _compile_helper(function: _Function, *, forceinline: bool) -> _Function:
    compile_ = njit(
        _nrt=False,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        forceinline=forceinline,
        **_OPTIONS,
    )
    compiled = compile_(function)
    if compiled is not function:
        # numba would compile a helper again for each constant, such as 0, that is passed to it.
        resolve = compiled.get_call_template
        compiled.get_call_template = lambda kinds, named: resolve(
            tuple(map(unliteral, kinds)), named
        )
    return cast(_Function, compiled)


def _cache_on_disk(compiled: Any, folder: Path) -> None:
    try:
        compiled.enable_caching()
    except RuntimeError:  # no writable folder: compile in each process
        return
    # numba stamps a cache with the kernel's own file, and so misses edits to its callees.
    compiled._cache._cache_file._source_stamp = _sources_digest(folder)


@cache
def _sources_digest(folder: Path) -> str:
    """A hash of every source that a kernel in ``folder`` can call."""
    digest = hashlib.sha256()
    problem = _ROOT.joinpath(*folder.relative_to(_ROOT).parts[:1])
    sources = {*_ROOT.glob("*.py"), *_ROOT.glob("graph/*.py"), *problem.rglob("*.py")}
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()
