"""What can be done with an interval graph."""

from robustfast._core.dispatch import Solver
from robustfast.paths._evaluate import max_regret
from robustfast.paths._result import MaxRegret, RegretPath
from robustfast.paths._simulate import simulate_graph, summarise_simulation, verify_simulation
from robustfast.paths._simulation import Simulation
from robustfast.paths._solve import minmax_regret_path
from robustfast.paths._summary import summarise_path
from robustfast.paths._verify import verify_path, verify_regret

SOLVERS = (
    Solver(minmax_regret_path, RegretPath, verify_path, summarise_path, "network"),
    Solver(max_regret, MaxRegret, verify_regret),
    Solver(simulate_graph, Simulation, verify_simulation, summarise_simulation, "simulation"),
)
