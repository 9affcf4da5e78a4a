"""Order consolidation, with five pairs an order."""

from functools import partial

import robustfast as rf
from testbed import instances

from . import common
from .common import in_unit, sizes


class Build(common.Measured):
    params, param_names = (sizes(10**4, 10**5, 10**6),), ("orders",)

    def prepare(self, orders):
        book = instances.sparse_book(orders, 100, 10)
        return partial(rf.OrderBook, book.quantities, book.pairs, 100)


class _Batches(common.Measured):
    @in_unit("batches")
    def track_count(self, *_):
        return self.result.count

    @in_unit("%")
    def track_gap(self, *_):
        return 100 * self.result.gap


class Papers(_Batches):
    params, param_names = (
        (sizes(10**4, 10**5, 10**6), ("myung", "tree", "first-fit")),
        ("orders", "method"),
    )

    def prepare(self, orders, method):
        return partial(rf.consolidate_orders, instances.sparse_book(orders, 100, 10), method)


class Auto(_Batches):
    params, param_names = (sizes(100, 1000, 10_000), (50, 100)), ("orders", "mean")

    def prepare(self, orders, mean):
        return partial(rf.consolidate_orders, instances.sparse_book(orders, mean, 10))


_AIMS = {"fill": rf.consolidate_orders, "cover": rf.cover_orders}


class ThreeABatch(_Batches):
    params, param_names = (sizes(200, 1000, 10_000), list(_AIMS)), ("orders", "aim")

    def prepare(self, orders, aim):
        return partial(_AIMS[aim], instances.sparse_book(orders, 35, 50, most=3))


class Rules(_Batches):
    params, param_names = (sizes(10**4, 10**5, 10**6), list(_AIMS)), ("orders", "aim")

    def prepare(self, orders, aim):
        return partial(_AIMS[aim], instances.ruled_book(orders, 100))


class Sparse(_Batches):
    params, param_names = (sizes(200, 1000, 5000), list(_AIMS)), ("orders", "aim")

    def prepare(self, orders, aim):
        return partial(_AIMS[aim], instances.sparse_book(orders, 100, 4))
