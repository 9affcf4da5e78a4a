"""Packages that are imported on use."""

import importlib
from typing import TYPE_CHECKING, Any

__all__ = ["figure", "networkx", "pandas", "require", "sparse"]


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from error


class _ForAnnotations:
    """Stands for a module in quoted annotations, so that `typing.get_type_hints` resolves them."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)  # tools probe objects for names such as __wrapped__
        return getattr(require(self._module, "This annotation"), name)


if TYPE_CHECKING:
    import networkx
    import pandas
    from matplotlib import figure
    from scipy import sparse
else:
    figure, networkx, pandas, sparse = map(
        _ForAnnotations, ("matplotlib.figure", "networkx", "pandas", "scipy.sparse")
    )
