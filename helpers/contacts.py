"""Notebooks 08 and 09: what the three fits for Rs share, and λ with the contacts taken into account."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .errors import KitError
from .model import Array, current_with_rs, saturation_current
from .numerics import as_curve, regress
from .result import Result
from .uncertainty import pull_of, with_errors, with_inherited_errors
from .units import engineering

NAMES = ("k", "vt", "m", "rs")
UNDETERMINED = "The data do not determine Rs"
SMALLEST_DROP = 1e-3  # V across Rs at the top of the sweep; less cannot be told from rounding


def model_with_rs(k: float, vt: float, m: float, rs: float) -> Callable[[Array, Array], Array]:
    """Return `current_with_rs` as a function of VGS and VDS, which is the form that a `Result` needs."""
    return partial(_at_any_vds, k=k, vt=vt, m=m, rs=max(rs, 0.0))  # unlike a lambda, a partial can be pickled


def _at_any_vds(vgs: Array, vds: Array, k: float, vt: float, m: float, rs: float) -> Array:
    return current_with_rs(vgs, k, vt, m, rs)


def rs_is_lost_in_its_error(rs: float, error: float, largest_current: float) -> tuple[str, ...]:
    """Return a warning, unless Rs (Ω) is three standard errors above zero and drops a measurable voltage."""
    if rs > 3 * error and rs * largest_current > SMALLEST_DROP:
        return ()
    bound = engineering(max(rs, 0) + 2 * error, "Ω", 2)
    return (f"{UNDETERMINED}: it cannot be told from zero, and anything up to {bound} fits as well.",)


def fit_lambda_with_rs(
    vds: ArrayLike, i_d: ArrayLike, vgs: float, vt: float, m: float, rs: float, rd: float, vds_min: float
) -> Result:
    """Find the channel's own λ from one output curve, when the contacts take part of the voltage (notebook 09).

    ID/(VGS − Rs ID − Vt)^m = K (1 + λ V), where V = VDS − (Rs + Rd) ID is the voltage across the channel.
    That is a straight line in V, and λ is its slope divided by its intercept.

    Parameters
    ----------
    vds, i_d : array
        The drain voltages, in V, and the drain currents, in A, of an output curve.
    vgs, vds_min : float
        The curve's gate voltage, and the drain voltage from which it is saturated, in V.
    vt, m, rs, rd : float
        The threshold voltage in V, the exponent, and the source and drain resistances in Ω.

    Returns
    -------
    Result
        ``lam`` in 1/V, with its standard error.

    Examples
    --------
    >>> i_d = np.array([28e-6, 29e-6, 30e-6])
    >>> vds = (i_d / (1e-6 * (5 - 1e3 * i_d) ** 2) - 1) / 0.02 + 2e3 * i_d  # the equation above, solved for VDS
    >>> round(fit_lambda_with_rs(vds, i_d, vgs=6.0, vt=1.0, m=2.0, rs=1e3, rd=1e3, vds_min=5.0)["lam"], 3)
    0.02
    """
    curve = vds, i_d = as_curve(vds, i_d)
    saturated = vds >= vds_min
    vds, i_d = vds[saturated], i_d[saturated]
    drive = saturation_current(vgs - rs * i_d, 1.0, vt, m)
    if len(vds) < 3 or not drive.all():
        raise KitError(f"too few points at VDS ≥ {vds_min:.3g} V with the channel on, to fit λ")
    across = vds - (rs + rd) * i_d
    (slope, intercept), _ = regress([across, 1.0], i_d / drive)
    lam = slope / intercept

    per_ampere = (1 + m * rs * i_d / (vgs - rs * i_d - vt)) / drive + slope * (rs + rd)  # lifts a point off the line
    pull = np.array([[1, -lam]]) @ pull_of([across, 1.0]) * per_ampere / intercept
    residuals = (intercept + slope * across - i_d / drive) / (per_ampere * i_d)
    return with_errors(Result("λ with contacts", {"lam": lam}, points=len(vds)), *curve, pull, residuals)


def with_lambda(fit: Result, vds: Array, i_d: Array, vgs: float, vds_min: float, rd: float | None) -> Result:
    """Add λ to a fit for Rs, using `fit_lambda_with_rs`. Rd equals Rs unless given. λ inherits the fit's errors."""

    def lam(k: float, vt: float, m: float, rs: float) -> dict[str, Result]:
        return {"lam": fit_lambda_with_rs(vds, i_d, vgs, vt, m, rs, rs if rd is None else rd, vds_min)}

    values, errors = {name: fit[name] for name in NAMES} | {"rs": max(fit["rs"], 0.0)}, dict(fit.errors)
    if errors["m"] is not None:  # then a value without an error is on its bound, and does not scatter
        errors = {name: error or 0.0 for name, error in errors.items()}
    five = with_inherited_errors(lam, replace(fit, values=values, errors=errors))
    is_linear = (errors["rs"] or 0) * i_d.max() < 0.05 * (vgs - fit["vt"])  # or else no ± holds for λ
    error = five.errors["lam"] if is_linear else None
    return replace(fit, values={**fit.values, "lam": five["lam"]}, errors={**fit.errors, "lam": error})
