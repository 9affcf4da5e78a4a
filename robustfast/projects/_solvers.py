"""What can be done with a project."""

from robustfast._core.dispatch import Solver
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._solve import robust_critical_path, tied_chains
from robustfast.projects._summary import summarise_chain
from robustfast.projects._verify import verify_chain, verify_ties

SOLVERS = (
    Solver(robust_critical_path, CriticalPath, verify_chain, summarise_chain, "project"),
    Solver(tied_chains, TiedChains, verify_ties),
)
