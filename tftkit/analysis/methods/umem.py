"""UMEM (Cerdeira and others, 2001): five direct steps, and a refinement that removes their bias.

Steps 1 and 2 assume that there is no series resistance, and so absorb most of it; step 4 assumes a
sharp knee. The refinement fits all seven parameters to every point, starting from the direct values.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Device
from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import above_i_min, as_curve, derivatives, integral_function, named, regress, standard_errors
from helpers.result import Result
from tftkit.analysis.curves.cleaning import linear_transfer
from tftkit.analysis.curves.selection import I_MIN_FRACTION, Selection, select
from tftkit.option_names import geometry_options
from tftkit.simulation.models import umem_current

from .part_1_extraction import by_stepwise
from .umem_refinement import LIMITS, refine_umem

BAND_MOBILITY = 10e-4  # m²/Vs: the paper's μ0, a convention that only scales V_AA
NAMES = tuple(LIMITS)
SMALLEST_GAMMA = 0.1
MOSTLY_MISFIT = 3.0  # the error with misfit over the error from noise alone


def fit_vt_gamma(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """Step 1: Vt (V) and γ from H = (VGS − Vt)/(2 + γ), on a linear transfer curve above ``i_min`` (A)."""
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)
    h, warnings = integral_function(vgs, i_d, window)
    line, spread = regress([vgs[window], 1.0], h)
    if not 0.05 < line[0] < 0.9:
        raise KitError("H is not a rising line, so the linear transfer curve is not a power law above Imin")

    def vt_and_gamma(slope: float, intercept: float) -> tuple[float, float]:
        return -intercept / slope, 1 / slope - 2

    slopes = derivatives(vt_and_gamma, line, spread)
    values, spread = vt_and_gamma(*line), slopes @ spread @ slopes.T
    return Result("H line", named(NAMES[:2], values), standard_errors(NAMES[:2], spread), len(h), warnings, i_min=i_min)


def _direct_steps(tft: Selection, i_min: float | None) -> dict[str, float]:
    linear = linear_transfer(tft.device)
    if linear is None or not tft.device.outputs:
        raise KitError("UMEM's direct steps need a transfer curve at a small VDS, and output curves")
    i_min = I_MIN_FRACTION * linear.i_d.max() if i_min is None else i_min
    vt, gamma = fit_vt_gamma(linear.vgs, linear.i_d, i_min)

    on = linear.take(above_i_min(linear.i_d, i_min))
    g0 = np.polyfit(on.vgs, on.i_d ** (1 / (1 + gamma)), 1)[0] ** (1 + gamma) / on.bias  # step 2
    r = on.bias / on.i_d[-1] - 1 / (g0 * (on.vgs[-1] - vt) ** (1 + gamma))  # step 3

    if tft.saturated:  # step 4
        saturated = tft.transfer.take(above_i_min(tft.transfer.i_d, tft.i_min))
        gate, current = saturated.vgs, saturated.i_d
    else:  # the paper's VDS = VGS, read off the output curves
        points = [(c.bias, np.interp(c.bias, c.vds, c.i_d)) for c in tft.device.outputs if c.bias > vt]
        gate, current = np.array([*points, (vt, 0)]).T
    alpha = np.polyfit(gate, np.abs(current) ** (1 / (2 + gamma)), 1)[0] ** (2 + gamma) / g0

    reaching = [curve for curve in tft.device.outputs if 0 < alpha * (curve.bias - vt) < curve.vds[-1]]  # step 5
    if not reaching:
        raise KitError("no output curve reaches its knee, which UMEM's fifth step needs")
    top, u = reaching[-1], reaching[-1].bias - vt
    knee = np.log(2) / np.log(g0 * alpha * u ** (2 + gamma) / np.interp(alpha * u, top.vds, top.i_d))
    if not 0.3 < knee < 50:
        raise KitError("the current at the knee does not fit UMEM's fifth step")
    lam = (top.i_d[-1] / umem_current(top.bias, top.vds[-1], vt, gamma, g0, r, alpha, knee, 0.0) - 1) / top.vds[-1]
    return named(NAMES, [vt, gamma, g0, r, alpha, knee, lam])


def _as_result(method: str, tft: Selection, found: dict[str, float], spread: Array | None, mu0: float) -> Result:
    """V_AA takes the place of g0 = (W/L) Ci μ0/V_AA^γ. ``spread`` is the covariance, with ln g0 for g0."""
    device, gamma = tft.device, found["gamma"]
    values: dict[str, float | None] = {("vaa" if name == "g0" else name): value for name, value in found.items()}
    errors = {} if spread is None else standard_errors(list(values), spread)
    values["vaa"], errors["vaa"] = None, np.nan
    warnings, notes = [], []
    if device.width and device.length and device.ci:
        k = device.width / device.length * device.ci * mu0
        log_vaa = np.log(k / found["g0"]) / (gamma or 1e-12)
        gradient = np.array([-log_vaa, -1.0]) / (gamma or 1e-12)
        log_error = np.nan if spread is None else np.sqrt(abs(gradient @ spread[1:3, 1:3] @ gradient))
        if abs(log_vaa) < 200:
            values["vaa"], errors["vaa"] = np.exp(log_vaa), np.exp(log_vaa) * log_error
        if abs(gamma) < SMALLEST_GAMMA:
            warnings.append(f"γ = {gamma:.2g} is too near 0 for V_AA to mean anything; the current is not affected.")
        elif log_error > 1:
            warnings.append(
                f"The data do not determine V_AA, even to a factor of 2: they fix only V_AA^γ, and the root magnifies "
                f"the noise and the misfit (γ = {gamma:.2g} ± {errors['gamma']:.2g}). The current is not affected."
            )
        mobility = 2 * found["alpha"] * mu0 * found["g0"] / k  # the paper's eq. 15, with 2α for its α²
        notes.append(
            f"μ0 is taken as {mu0 * 1e4:g} cm²/Vs. The conventional mobility is {mobility * 1e4:.2g} cm²/Vs "
            "at 1 V of overdrive; it goes as (VGS − Vt)^γ."
        )
    else:
        warnings.append(f"V_AA needs {geometry_options()}; the current is not affected.")
    points, model = sum(map(len, tft.measured)), partial(umem_current, **found)
    return Result(
        method, values, errors, points, tuple(warnings), tuple(notes), curves=tft.measured, n_type_model=model
    )


def fit_umem_direct(device: Device, i_min: float | None = None, mu0: float = BAND_MOBILITY) -> Result:
    """Find the UMEM parameters by the five direct steps, as published by Cerdeira and others (2001).

    The steps assume a small series resistance and a sharp knee, so their values are biased. `fit_umem` refines them.

    Parameters
    ----------
    device : Device
        It needs a transfer curve at a small VDS, and output curves. It may be n-type or p-type.
    i_min : float, optional
        Points of the linear transfer curve below this current (A) are left out. The default follows from the data.
    mu0 : float
        The band mobility μ0, in m²/Vs. It is a convention that only scales V_AA.

    Returns
    -------
    Result
        ``vt`` (V), ``gamma``, ``vaa`` (V), ``r`` (Ω), ``alpha``, ``knee`` and ``lam`` (1/V), without standard errors.
        ``vaa`` is None if the device lacks W, L or Ci.

    Examples
    --------
    >>> from tftkit.course import kit_folder, load_course
    >>> tft = load_course(kit_folder() / "data")[0]
    >>> result = fit_umem_direct(tft.device)
    >>> round(result["vt"], 1), round(result["gamma"], 1)
    (-0.8, 0.4)
    """
    tft = select(device)
    result = _as_result("umem, direct steps", tft, _direct_steps(tft, i_min), None, mu0)
    return result if tft.polarity == "n" else result.for_p_type()


def fit_umem(
    tft: Selection, i_min: float | None = None, mu0: float = BAND_MOBILITY, fixed_r: float | None = None
) -> Result:
    """Fit the seven UMEM parameters to every measured point, starting from the direct steps.

    In this model the mobility is μ0 ((VGS − Vt)/V_AA)^γ. `umem_current` gives the whole equation.

    Parameters
    ----------
    tft : Selection
        It needs output curves, or transfer curves at three or more drain voltages. Its curves are n-type, and so is
        the result. For a p-type device with its real signs, use ``extract(device, "umem")``.
    i_min : float, optional
        The cut-off (A) of the linear transfer curve in the direct steps. The default follows from the data.
    mu0 : float
        The band mobility μ0, in m²/Vs. It is a convention that only scales V_AA.
    fixed_r : float, optional
        Hold the series resistance R at this value (Ω), which may be negative. By default R is fitted.

    Returns
    -------
    Result
        ``vt`` (V), ``gamma``, ``vaa`` (V), ``r`` (Ω), ``alpha``, ``knee`` and ``lam`` (1/V), with standard errors.
        ``vaa`` is None if the device lacks W, L or Ci, and ``r`` is None if it cannot be told from zero.

    Examples
    --------
    >>> from tftkit.course import kit_folder, load_course
    >>> tft = load_course(kit_folder() / "data")[0]
    >>> result = fit_umem(tft)
    >>> round(result["vt"], 1), round(result["gamma"], 1)
    (-0.5, 0.3)
    """
    if not tft.device.outputs and len(tft.device.sweeps) < 3:
        raise KitError("UMEM needs output curves, or transfer curves at three or more drain voltages")
    start, notes = _starting_values(tft, i_min)
    found, spread, wide, converged = refine_umem(tft.measured, start, fixed_r)

    result = _as_result("umem", tft, found, wide, mu0)  # its warnings count misfit too
    errors = _as_result("umem", tft, found, spread, mu0).errors
    result = replace(
        result, errors={name: error or None for name, error in errors.items()}, wide_errors={**result.errors}
    )
    doubts = () if converged else ("The refinement stopped before it converged.",)
    result = replace(result, doubts=doubts, notes=result.notes + notes)
    return result if fixed_r is not None else _with_honest_r(result)


def _with_honest_r(result: Result) -> Result:
    """γ, α and the knee can stand in for R. Where the model misfits, noise alone says little about R."""
    wide = result.wide_error("r") or 0.0
    if result["r"] <= 3 * wide:
        warning = "The data do not determine R: it cannot be told from zero, yet γ and α may hide a large one."
        values, errors = {**result.values, "r": None}, {**result.errors, "r": None}
        return replace(result, values=values, errors=errors, warnings=(*result.warnings, warning))
    if wide > max(MOSTLY_MISFIT * (result.errors["r"] or 0.0), 0.01 * result["r"]):
        warning = "R depends on the model's misfit, which its error includes. The contacts may be several times R."
        return replace(result, errors={**result.errors, "r": wide}, warnings=(*result.warnings, warning))
    return result


def _starting_values(tft: Selection, i_min: float | None) -> tuple[dict[str, float], tuple[str, ...]]:
    """Start from the direct steps. If they fail, start from the stepwise fit, and return a note that says so."""
    linear = linear_transfer(tft.device)
    if i_min is not None and linear is not None and tft.device.outputs:
        fit_vt_gamma(linear.vgs, linear.i_d, i_min)  # if the user's own Imin does not work, that is an error
    try:
        return _direct_steps(tft, i_min), ()
    except KitError as error:
        first = by_stepwise(tft, None)
        alpha = (first.values["alpha"] or 1.0) / 2
        start = named(NAMES, [first["vt"], first["m"] - 2, first["k"] / alpha, 0.0, alpha, 2.5, 0.0])
        return start, (f"Started from the stepwise fit, since {error}.",)
