"""Reading large tables."""

import tempfile
from functools import partial
from pathlib import Path

import robustfast as rf
from testbed import tables

from . import common
from .common import sizes

_READERS = {
    "activities": rf.read_project,
    "jobs": rf.read_jobs,
    "orders": partial(rf.read_orders, equal=["grade"], within={"width": 100}),
    "untidy_arcs": rf.read_graph,
}


class Table(common.Measured):
    params, param_names = (sizes(10**4, 10**5, 10**6), list(_READERS)), ("rows", "kind")

    def prepare(self, rows, kind):
        self.folder = tempfile.TemporaryDirectory()
        getattr(tables, kind)(rows).to_csv(path := Path(self.folder.name, "table.csv"), index=False)
        return partial(_READERS[kind], path)
