"""Between the user's node names and the numbers that kernels use."""

import itertools
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import is_missing
from robustfast_kernels.runtime.arrays import IndexArray


class Nodes(NamedTuple):
    """Node ``k`` is ``names[k]``. Where names are a range, some may have no arc."""

    names: Sequence[Hashable]
    tails: IndexArray
    heads: IndexArray

    def named(self, numbers: IndexArray) -> list[Any]:
        listed: list[int] = numbers.tolist()
        if isinstance(self.names, range) and self.names.start == 0:
            return listed
        return list(map(self.names.__getitem__, listed))

    def number(self, name: Any) -> int | None:
        """The number of the node called ``name``, if it has an arc."""
        try:
            number = self.names.index(name.item() if isinstance(name, np.generic) else name)
        except ValueError:
            return None
        return number if number in self.tails or number in self.heads else None


def number_nodes(tails: NDArray[Any], heads: NDArray[Any], faults: Faults) -> Nodes:
    tails, heads = _whole(tails), _whole(heads)
    if tails.dtype.kind == heads.dtype.kind == "i":
        least, most = int(min(tails.min(), heads.min())), int(max(tails.max(), heads.max()))
        if most - least < 4 * len(tails):
            return Nodes(range(least, most + 1), _shifted(tails, least), _shifted(heads, least))
        names, numbers = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        return Nodes(names.tolist(), *np.split(numbers.astype(np.uint32), 2))
    ends = {"tail": tails.tolist(), "head": heads.tolist()}
    try:
        index = dict.fromkeys(itertools.chain.from_iterable(zip(*ends.values(), strict=True)), 0)
    except TypeError:
        index = {None: 0}
    if any(map(_is_no_name, index)):
        for field, values in ends.items():
            for arc in (arc for arc, name in enumerate(values) if _is_no_name(name)):
                faults.add(arc, field, f"the {field} is {show(values[arc])}, which names no node.")
        faults.check()
    index = dict(zip(index, range(len(index)), strict=True))
    numbered = (np.fromiter(map(index.get, end), np.uint32, len(end)) for end in ends.values())
    return Nodes(list(index), *numbered)


def _is_no_name(name: Any) -> bool:
    try:
        hash(name)
    except TypeError:
        return True
    return is_missing(name)


def _whole(values: NDArray[Any]) -> NDArray[Any]:
    """Signed integers, if that is what ``values`` hold."""
    if values.dtype.kind in "uf" and np.abs(values).max() < 2**53:
        integers = values.astype(np.int64)
        return integers if (integers == values).all() else values
    return values


def _shifted(values: NDArray[Any], least: int) -> IndexArray:
    # Unsigned arithmetic wraps, so the difference is right even where the names are not 32-bit.
    numbers = values.astype(np.uint32)
    if least:
        numbers -= np.uint32(least % 2**32)
    return numbers
