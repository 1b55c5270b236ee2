"""Part 1 of the brief, a step a function: Vt and m, then λ, then K, then α.

These take plain arrays of an n-type device. `tftkit.analysis.curves.selection` picks the curves.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .derivative import CentredDifferences
from .device import Sweep
from .errors import KitError
from .model import Array, drain_current, saturation_current
from .numerics import FLATTEST_LINE, StraightLine, above_i_min, as_curve, regress, search, standard_errors
from .result import Result
from .uncertainty import correlations, error_at_minimum, error_of_ratio, spread_of_vt_m, with_inherited_errors

ALPHA_SEARCH = (0.02, 20.0)
ALWAYS_SATURATED = 1e-9  # an α that puts the knee at VDS = 0, for a model that has no fitted one


def fit_vt_m(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """Vt (V) and m from the line ID/gm = (VGS − Vt)/m, over saturated points above ``i_min`` (A)."""
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)
    vgs, i_d = vgs[window], i_d[window]

    derivative = CentredDifferences(vgs)
    gm, inner = derivative.of(i_d), derivative.inner  # the ends of the window get no gm
    if np.any(gm <= 0):
        raise KitError("the current does not rise steadily above Imin (noise, a spike or a limit); raise Imin")

    line = StraightLine(vgs[inner])
    for _ in range(2):  # a coarse step overstates gm, and the first pass tells by how much
        slope, intercept = line.through(i_d[inner] / gm)
        if slope < FLATTEST_LINE:
            raise KitError("ID/gm does not rise with VGS, so the curve is no power law above Imin")
        vt, m = -intercept / slope, 1 / slope
        if vt < vgs[0]:
            gm = derivative.of(i_d) / derivative.step_bias(vt, m)

    spread = spread_of_vt_m(derivative, line, i_d, gm, (slope, intercept))
    errors, linked = standard_errors(["vt", "m"], spread), correlations(["vt", "m"], spread)
    return Result("ID/gm line", {"vt": vt, "m": m}, errors, len(vgs), i_min=i_min, correlations=linked)


def fit_lambda(vds: ArrayLike, i_d: ArrayLike, vds_min: float) -> Result:
    """λ (1/V): slope over intercept of an output curve's points with VDS ≥ ``vds_min`` (V)."""
    vds, i_d = as_curve(vds, i_d)
    saturated = vds >= vds_min
    if saturated.sum() < 3:
        raise KitError(f"too few points at VDS ≥ {vds_min:.3g} V to fit λ: {saturated.sum()}")

    (slope, intercept), spread = regress([vds[saturated], 1.0], i_d[saturated])
    if intercept <= 0:
        raise KitError("the output curve does not saturate, so it gives no λ")
    lam = slope / intercept

    error = error_of_ratio(slope, intercept, spread)
    return Result("λ line", {"lam": lam}, {"lam": error}, int(saturated.sum()))


def fit_k(vgs: ArrayLike, i_d: ArrayLike, vds: ArrayLike, vt: float, m: float, lam: float, i_min: float) -> Result:
    """K (A/V^m): the least-squares scale of u^m (1 + λ VDS), on a transfer curve at ``vds`` (V)."""
    vds = np.asarray(vds)
    vgs, without_lambda = as_curve(vgs, np.asarray(i_d) / (1 + lam * vds))
    window = above_i_min(without_lambda * (1 + lam * np.median(vds)), i_min)  # Imin cuts the measured current

    shape = saturation_current(vgs[window], 1.0, vt, m)  # u^m
    if not shape.any():
        raise KitError(f"no point lies above Vt = {vt:.3g} V")
    (k,), spread = regress([shape], without_lambda[window])

    return Result("K scale", {"k": k}, standard_errors(["k"], spread), len(shape), i_min=i_min)


def fit_alpha(vds: ArrayLike, i_d: ArrayLike, vgs: float, vt: float, m: float, k: float, lam: float) -> Result:
    """α: the least-squares position of the knee, VDSAT = α(VGS − Vt), on an output curve at ``vgs`` (V)."""
    vds, i_d = as_curve(vds, i_d)
    if vgs <= vt:
        raise KitError(f"the output curve at VGS = {vgs:.3g} V is below threshold, so it gives no α")

    def residuals(alpha: float) -> Array:
        return (drain_current(vgs, vds, vt, m, k, lam, alpha) - i_d) / np.abs(i_d).max()

    alpha = search(residuals, *ALPHA_SEARCH)
    return Result("α knee", {"alpha": alpha}, {"alpha": error_at_minimum(residuals, alpha)}, len(vds))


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
    """All five parameters from the saturated ``transfer`` points and one ``output`` curve.

    Without an output curve λ and α are None, and K keeps the transfer curve's (1 + λ VDS). Without
    ``vds_min`` (the curve never saturates) λ is None. The errors of K and α include the earlier steps'.
    ``line`` takes the place of the first step, if Vt and m are already found.
    """
    line = line or fit_vt_m(transfer.vgs, transfer.i_d, i_min)
    vt, m = line
    values: dict[str, float | None] = {"vt": vt, "m": m, "k": None, "lam": None, "alpha": None}
    errors = dict(line.errors)

    if output and vds_min is not None:
        slope = fit_lambda(output.vds, output.i_d, vds_min)
        values["lam"], errors["lam"] = slope["lam"], slope.errors["lam"]
    lam = values["lam"] or 0.0

    def k_and_alpha(vt: float, m: float, lam: float) -> dict[str, Result]:
        scale = fit_k(transfer.vgs, transfer.i_d, transfer.vds, vt, m, lam, i_min)
        if output is None:
            return {"k": scale}
        k = scale["k"] if vds_min is None else _k_of_output(output, vds_min, vt, m, lam)
        return {"k": scale, "alpha": fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)}

    later, later_errors = with_inherited_errors(k_and_alpha, line, lam, errors.get("lam", 0.0))
    values |= later
    errors |= later_errors

    points = line.points + (len(output) if output else 0)
    model = partial(drain_current, vt=vt, m=m, k=later["k"], lam=lam, alpha=later.get("alpha", ALWAYS_SATURATED))
    return Result("stepwise", values, errors, points, i_min=i_min, n_type_model=model)
