"""Fast solvers, with bounds, for min-max regret paths, order consolidation and workforce levelling.

``__init__.pyi`` lists the whole public API. Each name is imported on first use, so that ``import
robustfast`` loads neither NumPy nor numba.
"""

import lazy_loader

from robustfast import errors as errors

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
