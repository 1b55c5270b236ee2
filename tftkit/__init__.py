"""Read a thin-film transistor's measurements, fit a model, judge the fit, and export it.

Start with `read_device` and `extract`. The public names are listed in ``__init__.pyi``, and each loads on first use.
"""

import lazy_loader

from .compat import forwarding
from .shadowing import refuse_other_helpers

__version__ = "1.2.0"

refuse_other_helpers()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
forwarding.install()
