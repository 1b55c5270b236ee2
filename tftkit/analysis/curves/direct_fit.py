"""Vt, m and K by least squares on one transfer curve. It needs no derivative, and no saturation."""

from collections.abc import Callable
from functools import partial

import numpy as np

from helpers.device import Sweep
from helpers.model import Array, drain_current
from helpers.numerics import refine, standard_errors
from helpers.result import Result
from helpers.uncertainty import correlations

from .uneven_noise import covariance_of_noise_alone, covariance_of_uneven_noise

ANY_VT = (-np.inf, np.inf)
ANY_M = (0.5, 12.0)


def fit_square_law(curve: Sweep) -> Result:
    """Vt and K with m = 2 and α = 1, for a curve that lies too far above its threshold to show m."""
    top = curve.i_d.max()

    def residuals(searched: Array) -> Array:
        vt, log_k = searched
        return (drain_current(curve.vgs, curve.vds, vt, 2.0, np.exp(log_k), 0.0, 1.0) - curve.i_d) / top

    slope, height = np.polyfit(curve.vgs, curve.i_d, 1)
    first_vt = min(-height / slope, curve.vgs[0])
    first_k = top / drain_current(curve.vgs, curve.vds, first_vt, 2.0, 1.0, 0.0, 1.0).max()
    fit = refine(residuals, [first_vt, np.log(first_k)], [ANY_VT, (-200, 20)], tolerance=1e-8)
    values = {"vt": fit.x[0], "m": 2.0, "k": np.exp(fit.x[1])}
    jacobian = fit.jac / [1, values["k"]]  # the search was for ln K
    errors = standard_errors(["vt", "k"], covariance_of_uneven_noise(jacobian, fit.fun))
    model = partial(drain_current, **values, lam=0.0, alpha=1.0)
    return Result("square law", values, errors, len(curve), n_type_model=model)


def fit_directly(
    curve: Sweep,
    alpha_at: Callable[[float], float],
    first_vt: float,
    vt_limits: tuple[float, float] = ANY_VT,
    m_limits: tuple[float, float] = ANY_M,
) -> Result:
    """Part 1's law on both sides of its knee, which lies where ``alpha_at(vt)`` puts it. K keeps its (1 + λ VDS).

    The residuals are those of √ID, so that low currents count, but the subthreshold tail does not dominate.
    """
    root = np.sqrt(np.maximum(curve.i_d, 0) / curve.i_d.max())

    def shape(vt: float, m: float) -> Array:
        return drain_current(curve.vgs, curve.vds, vt, m, 1.0, 0.0, alpha_at(vt))

    def residuals(searched: Array) -> Array:
        vt, m, log_k = searched
        return np.sqrt(np.abs(shape(vt, m)) * np.exp(log_k) / curve.i_d.max()) - root

    first = [first_vt, 2.0, np.log(curve.i_d.max() / max(shape(first_vt, 2.0).max(), 1e-30))]
    fit = refine(residuals, first, [vt_limits, m_limits, (-200, 20)], tolerance=1e-8)
    values = {"vt": fit.x[0], "m": fit.x[1], "k": np.exp(fit.x[2])}
    jacobian = fit.jac / [1, 1, values["k"]]  # the search was for ln K
    wide = covariance_of_uneven_noise(jacobian, fit.fun)
    errors = standard_errors(list(values), covariance_of_noise_alone(jacobian, fit.fun))
    wide_errors, linked = standard_errors(list(values), wide), correlations(list(values), wide)
    model = partial(drain_current, **values, lam=0.0, alpha=alpha_at(values["vt"]))
    return Result(
        "direct fit", values, errors, len(curve), correlations=linked, n_type_model=model, wide_errors=wide_errors
    )
