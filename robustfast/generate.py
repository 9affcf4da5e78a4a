"""Random instances, drawn as in the papers."""

from robustfast.consolidation._generate import order_book
from robustfast.paths._generate import layered_graph
from robustfast.workforce._generate import jobs

__all__ = ["jobs", "layered_graph", "order_book"]
