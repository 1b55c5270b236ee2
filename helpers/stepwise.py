"""Notebooks 03–07: the four steps of Part 1. They find Vt and m, then λ, then K, and then α.

Each step uses what the earlier steps found. `fit_stepwise` runs all four, as in notebook 07.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .device import Sweep
from .errors import KitError
from .model import Array, drain_current, saturation_current
from .numerics import FLATTEST_LINE, CentredDifferences, StraightLine, above_i_min, as_curve, regress, search
from .result import Result
from .uncertainty import analyse_line, pull_of, with_errors, with_inherited_errors, with_window_errors

ALPHA_SEARCH = (0.02, 20.0)
ALWAYS_SATURATED = 1e-9  # an α that puts the knee at VDS = 0, for a model that has no fitted one


@with_window_errors
def fit_vt_m(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """Find Vt and m from one saturated transfer curve (notebook 03).

    In saturation ID/gm = (VGS − Vt)/m. That is a straight line with slope 1/m, and it crosses zero at Vt.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a saturated transfer curve.
    i_min : float
        Points at or below this current (A) are left out. Choose it above the noise and the subthreshold tail.

    Returns
    -------
    Result
        ``vt`` in V and ``m``, with their standard errors and their correlation.

    Examples
    --------
    >>> vgs = np.linspace(2, 7, 51)
    >>> vt, m = fit_vt_m(vgs, 1e-6 * (vgs - 1) ** 2.5, i_min=1e-7)
    >>> round(vt, 3), round(m, 3)
    (1.0, 2.5)
    """
    curve = vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)
    vgs, i_d = vgs[window], i_d[window]

    derivative = CentredDifferences(vgs)
    gm = derivative.of(i_d)
    if np.any(gm <= 0):
        raise KitError("the current does not rise steadily above Imin (noise, a spike or a limit); raise Imin")

    line = StraightLine(vgs[derivative.inner])  # the ends of the window have no gm
    for _ in range(2):  # a coarse step overstates gm, so the second pass uses a corrected gm
        slope, intercept = line.through(i_d[derivative.inner] / gm)
        if slope < FLATTEST_LINE:
            raise KitError("ID/gm does not rise with VGS, so the curve is no power law above Imin")
        vt, m = -intercept / slope, 1 / slope
        if vt < vgs[0]:
            gm = derivative.of(i_d) / derivative.step_bias(vt, m)

    pull, residuals, wide_errors = analyse_line(derivative, line, i_d, gm, vt, m)
    fit = Result("ID/gm line", {"vt": vt, "m": m}, points=len(vgs), i_min=i_min, wide_errors=wide_errors)
    return with_errors(fit, *curve, pull, residuals)


def fit_lambda(vds: ArrayLike, i_d: ArrayLike, vds_min: float) -> Result:
    """Find λ from the saturated part of one output curve (notebook 04).

    In saturation ID = I0 (1 + λ VDS). That is a straight line, and λ is its slope divided by its intercept.

    Parameters
    ----------
    vds, i_d : array
        The drain voltages, in V, and the drain currents, in A, of an output curve.
    vds_min : float
        Points below this voltage (V) are left out. Choose it beyond the knee.

    Returns
    -------
    Result
        ``lam`` in 1/V, with its standard error.

    Examples
    --------
    >>> vds = np.array([6.0, 7.0, 8.0, 9.0])
    >>> round(fit_lambda(vds, 1e-6 * (1 + 0.02 * vds), vds_min=6)["lam"], 3)
    0.02
    """
    vds, i_d = as_curve(vds, i_d)
    saturated = vds >= vds_min
    if saturated.sum() < 3:
        raise KitError(f"too few points at VDS ≥ {vds_min:.3g} V to fit λ: {saturated.sum()}")

    (slope, intercept), _ = regress([vds[saturated], 1.0], i_d[saturated])
    if intercept <= 0:
        raise KitError("the output curve does not saturate, so it gives no λ")
    lam = slope / intercept

    pull = np.array([[1, -lam]]) @ pull_of([vds[saturated], 1.0]) / intercept
    residuals = (intercept + slope * vds[saturated]) / i_d[saturated] - 1
    return with_errors(Result("λ line", {"lam": lam}, points=len(residuals)), vds, i_d, pull, residuals)


def fit_k(vgs: ArrayLike, i_d: ArrayLike, vds: ArrayLike, vt: float, m: float, lam: float, i_min: float) -> Result:
    """Find K from one saturated transfer curve (notebook 05).

    ID/(1 + λ VDS) = K (VGS − Vt)^m. Against (VGS − Vt)^m, that is a line through the origin with slope K.

    Parameters
    ----------
    vgs, i_d : array
        The gate voltages, in V, and the drain currents, in A, of a saturated transfer curve.
    vds : float or array
        The drain voltage at which the curve was measured, in V.
    vt, m, lam : float
        The results of the earlier steps: Vt in V, m, and λ in 1/V.
    i_min : float
        Points at or below this current (A) are left out. Choose it above the noise and the subthreshold tail.

    Returns
    -------
    Result
        ``k`` in A/V^m. Its standard error takes Vt, m and λ as exact.

    Examples
    --------
    >>> vgs = np.linspace(2, 7, 51)
    >>> i_d = 3e-6 * (vgs - 1) ** 2.5 * (1 + 0.02 * 10)
    >>> round(fit_k(vgs, i_d, vds=10.0, vt=1.0, m=2.5, lam=0.02, i_min=1e-7)["k"], 9)
    3e-06
    """
    vds = np.asarray(vds)
    vgs, without_lambda = as_curve(vgs, np.asarray(i_d) / (1 + lam * vds))
    window = above_i_min(without_lambda * (1 + lam * np.median(vds)), i_min)  # Imin cuts the measured current

    shape = saturation_current(vgs[window], 1.0, vt, m)  # u^m
    if not shape.any():
        raise KitError(f"no point lies above Vt = {vt:.3g} V")
    (k,), _ = regress([shape], without_lambda[window])

    fit = Result("K scale", {"k": k}, points=len(shape), i_min=i_min)
    return with_errors(fit, vgs, without_lambda, pull_of([shape]), k * shape / without_lambda[window] - 1)


def fit_alpha(vds: ArrayLike, i_d: ArrayLike, vgs: float, vt: float, m: float, k: float, lam: float) -> Result:
    """Find α from the knee of one output curve (notebook 06).

    The knee is at VDS = α (VGS − Vt). The fit searches for the α that brings `drain_current` closest to the curve.

    Parameters
    ----------
    vds, i_d : array
        The drain voltages, in V, and the drain currents, in A, of an output curve.
    vgs : float
        The gate voltage at which the curve was measured, in V.
    vt, m, k, lam : float
        The results of the earlier steps: Vt in V, m, K in A/V^m, and λ in 1/V.

    Returns
    -------
    Result
        ``alpha``, which has no unit. Its standard error takes the other parameters as exact.

    Examples
    --------
    >>> vds, known = np.linspace(0, 10, 51), {"vt": 1.0, "m": 2.5, "k": 1e-6, "lam": 0.02}
    >>> i_d = drain_current(7.0, vds, alpha=0.8, **known)
    >>> round(fit_alpha(vds, i_d, vgs=7.0, **known)["alpha"], 3)
    0.8
    """
    vds, i_d = as_curve(vds, i_d)
    if vgs <= vt:
        raise KitError(f"the output curve at VGS = {vgs:.3g} V is below threshold, so it gives no α")

    def residuals(alpha: float) -> Array:
        return (drain_current(vgs, vds, vt, m, k, lam, alpha) - i_d) / np.abs(i_d).max()

    alpha = search(residuals, *ALPHA_SEARCH)

    top, misses = np.abs(i_d).max(), residuals(alpha)
    slope = (residuals(alpha * 1.0001) - misses) / (alpha * 1e-4)
    on = above_i_min(i_d, 0.05 * top, at_least=0)  # near VDS = 0, a relative residual means nothing
    fit = Result("α knee", {"alpha": alpha}, points=len(vds))
    return with_errors(fit, vds, i_d, pull_of([slope * top]), misses[on] * top / i_d[on])


def _k_of_output(output: Sweep, vds_min: float, vt: float, m: float, lam: float) -> float:
    """The K that gives this output curve its own height.

    Real devices drift between two measurements, and with the transfer curve's K the fit would
    bend α to make up the difference in height.
    """
    flat = output.take(output.vds >= vds_min)
    shape = saturation_current(output.bias, 1.0, vt, m) * (1 + lam * flat.vds)
    return float(flat.i_d.sum() / max(shape.sum(), 1e-300))


def fit_stepwise(
    transfer: Sweep, output: Sweep | None, i_min: float, vds_min: float | None, line: Result | None = None
) -> Result:
    """Find all five parameters of `drain_current`, by running the four steps in order (notebook 07).

    Parameters
    ----------
    transfer, output : Sweep
        The saturated points of a transfer curve, and one output curve. If ``output`` is None, then λ and α are
        None too, and K keeps the transfer curve's factor (1 + λ VDS).
    i_min, vds_min : float
        The cut-offs of `fit_vt_m`, in A, and of `fit_lambda`, in V. If ``vds_min`` is None, then λ is None.
    line : Result, optional
        Vt and m, if they are already known. They take the place of the first step.

    Returns
    -------
    Result
        ``vt`` (V), ``m``, ``k`` (A/V^m), ``lam`` (1/V) and ``alpha``. The errors of K and α include the earlier ones.

    Examples
    --------
    >>> volts, true = np.linspace(0, 10, 101), (1.0, 2.5, 1e-6, 0.02, 0.8)
    >>> transfer = Sweep("transfer", volts, 10.0, drain_current(volts, 10.0, *true))
    >>> output = Sweep("output", 7.0, volts, drain_current(7.0, volts, *true))
    >>> [float(f"{value:.3g}") for value in fit_stepwise(transfer, output, i_min=1e-6, vds_min=6.0)]
    [1.0, 2.5, 1e-06, 0.02, 0.8]
    """
    line = line or fit_vt_m(transfer.vgs, transfer.i_d, i_min)
    earlier = line
    if output and vds_min is not None:
        slope = fit_lambda(output.vds, output.i_d, vds_min)
        earlier = replace(line, values={**line.values, **slope.values}, errors={**line.errors, **slope.errors})

    def k_and_alpha(vt: float, m: float, lam: float = 0.0) -> dict[str, Result]:
        scale = fit_k(transfer.vgs, transfer.i_d, transfer.vds, vt, m, lam, i_min)
        if output is None:
            return {"k": scale}
        k = scale["k"] if vds_min is None else _k_of_output(output, vds_min, vt, m, lam)
        return {"k": scale, "alpha": fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)}

    fit = replace(with_inherited_errors(k_and_alpha, earlier), correlations={}, warnings=())
    values = {name: fit.values.get(name) for name in ("vt", "m", "k", "lam", "alpha")}
    points = line.points + (len(output) if output else 0)
    model = partial(drain_current, **({"lam": 0.0, "alpha": ALWAYS_SATURATED} | {n: fit[n] for n in fit.values}))
    return replace(fit, method="stepwise", values=values, points=points, i_min=i_min, n_type_model=model)
