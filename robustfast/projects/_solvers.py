"""What can be done with a project."""

from robustfast._core.dispatch import Solver
from robustfast.paths import Simulation, summarise_simulation
from robustfast.projects import _verify
from robustfast.projects._floats import FloatRanges, float_ranges
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._risk import RiskReport, assess_risk
from robustfast.projects._schedule import ProjectSchedule, schedule_project
from robustfast.projects._simulate import simulate
from robustfast.projects._solve import robust_critical_path, tied_chains
from robustfast.projects._summary import summarise_chain, summarise_risk

SOLVERS = (
    Solver(robust_critical_path, CriticalPath, _verify.verify_chain, summarise_chain, "project"),
    Solver(tied_chains, TiedChains, _verify.verify_ties),
    Solver(schedule_project, ProjectSchedule, _verify.verify_schedule, None, "floats"),
    Solver(float_ranges, FloatRanges, _verify.verify_floats, None, "float_ranges"),
    Solver(
        simulate, Simulation, _verify.verify_project_simulation, summarise_simulation, "simulation"
    ),
    Solver(assess_risk, RiskReport, _verify.verify_risk, summarise_risk, "risk"),
)
