"""Notebook 10, which builds on 08: a third way to Rs, the integral method of Rodriguez-Davila and others (2019).

Fino's paper fits the derivative of H, as `fit_h_derivative` does. That is exact too, but it brings back the
noise that the integral had smoothed. So `fit_h_function` fits H itself.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .contacts import NAMES, model_with_rs, rs_is_lost_in_its_error
from .errors import KitError
from .model import Array, saturation_current
from .numerics import above_i_min, as_curve, derivatives, integral_function, named, regress, standard_errors
from .result import Result
from .uncertainty import pull_of, with_errors, with_window_errors

NEGATIVE_RS = "Rs came out negative, which no resistor is; the fit error is that of Rs = 0."


@with_window_errors
def fit_h_function(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """Find K, Vt, m and Rs from the integral of one saturated transfer curve.

        H = (∫ ID dVGS)/ID = (VGS − Vt)/(m + 1) + Rs ID (m − 1)/(2(m + 1))

    H is linear in VGS and ID, so one regression gives m, Vt and Rs. K then follows from the current.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a saturated curve that starts below threshold.
    i_min : float
        Points at or below this current (A) count in the integral, but are left out of the regression.

    Returns
    -------
    Result
        ``k`` in A/V^m, ``vt`` in V, ``m``, and ``rs`` in Ω, with their standard errors.

    Examples
    --------
    >>> from helpers import current_with_rs
    >>> vgs = np.linspace(-1, 7, 161)
    >>> k, vt, m, rs = fit_h_function(vgs, current_with_rs(vgs, k=1e-6, vt=0.5, m=2.5, rs=2000.0), 1e-6)
    >>> round(m, 2), round(rs, -1)
    (2.5, 2020.0)
    """
    curve = as_curve(vgs, i_d)
    vgs, i_d, h, doubts = _h_above_i_min(*curve, i_min)

    plane, spread = regress([vgs, i_d, 1.0], h)
    _require_a_power_law(plane[0], doubts)
    values = named(NAMES, _parameters(vgs, i_d, *plane))

    slopes = derivatives(partial(_parameters, vgs, i_d), plane, spread)
    errors = standard_errors(NAMES, slopes @ spread @ slopes.T)
    doubts += rs_is_lost_in_its_error(values["rs"], errors["rs"], i_d.max())
    if values["rs"] < 0:
        doubts += (NEGATIVE_RS,)
    model = model_with_rs(**values)
    fit = Result("h-function", values, {}, len(vgs), i_min=i_min, n_type_model=model, doubts=doubts, wide_errors=errors)

    weights = np.pad(slopes @ pull_of([vgs, i_d, 1.0]) / i_d, ((0, 0), (len(curve[0]) - len(vgs), 0)))
    pull = (np.cumsum(weights[:, ::-1], axis=1)[:, ::-1] - weights / 2) * np.gradient(curve[0])  # through the integral
    pull[:, -len(vgs) :] -= weights[:, -len(vgs) :] * (h + plane[1] * i_d)  # through ID itself
    return with_errors(fit, *curve, pull, model(vgs, vgs) / i_d - 1)


def _h_above_i_min(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> tuple[Array, Array, Array, tuple[str, ...]]:
    """Return VGS, ID and H at the points above Imin, and any doubt about the integral."""
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)
    h, doubts = integral_function(vgs, i_d, window)
    return vgs[window], i_d[window], h, doubts


def _require_a_power_law(per_volt: float, doubts: tuple[str, ...]) -> None:
    if not 0.02 < per_volt < 0.49:
        cause = doubts[0] if doubts else "Is the curve saturated, and Imin above the noise?"
        raise KitError(f"H gives no m above 1. {cause}")


def _parameters(vgs: Array, i_d: Array, per_volt: float, per_ampere: float, constant: float) -> list[float]:
    """Return K, Vt, m and Rs, given that H = per_volt·VGS + per_ampere·ID + constant."""
    m = 1 / per_volt - 1
    vt = -constant / per_volt
    rs = 2 * per_ampere * (m + 1) / (m - 1)
    shape = saturation_current(vgs - rs * i_d, 1.0, vt, m)
    k = i_d.sum() / max(shape.sum(), 1e-300)
    return [k, vt, m, rs]


def h_derivatives(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> tuple[Array, Array]:
    """Return dID/dVGS (A/V) and dH/dVGS above ``i_min`` (A), from the differences of neighbouring points."""
    vgs, i_d, h, _ = _h_above_i_min(vgs, i_d, i_min)
    return np.diff(i_d) / np.diff(vgs), np.diff(h) / np.diff(vgs)


def fit_h_derivative(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """Find the same parameters as `fit_h_function` does, but from the straight line of Fino's eq. 6 and 7.

        dH/dVGS = 1/(m + 1) + Rs (m − 1)/(2(m + 1)) · dID/dVGS

    Vt then follows from H itself, and K from the current. The paper names no scheme for these derivatives, so
    they are taken as it takes gm. A reading that is too high raises one derivative and lowers the other, so noise
    biases Rs downwards. A line's usual standard errors would not hold, and none are given.
    """
    gm, h_slope = h_derivatives(vgs, i_d, i_min)
    vgs, i_d, h, doubts = _h_above_i_min(vgs, i_d, i_min)

    (per_ampere, per_volt), _ = regress([gm, 1.0], h_slope)
    _require_a_power_law(per_volt, doubts)
    constant = np.mean(h - per_volt * vgs - per_ampere * i_d)
    values = named(NAMES, _parameters(vgs, i_d, per_volt, per_ampere, constant))
    if values["rs"] < 0:
        doubts += (NEGATIVE_RS,)
    model = model_with_rs(**values)
    return Result("h-derivative", values, points=len(vgs), i_min=i_min, n_type_model=model, doubts=doubts)
