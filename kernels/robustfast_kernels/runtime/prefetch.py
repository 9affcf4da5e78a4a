"""Asking for memory before it is needed, for loops that jump about in large arrays."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numpy.typing import NDArray

from robustfast_kernels.runtime.vectors import compiles_to


def _emit(builder: Any, _: Any, data: Any, index: Any) -> None:
    word, address = ir.IntType(32), builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, word(0), word(3), word(1)])  # to read, into every cache


@compiles_to(_emit, lambda *_: types.none, types.Array, types.Integer)
def prefetch(array: NDArray[Any], index: int) -> None:
    """It is only a hint, so the index may lie outside the array."""
