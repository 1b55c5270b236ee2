"""`extract`: give a method the curves that it needs from a `Device`, and add the notes and warnings."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..device import Device, Sweep, all_points
from ..errors import KitError
from ..result import Result
from .contacts import UNDETERMINED, with_lambda
from .diagnostics import doubts_about_parameters, doubts_about_rs
from .global_fit import fit_global
from .h_function import fit_h_function
from .implicit import fit_implicit
from .selection import OTHER_CURVE, Selection, noise_ceiling, select
from .stepwise import fit_stepwise
from .two_step import PAPER_I_MIN, Bounds, fit_two_step
from .umem import BAND_MOBILITY, fit_umem


def _saturation_note(chosen: Selection) -> str:
    curve = chosen.transfer
    sign = 1 if chosen.polarity == "n" else -1
    return f"Transfer curve: VDS = {sign * curve.bias:.4g} V, fitted up to VGS = {sign * curve.vgs[-1]:.4g} V."


def _output_note(chosen: Selection) -> tuple[str, ...]:
    if chosen.output is None or chosen.vds_min is None:
        return ()
    sign = 1 if chosen.polarity == "n" else -1
    return (
        f"Output curve: VGS = {sign * chosen.output.bias:.4g} V, saturated from VDS = {sign * chosen.vds_min:.4g} V.",
    )


def _described(chosen: Selection, result: Result) -> tuple[Sweep, ...]:
    """Without α the model knows only the saturated transfer curve."""
    return chosen.device.sweeps if result.values["alpha"] is not None else (chosen.transfer,)


def _not_about_the_output_curve(chosen: Selection) -> tuple[str, ...]:
    """The warnings that also concern a method that fits all curves."""
    return tuple(warning for warning in chosen.warnings if not warning.startswith(OTHER_CURVE))


def _stepwise(chosen: Selection, i_min: float | None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    result = fit_stepwise(chosen.transfer, chosen.output, i_min, chosen.vds_min)
    notes = (_saturation_note(chosen), *_output_note(chosen))
    return replace(result, curves=_described(chosen, result), notes=notes, warnings=chosen.warnings)


def _global(chosen: Selection, i_min: float | None) -> Result:
    start = _stepwise(chosen, i_min)
    several = chosen.output is not None or len({round(c.bias, 2) for c in chosen.device.transfers}) > 2
    result = fit_global(*all_points(chosen.device.sweeps if several else (chosen.transfer,)), start)
    warnings = _not_about_the_output_curve(chosen) + result.warnings
    return replace(result, curves=_described(chosen, result), warnings=warnings)


def _for_rs(chosen: Selection, fit: Result, rd: float | None) -> Result:
    """Dress a fit of the transfer curve: its curve, the device's warnings, and λ where there is an output curve."""
    transfer, output = chosen.transfer, chosen.output
    fit = replace(fit, values={**fit.values, "lam": None}, notes=(_saturation_note(chosen),))
    if output and chosen.vds_min is not None:
        try:
            fit = with_lambda(fit, output.vds, output.i_d, output.bias, chosen.vds_min, rd)
            assumed = ("λ is found with Rd = Rs.",) if rd is None else ()
            fit = replace(fit, notes=(*fit.notes, *_output_note(chosen), *assumed))
        except KitError as error:
            fit = replace(fit, warnings=(*fit.warnings, f"λ is not fitted: {error}."))
    if not any(UNDETERMINED in warning for warning in fit.warnings):
        fit = replace(fit, warnings=fit.warnings + doubts_about_rs(chosen.device, transfer))
    curves = (transfer.take(slice(len(transfer) - fit.points, None)),)
    return replace(fit, curves=curves, warnings=chosen.warnings + fit.warnings)


def _two_step(chosen: Selection, i_min: float | None, bounds: Bounds | None = None, rd: float | None = None) -> Result:
    if i_min is None:
        i_min = min(max(PAPER_I_MIN, 10 * noise_ceiling(chosen.transfer)), chosen.i_min)
    return _for_rs(chosen, fit_two_step(chosen.transfer.vgs, chosen.transfer.i_d, i_min, bounds), rd)


def _h_function(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    i_min = chosen.i_min if i_min is None else i_min
    return _for_rs(chosen, fit_h_function(chosen.transfer.vgs, chosen.transfer.i_d, i_min), rd)


def _implicit(chosen: Selection, i_min: float | None, rd: float | None = None) -> Result:
    return _for_rs(chosen, fit_implicit(chosen.transfer.vgs, chosen.transfer.i_d, i_min), rd)


def _umem(chosen: Selection, i_min: float | None, mu0: float = BAND_MOBILITY) -> Result:
    result = fit_umem(chosen, i_min, mu0)
    return replace(result, warnings=_not_about_the_output_curve(chosen) + result.warnings)


METHODS: dict[str, Callable[..., Result]] = {
    "stepwise": _stepwise,
    "global": _global,
    "two-step": _two_step,
    "h-function": _h_function,
    "implicit": _implicit,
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
