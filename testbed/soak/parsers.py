"""Damaged copies of good files. A parser may only answer, or raise `InputError`."""

import contextlib
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import robustfast as rf
from testbed import schedules

ROOT = Path(__file__).resolve().parents[2]
_ODD = (
    b'|0|-1|1e999|nan|inf|99999999999999999999|0.5|"|,|;|\t|\n|\0|\xff|<|&|%| |FS|SS+|#REF!|Total|'
    b"9999-12-31|0001-01-01|\xc2\xb2|\xd9\xa3|()"
).split(b"|")
_ROADS = (
    b"<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 2\n~ free\n"
    b"1 2 9 9 1 .1 4 0 0 1 ;\n2 6 9 9 1 .1 4 0 0 1 ;\n1 6 9 9 inf .1 4 0 0 1 ;\n"
)
_CREWS = (
    b"ID,WBS,Duration (h),Start,Slack,Predecessors,Welders,Fitter hours,Pinned\n"
    b"1,1,9,1,0,,,,\n2,1.1,4.5,1,8,,2,16,\n3,1.2,4,2,20,2SS+1,0,4,6\n4,2,2,1,30,1FS+1,1,0,\n"
)
_PRODUCTS = {
    "a.toml": b'parts = {a = 1, b = [1, 2], c = 0}\ncosts = {a = 2}\nneeds = {c = [["a", "b"]]}',
    "a.json": b'{"nodes": [{"id": "a", "profit": 1, "cost": 2}, {"id": "b", "profit": 3}],\n'
    b'"edges": [["a", "b"]], "targets": ["b"]}',
}


class Sample(NamedTuple):
    name: str
    data: bytes
    read: Callable[[Any], Any]


def samples() -> Iterator[Sample]:
    """To soak a new format, add a file of it to the examples or to the cases."""
    project, graph = partial(rf.read_project, spread="10%"), partial(rf.read_graph, spread="10%")
    road, orders = partial(graph, source=1, target=6), ROOT / "examples" / "caster-orders.csv"
    yield Sample("a.tntp", _ROADS, road)
    yield Sample("a.rcp", b"3 1\n\n5\n\n0 0 1 2\n10 2 1 3\n0 0 0\n", project)
    yield Sample("b.rcp", b"4 2\n9 9\n0 0 0 2 2 3\n2 3 1 1 4\n1 2 0 1 4\n0 0 0 0\n", rf.read_jobs)
    yield Sample("a.xml", schedules.staffed_ms_project().encode(), rf.read_jobs)
    yield Sample("a.xer", schedules.staffed_primavera().encode(), rf.read_jobs)
    for name, data in _PRODUCTS.items():
        yield Sample(name, data, partial(rf.read_product, spread="10%"))
    yield Sample("crews.csv", _CREWS, rf.read_jobs)
    yield Sample("a.col", b"p edge 24 2\ne 1 2\ne 3 4\n", partial(rf.read_orders, orders))
    for path in sorted([*ROOT.glob("examples/*"), *ROOT.glob("tests/cases/*/*")]):
        data = path.read_bytes()
        first = data.partition(b"\n")[0].lower()
        readers = {
            path.suffix == ".toml" or first.startswith(b"part,"): rf.read_product,
            path.suffix == ".gr": road,
            path.suffix == ".graphml" or first.startswith((b"tail", b"from")): graph,
            b"order_b" in first: partial(rf.read_orders, orders),
            b"grade" in first: partial(rf.read_orders, equal=["Grade"]),
            first.startswith((b"job", b"id,job"))
            or b"work" in first
            or b"days," in first: rf.read_jobs,
        }
        yield Sample(path.name, data, readers.get(True, project))


def damaged(data: bytes, random: np.random.Generator) -> bytes:
    if data.startswith(b"PK") and random.random() < 0.9:
        return _damaged_archive(data, random)
    for _ in range(random.integers(1, 4)):
        way = random.integers(6)
        pieces = data.split(b"\n") if way < 2 else re.split(rb"([^\w.-])", data)
        one, other = random.integers(len(pieces), size=2)
        words = [k for k, piece in enumerate(pieces) if piece[:1].isdigit()] or [one]
        one = words[one % len(words)] if way == 5 else one
        replacements = b"", pieces[other], pieces[other], _ODD[other % len(_ODD)]
        pieces[one] = replacements[min(way, 3)]
        data = (b"\n" if way < 2 else b"").join(pieces)
    return data[: random.integers(len(data) + 1)] if random.random() < 0.05 else data


def _damaged_archive(data: bytes, random: np.random.Generator) -> bytes:
    with (
        zipfile.ZipFile(io.BytesIO(data)) as good,
        zipfile.ZipFile(copy := io.BytesIO(), "w") as bad,
    ):
        chosen = random.choice([name for name in good.namelist() if name.startswith("xl/")])
        for name in good.namelist():
            bad.writestr(
                name, damaged(good.read(name), random) if name == chosen else good.read(name)
            )
    return copy.getvalue()


def check(sample: Sample, data: bytes) -> None:
    file = io.BytesIO(data)
    file.name = sample.name
    with contextlib.suppress(rf.InputError):
        sample.read(file)
