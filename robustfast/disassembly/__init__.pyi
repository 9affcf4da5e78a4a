from ._methods import UnknownsModel as UnknownsModel
from ._problem import Product as Product
from ._problem import ties_of as ties_of
from ._result import DisassemblyPlan as DisassemblyPlan
from ._result import Operation as Operation
from ._solve import plan_disassembly as plan_disassembly
from ._solvers import SOLVERS as SOLVERS
