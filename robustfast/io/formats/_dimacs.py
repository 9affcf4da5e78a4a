"""DIMACS graphs: ``.gr`` for shortest paths, and ``.col`` for compatible pairs."""

from collections.abc import Iterator, Sequence

import numpy as np

from robustfast._core.faults import MOST_SHOWN, listing
from robustfast.errors import InputError
from robustfast.io.formats._arcs import ends_as_text
from robustfast.io.formats._ranges import needs_spread, widen
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source
from robustfast.paths import IntervalGraph


def _lines(file: Source, encoding: str | None) -> Iterator[tuple[str, str, list[str]]]:
    """Each line that is no comment: its place, its first word and the rest."""
    for number, line in enumerate(file.text(encoding).split("\n"), 1):
        kind, *cells = line.split() or ["c"]
        if kind not in ("c", "n"):
            yield f"{file.name}, line {number}", kind, cells


def _refuse(bad: list[str]) -> None:
    if bad:
        raise InputError(listing(bad[:MOST_SHOWN], len(bad)))


def read_dimacs(file: Source, request: Request) -> IntervalGraph:
    tails, heads, weights, bad, sizes = [], [], [], [], None
    for place, kind, cells in _lines(file, request.table.encoding):
        try:
            if kind == "p" and sizes is None:
                _, nodes, arcs = cells
                sizes = int(nodes), int(arcs)
                continue
            tail, head, weight = cells
            if (
                kind != "a"
                or sizes is None
                or not 0 < min(int(tail), int(head)) <= max(int(tail), int(head)) <= sizes[0]
            ):
                raise ValueError
            weights.append(float(weight))
            tails.append(str(int(tail)))
            heads.append(str(int(head)))
        except ValueError:
            bad.append(
                f'{place}: expected "p sp NODES ARCS" once, and then "a", two nodes and a weight.'
            )
    _refuse(bad)
    if sizes is None or sizes[1] != len(tails):
        stated = "no count of" if sizes is None else f"{sizes[1]:,}"
        raise file.error(f"its p line gives {stated} arcs, but it has {len(tails):,}.")
    if request.spread is None:
        raise file.error(f"each arc has one weight, and no range. {needs_spread()}")
    lower, upper = widen(np.array(weights), request.spread)
    with file.blamed():
        return IntervalGraph(tails, heads, lower, upper, *ends_as_text(request))


def read_dimacs_pairs(
    file: Source, ids: Sequence[str], encoding: str | None
) -> list[tuple[int, int]]:
    """Vertex ``k`` is the order with the id ``k`` if the ids are 1 to n, or else the k-th order."""
    numbers = [str(k) for k in range(1, len(ids) + 1)]
    position = {name: k for k, name in enumerate(ids if {*ids} == {*numbers} else numbers)}
    pairs, bad, sized = [], [], False
    for place, kind, cells in _lines(file, encoding):
        if kind == "p" and len(cells) >= 2:
            if cells[1] != str(len(ids)):
                raise file.error(f"it has {cells[1]} vertices, but there are {len(ids)} orders.")
            sized = True
        elif kind == "e" and len(cells) >= 2 and cells[0] in position and cells[1] in position:
            pairs.append((position[cells[0]], position[cells[1]]))
        else:
            bad.append(f'{place}: expected "e" and two of 1 to {len(ids)}.')
    _refuse(bad)
    if not sized:
        raise file.error('a DIMACS graph needs a line such as "p edge 80 508".')
    return pairs
