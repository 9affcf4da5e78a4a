"""What can be done with a project."""

from robustfast._core.dispatch import Solver
from robustfast.projects._result import CriticalPath
from robustfast.projects._solve import robust_critical_path
from robustfast.projects._summary import summarise_chain
from robustfast.projects._verify import verify_chain

SOLVERS = (Solver(robust_critical_path, CriticalPath, verify_chain, summarise_chain, "project"),)
