"""The choices that the workforce solvers offer."""

from typing import Literal, TypeAlias

CrewMethod: TypeAlias = Literal["auto", "lfj", "milp", "cp-sat"]
Period: TypeAlias = Literal["day", "shift", "hour"]
BoundMethod: TypeAlias = Literal["interval", "lp", "tallest", "best"]
