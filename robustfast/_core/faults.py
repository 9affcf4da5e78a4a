"""Collecting what is wrong with many items, to report it all at once."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast.errors import CycleError, InputError

MOST_SHOWN = 20


class Fault(NamedTuple):
    position: int
    field: str
    subject: str
    cause: str


class FaultsError(InputError):
    """An `InputError` that keeps its faults, so that a file reader can name their rows."""

    def __init__(self, faults: Sequence[Fault], count: int) -> None:
        super().__init__(faults, count)
        self.faults, self.count = faults, count

    def __str__(self) -> str:
        return listing([f"{fault.subject}: {fault.cause}" for fault in self.faults], self.count)


class Faults:
    """The faults among items that ``subject`` can name by position."""

    def __init__(self, subject: Callable[[int], str]) -> None:
        self._subject = subject
        self._found: list[Fault] = []
        self._count = 0

    def add(self, position: int, field: str, cause: str) -> None:
        self._count += 1
        if len(self._found) < 50 * MOST_SHOWN:
            self._found.append(Fault(position, field, self._subject(position), cause))

    def add_where(self, bad: NDArray[np.bool_], field: str, cause: Callable[[int], str]) -> None:
        positions = np.flatnonzero(bad)
        for position in positions[:MOST_SHOWN].tolist():
            self.add(position, field, cause(position))
        self._count += max(len(positions) - MOST_SHOWN, 0)

    def check(self) -> None:
        if self._found:
            in_order = sorted(self._found, key=lambda fault: fault.position)
            raise FaultsError(in_order[:MOST_SHOWN], self._count)


def listing(lines: Sequence[str], count: int) -> str:
    more = [f"... and {count - len(lines):,} more."] if count > len(lines) else []
    return "\n".join([*lines, *more])


def show(value: Any) -> str:
    """A name or number as a message gives it: text in quotes, numbers in their shortest form."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        value = value.replace("\n", "\\n")
        return f'"{value}"' if len(value) <= 80 else f'"{value[:77]}..."'
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def cycle_error(message: str, cycle: Sequence[Hashable]) -> CycleError:
    """``message``, with the cycle spelled out in place of ``{}``."""
    names = [show(name) for name in [*cycle[:40], cycle[0]]]
    if len(cycle) > 40:
        names.insert(-1, f"({len(cycle) - 40:,} more)")
    return CycleError(message.replace("{}", " -> ".join(names)), cycle)


def with_place(place: str, error: Exception) -> InputError:
    if isinstance(error, CycleError):
        return CycleError(f"{place}: {error}", error.cycle)
    return InputError(f"{place}: {error}")


def some(names: Sequence[Any], most: int = 8) -> str:
    """The first few names, as a message gives them."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(show, names[:most])) + more
