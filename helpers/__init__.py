"""The worked answer to notebooks 01–08: the model's equations, and the fits that find its parameters.

Read `model` first. Then read `stepwise` for Part 1, and `two_step` and `implicit` for Part 2. Look up the other
modules when you need them. All units are SI, and every fit takes the curves of an n-type transistor.
"""

from . import _released
from .contacts import fit_lambda_with_rs
from .device import Device, Sweep, all_points
from .errors import KitError
from .h_function import fit_h_function
from .implicit import fit_implicit
from .model import current_with_rs, drain_current, gm_model, id_over_gm_model, saturation_current
from .numerics import above_i_min, transconductance
from .result import Result
from .stepwise import fit_alpha, fit_k, fit_lambda, fit_vt_m
from .two_step import fit_two_step
from .units import engineering

_released.install()
