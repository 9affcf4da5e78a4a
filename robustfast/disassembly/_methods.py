"""The choices that the disassembly solver offers, beside the methods for paths."""

from typing import Literal, TypeAlias

UnknownsModel: TypeAlias = Literal["shared", "per-arc"]
SharedMethod: TypeAlias = Literal["auto", "exact", "midpoint"]
