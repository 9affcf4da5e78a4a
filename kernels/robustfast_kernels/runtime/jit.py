"""The decorators that every kernel is compiled with.

There is no ``fastmath=True``, since distances start from ``-inf``, and no ``parallel=True``, whose
threading layers break under ``fork`` or concurrent calls. Kernels release the GIL instead.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.types.misc import unliteral

from robustfast_kernels.runtime.cache import cache_on_disk
from robustfast_kernels.runtime.claims import claim_to_compile

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Inputs hold no NaN, and saying so lets max and min be single, vectorisable instructions.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache it on disk."""
    compiled = njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        cache_on_disk(compiled)
        claim_to_compile(compiled)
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
