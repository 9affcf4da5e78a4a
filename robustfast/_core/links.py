"""Links between activities: their spelling, and checking those given."""

import numbers
import re
from collections.abc import Callable, Container, Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from numpy.typing import NDArray

from robustfast._core.faults import show
from robustfast._core.inputs import LARGEST, is_missing

LinkKind: TypeAlias = Literal["FS", "SS", "FF", "SF"]
KINDS: tuple[LinkKind, ...] = get_args(LinkKind)

_SPELLED = re.compile(r"(FS|SS|FF|SF)\s*(?:([+\-−]?)\s*([\d.][^+]*))?$", re.IGNORECASE)


class Link(NamedTuple):
    """What an activity waits for.

    Parameters
    ----------
    activity : hashable
        The predecessor.
    kind : {"FS", "SS", "FF", "SF"}
        The first letter says whether the link leaves the predecessor's Start or its Finish. The
        second says which of the two it holds back in this activity.
    lag : float
        The least time between the two. It may be negative.
    """

    activity: Hashable
    kind: LinkKind = "FS"
    lag: float = 0.0


Predecessors: TypeAlias = Hashable | Link | Iterable[Hashable | Link] | None
"""One activity's links: a list, a single one, or a text parted by commas or semicolons."""


class PlainLinks(NamedTuple):
    """Finish-to-start links with no lag, by position, in the order of their later activities."""

    earlier: NDArray[Any]
    later: NDArray[Any]


def spell(link: Link) -> str:
    """The kind and the lag, as in ``SS+2``."""
    return link.kind + (f"{'+' if link.lag > 0 else ''}{show(link.lag)}" if link.lag else "")


class Spelling(NamedTuple):
    name: str
    kind: LinkKind | None
    sign: int
    lag: str


def split_link(text: str, names: Container[Hashable]) -> Spelling | None:
    """Take apart ``B``, ``B SS+2``, ``12FF-1`` or ``3FS2``; None if it names no activity.

    A whole name wins, so ``BOSS`` is not ``BO SS``. A lag needs its kind, so that a mistyped
    ``T-3`` is never taken for ``T`` with a lead of three.
    """
    text = text.strip()
    if text in names:
        return Spelling(text, None, 1, "")
    match = _SPELLED.search(text, max(len(text) - 80, 0))
    if match is None or (name := text[: match.start()].rstrip(" :")) not in names:
        return None
    kind: Any = match[1].upper()
    return Spelling(name, kind, -1 if match[2] in ("-", "−") else 1, match[3] or "")


def checked_links(
    given: Any,
    known: Mapping[Any, Hashable],
    complain: Callable[[str], None],
    kind: str = "activity",
) -> tuple[Link, ...]:
    """One activity's links, each once. ``known`` maps each way to write a name to that name."""
    if isinstance(given, str) and given not in known:
        given = [text for text in re.split("[,;]", given) if text.strip()]
    elif isinstance(given, str | Link) or not isinstance(given, Iterable):
        given = [] if is_missing(given) else [given]
    links = []
    for entry in given:
        try:
            links.append(_checked_link(entry, known, kind))
        except ValueError as error:
            complain(str(error))
    return tuple(dict.fromkeys(links))


def _checked_link(entry: Any, known: Mapping[Any, Hashable], kind: str) -> Link:
    link = entry if isinstance(entry, Link) else Link(entry)
    if isinstance(entry, str) and entry not in known and (parts := split_link(entry, known)):
        try:
            link = Link(parts.name, parts.kind or "FS", parts.sign * float(parts.lag or 0))
        except ValueError:
            raise ValueError(f"the lag in {show(entry)} is no number.") from None
    try:
        name = known[link.activity]
    except (KeyError, TypeError):
        raise ValueError(f"the predecessor {show(link.activity)} is no known {kind}.") from None
    if link.kind not in KINDS:
        raise ValueError(f"the link type is {show(link.kind)}, but must be FS, SS, FF or SF.")
    if not (isinstance(link.lag, float | numbers.Real) and abs(link.lag) <= LARGEST):
        raise ValueError(f"the lag after {show(link.activity)} must be a finite number.")
    return Link(name, link.kind, float(link.lag) + 0.0)
