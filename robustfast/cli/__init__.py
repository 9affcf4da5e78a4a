"""The command line. Its modules load the solvers on use, so that ``--help`` is quick."""

from robustfast.cli._main import main

__all__ = ["main"]
