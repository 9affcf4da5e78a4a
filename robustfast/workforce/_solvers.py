"""What can be done with jobs."""

from robustfast._core.dispatch import Solver
from robustfast.workforce._result import Schedule
from robustfast.workforce._solve import level_workforce
from robustfast.workforce._summary import summarise_schedule
from robustfast.workforce._verify import verify_schedule

SOLVERS = (Solver(level_workforce, Schedule, verify_schedule, summarise_schedule, "schedule"),)
