"""Prefixes stored as links: each record has a ``parent`` link and the arc it adds, ``via``.

Link 0 is the empty prefix.
"""

import numpy as np

from robustfast_kernels.runtime.arrays import IndexArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, kernel

LINK = record(parent=np.uint32, via=np.uint32)


@helper
def unroll_into(links: RecordArray, link: int, path: IndexArray) -> int:
    """Write the prefix that ends with ``link`` to the end of ``path``; return where it starts."""
    first = len(path)
    while link:
        first -= 1
        path[first] = links[link].via
        link = signed(links[link].parent)
    return first


@kernel
def unroll(links: RecordArray, link: int, most_arcs: int) -> IndexArray:
    """The arcs of the prefix that ends with ``link``."""
    path = np.empty(most_arcs, np.uint32)
    return path[unroll_into(links, link, path) :]
