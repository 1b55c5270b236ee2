"""Notebook 08: Fino's two-step method for Rs, as it was published.

The method is biased. ID/gm = [u + (m − 1) Rs ID]/m is not a straight line, so the first step finds too low
an m. With that m held, the second step finds too low an Rs.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from .contacts import NAMES, model_with_rs, rs_is_lost_in_its_error
from .errors import KitError
from .model import Array, saturation_current
from .numerics import FLATTEST_LINE, above_i_min, as_curve, covariance, named, regress, standard_errors
from .result import Result
from .uncertainty import pull_of, with_errors, with_window_errors
from .units import describe, format_parameter

Bounds = Mapping[str, tuple[float, float]]
PAPER_I_MIN = 1e-9  # A
PAPER_BOUNDS: Bounds = {"vt": (-2.0, 1.0), "rs": (10.0, 3000.0), "k": (1e-8, 1e-5)}
BIAS = "The two-step method is biased towards too low an m and Rs, by more than its errors show."


@with_window_errors
def fit_two_step(vgs: ArrayLike, i_d: ArrayLike, i_min: float = PAPER_I_MIN, bounds: Bounds | None = None) -> Result:
    """Find m first, and then Vt, Rs and K, from one saturated transfer curve.

    Step 1 takes m from the slope 1/m of a line through ID/gm. Step 2 holds m, and fits
    ID = Imin + K (VGS − Rs ID − Vt)^m to all points, with each parameter kept between two bounds.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a saturated transfer curve.
    i_min : float
        Step 1 leaves out the points at or below this current (A). Step 2 uses it as the off-current.
    bounds : dict, optional
        Replacements for any of the paper's bounds, in SI units, such as ``{"rs": (0, 1e5)}``.

    Returns
    -------
    Result
        ``k`` in A/V^m, ``vt`` in V, ``m``, and ``rs`` in Ω, with their standard errors. The verdict is always doubtful.

    Examples
    --------
    >>> from helpers import current_with_rs
    >>> vgs = np.linspace(-1, 7, 161)
    >>> k, vt, m, rs = fit_two_step(vgs, current_with_rs(vgs, k=1e-6, vt=0.5, m=2.5, rs=2000.0))
    >>> round(m, 2), round(rs, -1)  # both are too low
    (2.39, 490.0)
    """
    limits = _checked({**PAPER_BOUNDS, **(bounds or {})})
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)

    m, m_error, pull_on_m = _m_from_line(vgs[window], i_d[window])
    rest = _bounded_fit(vgs, i_d, i_min, m, limits)

    vt, rs, k = rest
    values, errors = named(NAMES, [k, vt, m, rs]), {**rest.errors, "m": m_error}
    points, model = len(vgs[window]), model_with_rs(**values)
    doubts = (BIAS, *rest.doubts)
    fit = Result("two-step", values, {}, points, i_min=i_min, n_type_model=model, doubts=doubts, wide_errors=errors)
    pull = _pull(vgs, i_d, fit, np.pad(pull_on_m, (window.start, 0)))
    return with_errors(fit, vgs, i_d, pull, (i_min + model(vgs, vgs)[window]) / i_d[window] - 1)


def _pull(vgs: Array, i_d: Array, fit: Result, on_m: Array) -> Array:
    """A reading pulls K, Vt and Rs directly, and also through m. A parameter on its bound does not move."""
    k, vt, m, rs = fit
    u = np.maximum(vgs - rs * i_d - vt, 1e-30)
    current, gm = k * u**m, k * m * u ** (m - 1)
    slopes = {0: current / k, 1: -gm, 3: -gm * i_d}  # of the model, by the place of K, Vt and Rs in NAMES
    pull = np.outer([0, 0, 1, 0], on_m)
    if free := [row for row in slopes if fit.wide_error(NAMES[row]) is not None]:
        weights = pull_of([slopes[row] for row in free])
        pull[free] = weights * (1 + gm * rs) - np.outer(weights @ (current * np.log(u)), on_m)
    return pull


def _checked(limits: Bounds) -> Bounds:
    lower, upper = np.array(list(limits.values()), dtype=float).T
    are_ranges = np.all(np.isfinite(upper - lower) & (lower < upper))
    if len(limits) > len(PAPER_BOUNDS) or not are_ranges or limits["rs"][0] < 0 or limits["k"][0] < 0:
        raise KitError("bounds are finite (low, high) pairs for vt, rs or k, and those of rs and k are not negative")
    return limits


def _m_from_line(vgs: Array, i_d: Array) -> tuple[float, float, Array]:
    """Step 1: m from the slope 1/m of ID/gm, with its wide error and each reading's pull on it."""
    gm = np.diff(i_d) / np.diff(vgs)  # a backward difference, paired with the right-hand point
    if not gm.all():
        raise KitError("two neighbouring currents above Imin are equal, so ID/gm is infinite; raise Imin")
    (slope, _), spread = regress([vgs[1:], 1.0], i_d[1:] / gm)
    if slope < FLATTEST_LINE:
        raise KitError("ID/gm does not rise with VGS, so the curve is no power law above Imin")
    m = 1 / slope
    weights = -(m**2) * pull_of([vgs[1:], 1.0])[0] / (gm * np.diff(i_d))
    pull = np.append(weights * i_d[1:], 0) - np.append(0, weights * i_d[:-1])
    return m, np.sqrt(spread[0, 0]) * m**2, pull


def _bounded_fit(vgs: Array, i_d: Array, i_min: float, m: float, limits: Bounds) -> Result:
    """Step 2: Vt, Rs and K with m held. Each is searched as a share of the way from its lower bound to its upper."""
    names = list(limits)
    lower, upper = np.array(list(limits.values()), dtype=float).T

    def residuals(shares: Array) -> Array:  # the measured current stands on the right-hand side
        vt, rs, k = lower + shares * (upper - lower)
        return (i_min + saturation_current(vgs - rs * i_d, k, vt, m) - i_d) / i_d.max()

    fit = least_squares(residuals, np.full(3, 0.5), bounds=(0, 1), ftol=1e-12, xtol=1e-12, gtol=1e-12, x_scale="jac")
    values = named(names, lower + fit.x * (upper - lower))
    errors = standard_errors(names, covariance(fit.jac / (upper - lower), fit.fun))

    doubts = rs_is_lost_in_its_error(values["rs"], errors["rs"], i_d.max())
    for name, share in zip(names, fit.x, strict=True):
        if min(share, 1 - share) < 1e-7:
            values[name] = limits[name][round(share)]  # the share is 0 at the lower bound, and 1 at the upper
            del errors[name]
            side = "lower" if share < 0.5 else "upper"
            value = format_parameter(name, values[name])
            doubts += (f"{describe(name)[0]} ended on its {side} bound, {value}: that is no fitted value.",)
    return Result("bounded fit", values, errors, doubts=doubts)
