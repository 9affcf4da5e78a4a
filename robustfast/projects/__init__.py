"""Projects whose durations are intervals. They are solved as interval graphs.

``__init__.pyi`` lists what other packages may use. Each name is loaded on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
