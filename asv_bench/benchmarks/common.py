"""What every suite shares."""

import abc
import os
from collections.abc import Callable
from typing import Any


def sizes(*counts: int) -> list[int]:
    """Only the first, if ``ROBUSTFAST_SMALLEST`` is set."""
    return list(counts[:1] if os.environ.get("ROBUSTFAST_SMALLEST") else counts)


def in_unit(unit: str) -> Callable[[Any], Any]:
    def mark(benchmark: Any) -> Any:
        benchmark.unit = unit
        return benchmark

    return mark


class Measured(abc.ABC):
    """Times ``self.call`` and takes its peak memory. A suite's ``prepare`` returns that call."""

    repeat, rounds = (1, 10, 5.0), 1
    timeout = 300  # the first call may have to compile

    @abc.abstractmethod
    def prepare(self, *parameters: Any) -> Callable[[], Any]: ...

    def setup(self, *parameters: Any) -> None:
        self.call = self.prepare(*parameters)
        self.result = self.call()  # also compiles, or loads, the kernels

    def time_call(self, *_: Any) -> None:
        self.call()

    def peakmem_call(self, *_: Any) -> None:
        self.call()
