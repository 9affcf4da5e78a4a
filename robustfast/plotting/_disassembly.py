"""The profit of a disassembly plan and of its rival, operation by operation."""

import numpy as np
from matplotlib.figure import Figure

from robustfast.disassembly import DisassemblyPlan, Product
from robustfast.plotting._style import INK, OWN, RIVAL, literal, verdict


def draw(figure: Figure, _: Product, plan: DisassemblyPlan) -> None:
    panels = figure.subplots(1, 2, sharex=True)
    sides = (plan.operations, OWN, "Robust plan"), (plan.alternative, RIVAL, "Worst-case rival")
    rows = max(len(plan.operations) + 1, len(plan.alternative))
    for axes, (operations, colour, title) in zip(panels, sides, strict=True):
        names = [literal("cut " + ", ".join(map(str, step.joints)), 40) for step in operations]
        totals = np.cumsum(np.reshape([step.profit_range for step in operations], (-1, 2)), axis=0)
        if operations is plan.operations:
            names, totals = (
                [*names, "stop, and sell the rest"],
                np.vstack([totals, plan.profit_range]),
            )
        steps = np.arange(len(names))
        axes.barh(
            steps, totals[:, 1] - totals[:, 0], 0.6, totals[:, 0], color=colour, edgecolor=colour
        )
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set_yticks(steps, names, fontsize=min(9, 400 / rows))
        axes.set_ylim(rows - 0.4, -0.6)
        axes.use_sticky_edges = False
        axes.set_xlabel("Range of the profit so far")
        axes.set_title(title)
    figure.suptitle(f"Maximum regret {plan.regret:,.6g} ({verdict(plan, plan.lower_bound)})")
