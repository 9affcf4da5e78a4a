from ._bounds import WorkforceBound as WorkforceBound
from ._bounds import workforce_lower_bound as workforce_lower_bound
from ._generate import jobs as jobs
from ._methods import CrewMethod as CrewMethod
from ._problem import Jobs as Jobs
from ._result import Schedule as Schedule
from ._solve import level_workforce as level_workforce
from ._solvers import SOLVERS as SOLVERS
