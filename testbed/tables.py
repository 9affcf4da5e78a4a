"""Large tables as users have them, with text ids and a column that is not used."""

import numpy as np
import pandas as pd

from testbed import instances


def _ids(prefix: str, numbers: np.ndarray) -> pd.Series:
    return prefix + pd.Series(numbers).astype(str)


def activities(count: int) -> pd.DataFrame:
    random, own = np.random.default_rng(0), np.arange(count)
    earlier = own - random.integers([[1], [26]], [[26], [51]], (2, count))
    links = (_ids("A", earlier[0]) + ";" + _ids("A", earlier[1])).where(own >= 50, "")
    likely = random.integers(2, 30, count)
    ends = {"optimistic": likely - 0.5, "likely": likely, "pessimistic": 1.5 * likely}
    return pd.DataFrame({"activity": _ids("A", own), "predecessors": links, **ends})


def jobs(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    release, work = random.integers(1, 340, count), random.uniform(1, 20, count).round(1)
    windows = {"release": release, "due": release + random.integers(1, 25, count)}
    return pd.DataFrame({"job": _ids("J", np.arange(count)), "work": work, **windows})


def orders(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    grades, widths = random.integers([[0], [800]], [[8], [2001]], (2, count))
    own = {"grade": _ids("S", grades), "width": widths}
    quantities = random.uniform(1, 200, count).round(1)
    return pd.DataFrame({"order": _ids("SO-", np.arange(count)), **own, "quantity": quantities})


def untidy_arcs(count: int) -> pd.DataFrame:
    """With spaces round the names, a remark that needs quotes, and a blank row in a thousand."""
    graph = instances.layered_with(count)
    ends = {"From": _ids(" Stop ", graph.tails), "To": _ids("Stop ", graph.heads) + " "}
    frame = pd.DataFrame({**ends, "Min": graph.lower.round(2), "Max": graph.upper.round(2)})
    frame["Remark"] = np.where(np.arange(len(frame)) % 100, "", "checked, twice")
    frame.iloc[999::1000] = None
    return frame
