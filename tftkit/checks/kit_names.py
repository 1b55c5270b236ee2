"""A stored check names the kit's functions without their modules. Find where each one is."""

from types import ModuleType

import helpers.model
import tftkit

# The exercises of notebooks 01–08. An answer may call those before its own as `mine.NAME`.
COURSE_ORDER = (
    "plot_transfer", "plot_transfer_log", "plot_output", "load_sweep", "gm_model", "id_over_gm_model",
    "transconductance", "fit_vt_m", "plot_line_fit", "fit_lambda", "fit_k", "fit_alpha", "drain_current",
    "choose_i_min", "saturated_points", "extract_parameters", "residuals", "plot_model", "plot_residuals",
    "current_with_rs", "fit_rs",
)  # fmt: skip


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
