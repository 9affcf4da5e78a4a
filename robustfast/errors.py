"""The exceptions that robustfast raises."""

from collections.abc import Hashable, Sequence
from typing import Any

__all__ = ["BatchError", "CycleError", "InputError", "Interrupted", "VerificationError"]


class InputError(ValueError):
    """The input is wrong. The message names the place and the cause."""


class CycleError(InputError):
    """A cycle stands where none may.

    Parameters
    ----------
    message : str
    cycle : list
        The cycle's nodes or activities, in order. It is kept as the attribute ``cycle``.
    """

    def __init__(self, message: str, cycle: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


class VerificationError(ValueError):
    """`verify` found that a result does not hold for its problem."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver.

    Attributes
    ----------
    result : object
        The best answer so far, with a valid bound.
    """

    def __init__(self, result: object) -> None:
        super().__init__(result)
        self.result: Any = result


class BatchError(RuntimeError):
    """Some problems given to `solve_many` failed.

    Attributes
    ----------
    errors : dict
        The exception of each problem that failed, by its position.
    results : list
        Every other result in its place, and ``None`` for those that failed.
    """

    def __init__(self, errors: dict[int, Exception], results: list[Any]) -> None:
        super().__init__(errors, results)
        self.errors, self.results = errors, results

    def __str__(self) -> str:
        lines = [f"problem {k}: {str(error) or repr(error)}" for k, error in self.errors.items()]
        return "\n".join([f"{len(lines)} of {len(self.results)} problems failed:", *lines[:20]])
