"""TNTP road networks: a ``_net`` file with free-flow times, and a ``_flow`` file with costs."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from robustfast._core.faults import MOST_SHOWN, listing
from robustfast._core.inputs import float_or_nan
from robustfast._core.options import option
from robustfast._core.summary import counted
from robustfast.errors import InputError
from robustfast.io.formats._arcs import ends_as_text
from robustfast.io.formats._ranges import needs_spread, widen
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source, open_source
from robustfast.paths import IntervalGraph, with_dead_ends
from robustfast_kernels.runtime.arrays import FloatArray

_CAPACITY, _LENGTH, _TIME, _B, _POWER, _SPEED, _TOLL = range(7)
"""A network's columns after the two nodes."""
_PRINTED = 1e-3
"""Costs within this share of a time are that time, as printed."""


class _Roads(NamedTuple):
    ends: list[tuple[int, int]]
    numbers: FloatArray  # the further columns, padded with zeros
    is_flow: bool

    @property
    def weights(self) -> FloatArray:
        """A flow file of four columns has volume and cost; any other has its weight fifth."""
        return self.numbers[:, _TIME]


def _companion(name: str) -> Path | None:
    """Where the other file of the pair would be."""
    match = re.fullmatch(r"(.*)_(net|flow)(\.tntp)", name, re.IGNORECASE)
    other = "flow" if match and match[2].lower() == "net" else "net"
    return None if match is None else Path(f"{match[1]}_{other}{match[3]}")


def read_tntp(file: Source, request: Request) -> IntervalGraph:
    """Each road takes from its free-flow time to its congested time, or the file's own ± spread."""
    source, target = ends_as_text(request)
    if source is None or target is None:
        raise file.error(f"a road network needs {option('source')} and {option('target')}.")
    path = _companion(file.name)
    files = [file, open_source(path)] if path is not None and path.is_file() else [file]
    texts = [each.text(request.table.encoding) for each in files]
    roads = _roads(file, texts[0])
    if request.spread is not None:
        if roads.is_flow:
            file.note("the weights are its costs, which may hold tolls or distance beside time.")
        lower, upper = widen(roads.weights, request.spread)
    elif len(files) == 1:
        raise file.error(
            f"each road has one weight, and there is no {path or 'flow file'}. {needs_spread()}"
        )
    else:
        other = _in_order_of(roads, _roads(files[1], texts[1]), files)
        net, flow = (other, roads) if roads.is_flow else (roads, other)
        congested = _congested_times(file, net, flow)
        lower, upper = np.minimum(net.weights, congested), np.maximum(net.weights, congested)
    is_open = upper < np.inf  # a spread can make NaN of an infinity
    if not is_open.all():
        closed = counted(int((~is_open).sum()), "road has", "roads have")
        file.note(f"{closed} an infinite time, and so are closed. Arc ids count the other roads.")
    ends = [pair for pair, kept in zip(roads.ends, is_open, strict=True) if kept]

    # A route may end in a zone but not pass through one, so the roads into a zone get a dead end.
    through = re.search(r"<FIRST THRU NODE>\s*(\d{1,18})", "".join(text[:4096] for text in texts))
    tails = [str(tail) for tail, _ in ends]
    zones = {str(zone) for _, zone in ends if through and zone < int(through[1])} & {*tails}
    arrivals: dict[Hashable, Hashable] = {zone: f"zone {zone}" for zone in zones}
    heads = [arrivals.get(str(head), str(head)) for _, head in ends]
    with file.blamed():
        graph = IntervalGraph(tails, heads, lower[is_open], upper[is_open], source, source)
        return with_dead_ends(graph, arrivals, source, target)


def _in_order_of(roads: _Roads, other: _Roads, files: list[Source]) -> _Roads:
    if sorted(other.ends) != sorted(roads.ends):
        raise files[1].error(f"it does not list the same roads as {files[0].name}.")
    order, its_order = (
        sorted(range(len(roads.ends)), key=each.ends.__getitem__) for each in (roads, other)
    )
    other.numbers[order] = other.numbers[its_order]
    return other


def _congested_times(file: Source, net: _Roads, flow: _Roads) -> FloatArray:
    """The flow's costs, less whatever they charge for tolls and distance.

    The network's own function gives the time at each volume. What a cost has beyond that is such a
    charge if the same two prices explain it on every road.
    """
    costs, own = flow.weights, net.numbers
    with np.errstate(all="ignore"):
        load = np.where(own[:, _B] > 0, flow.numbers[:, 0] / own[:, _CAPACITY], 0)
        times = net.weights * (1 + own[:, _B] * load ** own[:, _POWER])
        known = np.isfinite(times + costs + own[:, _TOLL] + own[:, _LENGTH])
        excess, room = (costs - times)[known], _PRINTED * np.abs(costs[known])
        if (np.abs(excess) <= room).all():
            return costs
        charged = own[known][:, [_TOLL, _LENGTH]]
        prices = np.linalg.lstsq(charged, excess)[0]
        explained = (np.abs(excess - charged @ prices) <= room).all()
    if explained and known.sum() > len(prices) and prices.min() > -1e-9:
        file.note(
            "the flow file's costs hold tolls or distance as well as time, so each road's "
            "congested time is worked out from its volume instead."
        )
        return np.where(known, times, costs)
    file.note(
        "each road's upper weight is the flow file's cost, which is not the time that its volume "
        "gives, and may hold tolls or distance."
    )
    return costs


def _roads(file: Source, text: str) -> _Roads:
    ends: list[tuple[int, int]] = []
    rows, bad, is_flow = [], [], "_flow" in file.name.lower()[-10:]
    short = "free" not in text[:4096].lower()
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.replace(";", " ").replace(":", " ").split()
        if not cells or cells[0][0] in "<~" or (not ends and cells[0].isalpha()):
            continue
        try:
            if len(cells) == 4 and short:
                cells, is_flow = [*cells[:3], "0", cells[3]], True
            pair, weight = (int(cells[0]), int(cells[1])), float(cells[2 + _TIME])
            if not weight > -np.inf:
                raise ValueError
            rows.append([*map(float_or_nan, cells[2:9]), *[0.0] * (9 - len(cells))])
            ends.append(pair)
        except (IndexError, ValueError):
            bad.append(f"{file.name}, line {number}: a road needs two node numbers and a time.")
    if bad:
        raise InputError(listing(bad[:MOST_SHOWN], len(bad)))
    stated = re.search(r"<NUMBER OF LINKS>\s*(\d{1,18})", text[:4096])
    if stated and int(stated[1]) != len(ends):
        raise file.error(f"it says it has {stated[1]} links, but it has {len(ends)}.")
    return _Roads(ends, np.reshape(rows, (-1, 7)), is_flow)
