"""The result: which operations to do, in which order, and where to stop."""

from dataclasses import dataclass
from typing import Any

from robustfast._core.result import Result, Solution


@dataclass(frozen=True, eq=False, repr=False)
class Operation(Result):
    """One cut of a subassembly into two connected ones.

    Attributes
    ----------
    joints : list
        The joints that it cuts.
    sides : list of list
        The parts on each side, the smaller side first.
    profit_range : tuple of float
        The value of the parts that it frees, less its cost.
    """

    joints: list[Any]
    sides: list[list[Any]]
    profit_range: tuple[float, float]

    _SHOWN = ("joints", "profit_range")

    def _columns(self) -> dict[str, Any]:
        return {"joint": self.joints}


@dataclass(frozen=True, eq=False, repr=False)
class DisassemblyPlan(Solution):
    """The operations to do before stopping.

    Attributes
    ----------
    operations : list of Operation
        What to do, in order.
    recovered : list
        The parts that are free at the end.
    remaining : list of list
        The subassemblies that are left whole.
    profit_range : tuple of float
        The least and the most that the plan can earn.
    regret : float
        The most by which another plan can beat it.
    lower_bound : float
        No plan has a lower regret than this.
    alternative : list of Operation
        The plan that beats this one by the regret.
    states : int
        How many states the product has.
    """

    operations: list[Operation]
    recovered: list[Any]
    remaining: list[list[Any]]
    profit_range: tuple[float, float]
    regret: float
    lower_bound: float
    alternative: list[Operation]
    states: int

    _SHOWN = ("regret", "profit_range", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        def listed(names: list[Any]) -> str:
            return ", ".join(map(str, names))

        steps = self.operations
        return {
            "step": list(range(1, len(steps) + 1)),
            "joints": [listed(step.joints) for step in steps],
            "takes_off": [listed(step.sides[0]) for step in steps],
            "leaves": [listed(step.sides[1]) for step in steps],
            "profit_lower": [step.profit_range[0] for step in steps],
            "profit_upper": [step.profit_range[1] for step in steps],
        }
