"""The extraction methods, a module each. Start reading at `stepwise`; `extract` runs any of them on a device."""

from .extraction import METHODS, extract
from .global_fit import fit_global
from .h_function import fit_h_function
from .implicit import fit_implicit
from .selection import Selection, select
from .stepwise import fit_stepwise
from .two_step import fit_two_step
from .umem import fit_umem

__all__ = [
    "METHODS",
    "Selection",
    "extract",
    "fit_global",
    "fit_h_function",
    "fit_implicit",
    "fit_stepwise",
    "fit_two_step",
    "fit_umem",
    "select",
]
