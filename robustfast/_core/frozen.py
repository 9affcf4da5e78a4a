"""Immutable problems, and values computed on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from robustfast_kernels.runtime.arrays import freeze

_Value = TypeVar("_Value")


class lazy(Generic[_Value]):
    """`functools.cached_property`, less the lock that Python 3.11 shares among all instances."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._compute.__name__] = freeze(self._compute(instance))
        return value


class Frozen:
    """Attributes are set once, and their arrays are read-only, after unpickling too."""

    def _set(self, **attributes: Any) -> None:
        vars(self).update({name: freeze(value) for name, value in attributes.items()})

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed; build a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        kind = type(self)
        stored = vars(self).copy().items()
        return {name: value for name, value in stored if not hasattr(kind, name)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)


def bytes_held(value: object) -> int:
    """Roughly, the size of the arrays in a problem."""
    if isinstance(value, Frozen):
        return sum(map(bytes_held, vars(value).copy().values()))
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return sum(map(bytes_held, value))
    return getattr(value, "nbytes", 0)
