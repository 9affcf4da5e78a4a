"""The result: which operations to do, in which order, and where to stop."""

from dataclasses import dataclass, field
from typing import Any

from robustfast._core.result import Result, Solution


@dataclass(frozen=True, eq=False, repr=False)
class Operation(Result):
    """One cut of a subassembly into two connected ones, or the removal of one part.

    Attributes
    ----------
    joints : list
        The joints that it cuts.
    sides : list of list
        The parts on each side, the smaller side first. A removal has its part, and an empty list.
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
        The parts that are free at the end. Given precedence, they are in the order of removal.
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
        How many states the product has, or 0 if it is given by precedence.
    unknowns : str
        ``"shared"`` or ``"per-arc"``: the model that the regret is about.
    notes : list of str
        It says so if the regret is only an upper limit, since its worst rival was not proved.
    """

    operations: list[Operation]
    recovered: list[Any]
    remaining: list[list[Any]]
    profit_range: tuple[float, float]
    regret: float
    lower_bound: float
    alternative: list[Operation]
    states: int
    unknowns: str = "per-arc"
    notes: list[str] = field(default_factory=list)

    _SHOWN = ("regret", "profit_range", "optimal", "method")

    @property
    def rival_recovered(self) -> list[Any]:
        """The parts that the alternative frees, in order."""
        return [side[0] for step in self.alternative for side in step.sides if len(side) == 1]

    def _columns(self) -> dict[str, Any]:
        def listed(names: list[Any]) -> str:
            return ", ".join(map(str, names))

        steps = self.operations
        columns = {
            "step": list(range(1, len(steps) + 1)),
            "joints": [listed(step.joints) for step in steps],
            "takes_off": [listed(step.sides[0]) for step in steps],
            "leaves": [listed(step.sides[1]) for step in steps],
            "profit_lower": [step.profit_range[0] for step in steps],
            "profit_upper": [step.profit_range[1] for step in steps],
        }
        return {k: v for k, v in columns.items() if self.states or k not in ("joints", "leaves")}
