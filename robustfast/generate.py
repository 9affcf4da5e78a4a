"""Random instances, drawn as in the papers."""

from robustfast.paths._generate import layered_graph

__all__ = ["layered_graph"]
