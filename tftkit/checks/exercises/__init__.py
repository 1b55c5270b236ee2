"""The graded exercises, a module a notebook. Each module lists its own in ``EXERCISES``."""

from importlib import import_module

from helpers.errors import KitError
from tftkit.checks.exercise import Exercise

MODULES = {
    "plot_output": "plotting",
    "plot_transfer": "plotting",
    "plot_transfer_log": "plotting",
    "gm_model": "gm",
    "id_over_gm_model": "gm",
    "transconductance": "gm",
    "fit_vt_m": "vt_and_m",
    "fit_lambda": "lam",
    "fit_k": "k",
    "fit_alpha": "alpha",
    "drain_current": "validation",
    "current_with_rs": "contact_resistance",
    "fit_rs": "contact_resistance",
    "fit_lambda_rs": "lambda_with_rs",
    "scan_i_min": "i_min_scan",
    "h_function": "umem",
    "fit_vt_gamma": "umem",
    "external_resistance": "channel_length",
    "two_device_resistance": "channel_length",
    "r_squared": "neural_network",
    "area_error": "neural_network",
    "subthreshold_swing": "swing",
}


def find_exercise(name: str) -> Exercise:
    if name not in MODULES:
        raise KitError(f"there is no exercise {name!r}; give its name in quotes, one of: {', '.join(MODULES)}")
    exercises: list[Exercise] = import_module(f"{__name__}.{MODULES[name]}").EXERCISES
    return next(exercise for exercise in exercises if exercise.name == name)
