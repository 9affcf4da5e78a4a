"""The choices that the consolidation solvers offer."""

from typing import Literal, TypeAlias

BatchMethod: TypeAlias = Literal["auto", "myung", "tree", "first-fit", "milp"]

CoverMethod: TypeAlias = Literal["auto"]

Policy: TypeAlias = Literal[
    "SD-SW", "SD-BW", "BD-SW", "BD-BW", "SW-SD", "SW-BD", "BW-SD", "BW-BD", "MaxST"
]
"""Smallest or Biggest, Degree or Weight, in order of rank. ``MaxST`` skips Max-Likely."""
