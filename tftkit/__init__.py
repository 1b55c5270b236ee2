"""Read a thin-film transistor's measurements, fit a model, judge the fit, and export it.

Start with `read_device` and `extract`. The public names are listed in ``__init__.pyi``, and each loads on first use.
"""

import sys

import lazy_loader

from .compat import forwarding

__version__ = "1.1.0"

# nbformat's jsonschema takes this optional package if it can, and spends 2 s on a grammar that no notebook needs.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
forwarding.install()
