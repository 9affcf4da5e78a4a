"""The array types that kernels take."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

BoolArray: TypeAlias = NDArray[np.bool_]
ByteArray: TypeAlias = NDArray[np.uint8]
FloatArray: TypeAlias = NDArray[np.float64]
IndexArray: TypeAlias = NDArray[np.uint32]
IntArray: TypeAlias = NDArray[np.int64]
MaskArray: TypeAlias = NDArray[np.uint64]
RecordArray: TypeAlias = NDArray[Any]
SingleArray: TypeAlias = NDArray[np.float32]

NONE = 2**32 - 1
"""The index that stands for no node, arc or order."""

unsigned: Any = np.uint64
"""Cast for an index in a hot loop: it spares numba's check for negative indices."""

signed: Any = np.int64
"""Cast for an index that is computed with: numba's ``int()`` leaves it unsigned."""

_Arrays = TypeVar("_Arrays")


def freeze(arrays: _Arrays) -> _Arrays:
    """Make an array, or every array in a tuple, read-only in place."""
    if isinstance(arrays, np.ndarray):
        arrays.setflags(write=False)
    elif isinstance(arrays, tuple) and len(arrays) < 64:  # a longer one holds names, not arrays
        for item in arrays:
            freeze(item)
    return arrays


def record(**fields: type) -> np.dtype[np.void]:
    """A structured dtype. Kernels read its fields as attributes."""
    return np.dtype(list(fields.items()), align=True)


def aligned(count: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = count * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    first = -room.ctypes.data % 64
    return room[first : first + size].view(dtype)
