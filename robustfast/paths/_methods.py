"""The choices that the path solvers offer. The command line reads them without loading numba."""

from typing import Literal, TypeAlias

PathMethod: TypeAlias = Literal[
    "auto", "exact", "kang", "kang-yoon", "conde", "midpoint", "k-paths", "milp"
]
Distribution: TypeAlias = Literal["auto", "triangular", "pert", "uniform"]
Sense: TypeAlias = Literal["max", "min"]
Weights: TypeAlias = Literal["upper", "lower", "midpoint"]
