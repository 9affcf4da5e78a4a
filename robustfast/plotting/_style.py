"""What all the pictures share."""

import contextlib
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike, NDArray

from robustfast._core.files import replacing
from robustfast._core.notes import note
from robustfast._core.timeline import Timeline

# Okabe and Ito's colours, which stay apart for colour-blind readers.
OWN, RIVAL, OTHER, INK = "#0072B2", "#D55E00", "#C4C8CC", "#333333"
PALETTE = (OWN, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", RIVAL, "#999933", "#7F7F7F")

MOST_LABELS = 45
MOST_BARS = 400
"""With more, a bar is about a pixel high."""

_WIDE_FONTS = ("Noto Sans CJK KR", "Malgun Gothic", "Apple SD Gothic Neo", "NanumGothic")


@contextlib.contextmanager
def drawing() -> Iterator[Figure]:
    style: Any = {
        "font.family": ["DejaVu Sans", *(f for f in _WIDE_FONTS if f in get_font_names())],
        "font.size": 9,
        "text.usetex": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "legend.frameon": False,
    }
    with matplotlib.rc_context(style):
        yield Figure((11, 6.5), dpi=110, layout="constrained")


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    with replacing(Path(path)) as file, warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        figure.savefig(file, format=Path(path).suffix[1:].lower() or "png")
    if any("Glyph" in str(warning.message) for warning in caught):
        note(path, "no installed font has some of the letters.")


def literal(name: Any, most: int = 32) -> str:
    """Text that matplotlib prints as typed: short, on one line, and never as mathematics."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    return (text if len(text) <= most else text[: most - 1] + "…").replace("$", r"\$")


def labels(names: Sequence[Any] | None, titles: Sequence[str] | None, rows: ArrayLike) -> list[str]:
    def one(row: int) -> str:
        return f"{row if names is None else names[row]} {titles[row] if titles else ''}".strip()

    return [literal(one(row)) for row in np.asarray(rows).tolist()]


def label_rows(
    axes: Axes,
    names: Sequence[Any],
    titles: Sequence[str] | None,
    row: NDArray[Any],
    chief: Iterable[int],
) -> None:
    """Name every row or, if they are many, those of the ``chief`` whose labels do not overlap."""
    count, kept = len(names), list[int]()
    for position in sorted(range(count) if count <= MOST_LABELS else chief, key=row.__getitem__):
        if not kept or row[position] - row[kept[-1]] >= count / MOST_LABELS:
            kept.append(position)
    axes.set_yticks(row[kept], labels(names, titles, kept), fontsize=8)


def time_axis(
    axes: Axes, what: str, unit: str | None, timeline: Timeline | None, ticks: int
) -> None:
    """With a timeline, each tick has its date too."""
    axes.set_xlabel(f"{what} in {literal(unit)}" if unit else what)
    if timeline is not None:

        def text(time: float, _: object) -> str:
            moment = timeline.moment_after(time)
            return f"{time:,.10g}\n{moment.date() if moment else ''}"

        axes.xaxis.set_major_locator(MaxNLocator(ticks))
        axes.xaxis.set_major_formatter(FuncFormatter(text))


def verdict(result: Any, bound: float) -> str:
    if result.optimal:
        return "proved optimal"
    return f"bound {bound:,.6g}" + (", interrupted" if result.interrupted else "")


def boxes(axes: Axes, left: Any, right: Any, low: Any, high: Any, **style: Any) -> PolyCollection:
    """Many rectangles as one artist. Thousands are drawn as pixels, to keep vector files small."""
    left, right, low, high = np.broadcast_arrays(left, right, low, high)
    corners = np.stack([[left, low], [right, low], [right, high], [left, high]]).transpose(2, 0, 1)
    many = len(left) > MOST_BARS
    style = {"linewidths": 0, "antialiased": not many, "rasterized": many} | style
    collection = PolyCollection(list(corners), **style)
    axes.add_collection(collection)
    axes.autoscale_view()
    return collection


def legend_above(axes: Axes, handles: Sequence[Any] | None = None) -> None:
    handles = axes.get_legend_handles_labels()[0] if handles is None else handles
    names = [str(handle.get_label()) for handle in handles]
    place: Any = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles, names, ncols=5, **place)
