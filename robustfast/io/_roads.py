"""TNTP road networks: a ``_net`` file with free-flow times, and a ``_flow`` file with costs."""

import re
from pathlib import Path

import numpy as np

from robustfast._faults import MOST_SHOWN, listing
from robustfast.errors import InputError
from robustfast.io._ranges import NEEDS_SPREAD, Spread, widen
from robustfast.io._source import Source, open_source
from robustfast.paths._graph import IntervalGraph


def companion(name: str) -> Path | None:
    """Where the other file of the pair would be."""
    match = re.fullmatch(r"(.*)_(net|flow)(\.tntp)", name, re.IGNORECASE)
    other = "flow" if match and match[2].lower() == "net" else "net"
    return None if match is None else Path(f"{match[1]}_{other}{match[3]}")


def read_roads(
    file: Source, source: str | None, target: str | None, spread: Spread, encoding: str | None
) -> IntervalGraph:
    """Each road takes from its free-flow time to its congested cost, or the file's own ± spread."""
    if source is None or target is None:
        raise file.error("a road network needs --source and --target.")
    path = companion(file.name)
    files = [file, open_source(path)] if path is not None and path.is_file() else [file]
    texts = [each.text(encoding) for each in files]
    ends, times = _roads(file, texts[0])
    if spread is not None:
        lower, upper = widen(times, spread)
    elif len(files) == 1:
        raise file.error(
            f"each road has one time, and there is no {path or 'flow file'}. {NEEDS_SPREAD}"
        )
    else:
        other_ends, other_times = _roads(files[1], texts[1])
        if sorted(other_ends) != sorted(ends):
            raise files[1].error(f"it does not list the same roads as {file.name}.")
        order, other_order = (
            sorted(range(len(ends)), key=e.__getitem__) for e in (ends, other_ends)
        )
        other_times[order] = other_times[other_order]
        lower, upper = np.minimum(times, other_times), np.maximum(times, other_times)

    # A route may end in a zone but not pass through one, so other zones become dead ends.
    through = re.search(r"<FIRST THRU NODE>\s*(\d+)", "".join(text[:4096] for text in texts))
    zones = {str(zone) for _, zone in ends if through and zone < int(through[1])} - {target}
    heads = [f"zone {head}" if str(head) in zones else str(head) for _, head in ends]
    try:
        return IntervalGraph([str(tail) for tail, _ in ends], heads, lower, upper, source, target)
    except InputError as error:
        raise file.named_in(error) from None


def _roads(file: Source, text: str) -> tuple[list[tuple[int, int]], np.ndarray]:
    ends: list[tuple[int, int]] = []
    times, bad = [], []
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.replace(";", " ").replace(":", " ").split()
        if not cells or cells[0][0] in "<~" or (not ends and cells[0].isalpha()):
            continue
        try:
            # A flow file has four columns, and ends with the cost.
            time = float(cells[3 if len(cells) == 4 and "free" not in text[:4096].lower() else 4])
            ends.append((int(cells[0]), int(cells[1])))
            times.append(time)
        except (IndexError, ValueError):
            bad.append(f"{file.name}, line {number}: a road needs two node numbers and a time.")
    if bad:
        raise InputError(listing(bad[:MOST_SHOWN], len(bad)))
    stated = re.search(r"<NUMBER OF LINKS>\s*(\d+)", text[:4096])
    if stated and int(stated[1]) != len(ends):
        raise file.error(f"it says it has {stated[1]} links, but it has {len(ends)}.")
    return ends, np.array(times)
