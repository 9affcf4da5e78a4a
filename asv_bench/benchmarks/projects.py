"""Reading schedules, and finding the chains that tie."""

import logging
import tempfile
from functools import partial
from pathlib import Path

import robustfast as rf
from testbed import schedules

from . import common
from .common import sizes

logging.getLogger("robustfast").setLevel(logging.ERROR)


class Read(common.Measured):
    params, param_names = (
        (sizes(1000, 10_000, 100_000), list(schedules.WRITERS)),
        ("activities", "format"),
    )

    def prepare(self, activities, suffix):
        self.folder = tempfile.TemporaryDirectory()
        path = Path(self.folder.name, f"schedule.{suffix}")
        path.write_text(schedules.WRITERS[suffix](schedules.network(activities)))
        return partial(rf.read_project, path, spread="-10%,+30%")


class Ties(common.Measured):
    params, param_names = (sizes(100, 1000, 10_000),), ("activities",)

    def prepare(self, activities):
        project = Read.prepare(self, activities, "csv")()
        return partial(rf.tied_chains, project, rf.robust_critical_path(project))
