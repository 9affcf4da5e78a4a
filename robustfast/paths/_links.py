"""Links between a project's activities, and their spelling."""

import re
from collections.abc import Callable, Container, Hashable
from typing import NamedTuple

from robustfast._faults import show

KINDS = ("FS", "SS", "FF", "SF")

_SPELLED = re.compile(r"(FS|SS|FF|SF)\s*(?:([+\-−])\s*([\d.][^+]*))?$", re.IGNORECASE)


class Link(NamedTuple):
    """A predecessor. With ``"FS"`` this activity Starts ``lag`` after that one's Finish."""

    activity: Hashable
    kind: str = "FS"
    lag: float = 0.0


def spell(link: Link) -> str:
    """The kind and the lag, as in ``SS+2``."""
    return link.kind + (f"{'+' if link.lag > 0 else ''}{show(link.lag)}" if link.lag else "")


def parse_link(
    text: str, names: Container[Hashable], read_lag: Callable[[str], float] = float
) -> Link | None:
    """Read ``B``, ``B SS+2`` or ``12FF-1``; None if it names no activity.

    A whole name wins, so ``BOSS`` is not ``BO SS``. A lag needs its kind, so that a mistyped
    ``T-3`` is never taken for ``T`` with a lead of three.
    """
    text = text.strip()
    if text in names:
        return Link(text)
    match = _SPELLED.search(text)
    if match is None or (name := text[: match.start()].rstrip()) not in names:
        return None
    kind, sign, lag = match.groups()
    return Link(name, kind.upper(), 0.0 if lag is None else read_lag(lag) * (1 - 2 * (sign != "+")))
