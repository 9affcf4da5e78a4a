"""One of `auto`'s searches for a path on its own. Small graphs are proved before it would start."""

from typing import Any
from unittest import mock

import robustfast as rf
from robustfast.paths import _auto, _reduction


def solve_by(search: str, graph: rf.IntervalGraph, sense: Any, **options: Any) -> rf.RegretPath:
    """``search`` is ``"relaxed"`` or ``"prefixes"``. It starts from the midpoint path."""
    changes: dict[str, Any] = {"_plain_sweep": lambda *_: False, "kang": lambda *_: None}
    if search == "relaxed":
        changes["pool_size"] = lambda *_: 0
    else:
        changes["RelaxedSearch"] = lambda *_: mock.Mock(advance=lambda _: 0)
    with mock.patch.multiple(_auto, **changes), mock.patch.object(_reduction, "_ROUNDS", 1):
        return rf.minmax_regret_path(graph, sense, **options)
