"""A stored check names the kit's functions without their modules. Find where each one is."""

from types import ModuleType

import helpers.model
import tftkit


def home_of(name: str) -> ModuleType:
    """The module from which a notebook takes the function of this name."""
    if name in vars(helpers):
        return helpers
    if name in vars(helpers.model):
        return helpers.model
    return tftkit


def full_name(name: str) -> str:
    """Such as ``helpers.fit_k`` or ``tftkit.umem_mobility``."""
    home = home_of(name)
    return f"{home.__name__}.{name}" if name in dir(home) else name
