"""Turn what an answer returns, which may be a dict or a list, into plain numbers and arrays for later cells.

Given cells get what an answer returns as it is, unless its exercise is named in this module.
"""

import functools
import sys
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any

import numpy as np

from tftkit.package import check_is_running
from tftkit.views.quiet import quiet

from .answers import as_array, as_numbers, as_parts

# The steps of the extraction, and then the other exercises that return named numbers.
RETURNS = {
    "fit_vt_m": ("vt", "m"),
    "fit_lambda": ("lam",),
    "fit_k": ("k",),
    "fit_alpha": ("alpha",),
    "extract_parameters": ("vt", "m", "k", "lam", "alpha"),
    "fit_rs": ("k", "vt", "m", "rs"),
}
NUMBERS = RETURNS | {
    "choose_i_min": ("i_min",),
    "fit_lambda_rs": ("lam",),
    "fit_vt_gamma": ("vt", "gamma"),
    "external_resistance": ("r_ext", "delta_l"),
    "subthreshold_swing": ("swing",),
    "r_squared": ("R²",),
    "area_error": ("the area error",),
    "gain_and_margins": ("gain", "nm_low", "nm_high"),
    "hold_time": ("the hold time",),
}
PAIRS = {"transconductance": ("v", "gm"), "load_sweep": ("vgs", "i_d"), "residuals": ("percent", "rms")}
ARRAYS = (
    "gm_model",
    "id_over_gm_model",
    "drain_current",
    "current_with_rs",
    "h_function",
    "two_device_resistance",
    "scan_i_min",
    "smooth_current",
    "inverter_output",
    "predict_current",
)

_inside_an_answer = ContextVar("inside_an_answer", default=False)


def plainly(name: str, returned: Any) -> Any:
    if name in NUMBERS:
        numbers = as_numbers(returned, NUMBERS[name]).tolist()
        return tuple(numbers) if len(numbers) > 1 else numbers[0]
    if name in PAIRS:
        first, second = map(as_array, as_parts(returned, PAIRS[name]))
        return first, second.item() if name == "residuals" else second
    if name == "contacts_or_film":
        resistance, cause = as_parts(returned, ("rc", "cause"))
        return as_numbers([resistance], ("rc",)).item(), cause
    if name == "saturated_points":
        return as_array(returned).astype(bool)
    if name in ARRAYS:
        shape = np.shape(returned)
        if name == "scan_i_min" and len(shape) == 1:
            shape = (-1, 4)
        return as_array(returned).reshape(shape)[()]  # `[()]` turns an array without dimensions into a number
    return returned


def make_axes_current(arguments: Iterable[Any]) -> None:
    """If axes are among an answer's arguments, let `plt.plot` and the like draw on them. Call this inside `quiet`."""
    plt = sys.modules.get("matplotlib.pyplot")  # slow to import, and no answer can use it unless it is loaded
    for value in arguments:
        if plt and isinstance(value, plt.Axes):
            plt.sca(value)


def tidied(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap an answer so that given code gets plain numbers. The student's other answers get what it really returns."""

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        if _inside_an_answer.get() or check_is_running.get():
            return function(*arguments, **named)
        copies = [value.copy() if isinstance(value, np.ndarray | list) else value for value in arguments]
        token = _inside_an_answer.set(True)
        try:
            with quiet():
                make_axes_current([*arguments, *named.values()])
                return plainly(name, function(*copies, **named))
        finally:
            _inside_an_answer.reset(token)

    return call
