"""`extract`: give a method the curves that it needs from a `Device`, and add the notes and warnings."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..device import Device, Sweep, all_points
from ..errors import KitError
from ..result import Result
from .diagnostics import doubts_about_parameters
from .global_fit import fit_global
from .notes import output_note, saturation_note
from .rs_extraction import by_h_function, by_implicit, by_two_step
from .selection import OTHER_CURVE, Selection, select
from .stepwise import fit_stepwise
from .umem import BAND_MOBILITY, fit_umem


def _described(chosen: Selection, result: Result) -> tuple[Sweep, ...]:
    """Without α the model knows only the saturated transfer curve."""
    return chosen.device.sweeps if result.values["alpha"] is not None else (chosen.transfer,)


def _not_about_the_output_curve(chosen: Selection) -> tuple[str, ...]:
    """The warnings that also concern a method that fits all curves."""
    return tuple(warning for warning in chosen.warnings if not warning.startswith(OTHER_CURVE))


def _stepwise(chosen: Selection, i_min: float | None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    result = fit_stepwise(chosen.transfer, chosen.output, i_min, chosen.vds_min)
    notes = (saturation_note(chosen), *output_note(chosen))
    return replace(result, curves=_described(chosen, result), notes=notes, warnings=chosen.warnings)


def _global(chosen: Selection, i_min: float | None) -> Result:
    start = _stepwise(chosen, i_min)
    several = chosen.output is not None or len({round(c.bias, 2) for c in chosen.device.transfers}) > 2
    result = fit_global(*all_points(chosen.device.sweeps if several else (chosen.transfer,)), start)
    warnings = _not_about_the_output_curve(chosen) + result.warnings
    return replace(result, curves=_described(chosen, result), warnings=warnings)


def _umem(chosen: Selection, i_min: float | None, mu0: float = BAND_MOBILITY) -> Result:
    result = fit_umem(chosen, i_min, mu0)
    return replace(result, warnings=_not_about_the_output_curve(chosen) + result.warnings)


METHODS: dict[str, Callable[..., Result]] = {
    "stepwise": _stepwise,
    "global": _global,
    "two-step": by_two_step,
    "h-function": by_h_function,
    "implicit": by_implicit,
    "umem": _umem,
}


def extract(device: Device | Selection, method: str = "stepwise", i_min: float | None = None, **options: Any) -> Result:
    """Fit one of `METHODS` to a device. ``i_min`` (A) is chosen from the data unless given.

    The methods for Rs take ``rd`` (Ω) for λ, "two-step" takes ``bounds``, and "umem" takes ``mu0`` (m²/Vs).
    """
    if method not in METHODS:
        raise KitError(f"unknown method '{method}'; choose from {', '.join(METHODS)}")
    if unknown := options.keys() - inspect.signature(METHODS[method]).parameters.keys():
        raise KitError(f"the {method} method takes no {', '.join(sorted(unknown))}")
    chosen = device if isinstance(device, Selection) else select(device)
    try:
        with np.errstate(all="ignore"):
            result = METHODS[method](chosen, i_min, **options)
    except KitError:
        raise
    except (ValueError, ArithmeticError) as error:  # from NumPy or SciPy, on curves that are no transistor's
        raise KitError(f"the {method} method cannot fit these curves ({error})") from error
    result = replace(result, warnings=result.warnings + doubts_about_parameters(result))
    return result if chosen.polarity == "n" else result.for_p_type()
