"""Random instances, drawn as in the papers."""

from robustfast.consolidation import order_book
from robustfast.paths import layered_graph
from robustfast.workforce import jobs

__all__ = ["jobs", "layered_graph", "order_book"]
