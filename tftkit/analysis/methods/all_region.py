"""One smooth model from the off-current to saturation, fitted to every point without an Imin.

The misfit is (rms error in decades, on the transfer curves)² + (10 × rms error over the largest current, on all)²
+ (0.1 × relative rms error of the saturated slopes)². The first term sees the subthreshold region, and the second the
on-state. The third keeps λ from being used to mend the knee. Currents below the noise floor count as that floor.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from statistics import median

import numpy as np
from scipy.optimize import least_squares, leastsq

from helpers.contacts import rs_is_lost_in_its_error
from helpers.device import Sweep, all_points
from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import named
from helpers.result import Result
from helpers.uncertainty import noise_of
from helpers.units import engineering
from tftkit.analysis.slopes import saturated_slopes
from tftkit.simulation.models import LEAK_KNEE, all_region_current, all_region_with_contacts, smooth_sign

NAMES = ("vt", "m", "k", "lam", "alpha", "swing", "i_off")
IS_LOG = np.array([False, True, True, False, True, True, True])  # searched as logarithms, which keeps them positive
VT, M, K, LAM, ALPHA, SWING, I_OFF = range(7)
ON_STATE_WEIGHT = 10.0
LN_10 = np.log(10)
THERMAL_SWING = 0.0595  # V/decade: (kT/q) ln 10 at 300 K
OFF_READINGS = 5  # the fewest that show the off state
TOO_LITTLE_TAIL = "the curves show too little of the subthreshold region"


def _values(x: Array) -> Array:
    return np.where(IS_LOG, np.exp(np.minimum(np.maximum(x, -80), 20)), x)


class _Biases:
    """The points' voltages, with the parts of the model that depend on no parameter."""

    def __init__(self, vgs: Array, vds: Array) -> None:
        sign = smooth_sign(vds)
        self.size, self.leak = sign * vds, np.tanh(vds / LEAK_KNEE)
        self.shares = np.array([1 + sign, 1 - sign]) / 2  # of each end in the higher overdrive
        self.gate = vgs - self.shares[1] * vds
        self.drops = np.array([self.shares[1], -self.shares[0]]) * vds

    def current_and_slopes(self, x: Array) -> tuple[Array, Array]:
        vt, m, k, lam, alpha, swing, i_off = _values(x).tolist()
        s = m * swing / LN_10
        # Each pair of rows is for the source and the drain end, and overdrives are in units of s.
        drops = self.drops / (alpha * s)
        sharp = (self.gate - vt) / s + drops
        soft = np.maximum(sharp, 0) + np.log1p(np.exp(-np.abs(sharp)))
        higher = self.shares[0] * soft[0] + self.shares[1] * soft[1] + 1e-300
        (a, b), log_higher, stretch = soft / higher, np.log(s * higher + 1e-300), 1 + lam * self.size
        saturated, opening = k * np.exp(m * log_higher) * stretch, a * a - b * b
        channel, leak = saturated * opening, i_off * self.leak
        # The chain rule: by_x is the derivative of ID by x.
        by_soft = (np.array([2 * a, -2 * b]) + (m - 2) * opening * self.shares) * (saturated / higher)
        by_source, by_drain = by_soft * -np.expm1(-soft)
        by_swing = m * channel - by_source * sharp[0] - by_drain * sharp[1]
        by_vt, by_m = (by_source + by_drain) / -s, by_swing + m * channel * log_higher
        by_lam, by_alpha = channel * self.size / stretch, -by_source * drops[0] - by_drain * drops[1]
        return channel + leak, np.array([by_vt, by_m, channel, by_lam, by_alpha, by_swing, leak])


def current_and_slopes(vgs: Array, vds: Array, x: Array) -> tuple[Array, Array]:
    """`all_region_current`, and a row of its derivatives for each entry of ``x``.

    The current is worked out again here, because the derivatives need nearly all of its intermediate values.
    A test checks that the two functions agree.
    """
    return _Biases(vgs, vds).current_and_slopes(x)


def noise_floor(transfers: Sequence[Sweep], outputs: Sequence[Sweep] = ()) -> float:
    """The current (A) below which readings say nothing: how far they stray below zero or jump about when off.

    If the transfer curves have too few points in the off state, any output curves that are off show the noise.
    """
    off = np.concatenate([curve.i_d[: max(5, len(curve) // 8)] for curve in transfers])
    is_off = 1e-3 * transfers[-1].i_d.max()
    quiet = off[np.abs(off) < is_off]
    if len(quiet) < OFF_READINGS or sum(map(len, transfers)) <= len(outputs):
        quiet = np.concatenate([quiet, *(curve.i_d for curve in outputs if np.abs(curve.i_d).max() < is_off)])
    jumps = np.sort(np.abs(np.diff(quiet)))
    floor = max(0.1 * np.abs(off).min(), 1e-16)
    if len(quiet) > 2:
        floor = max(floor, -2 * np.sort(quiet)[len(quiet) // 20], 3 * jumps[len(jumps) // 2])
    return float(floor)


class _Misfit:
    """The residuals of the module's three terms, and the ``start`` of the search."""

    def __init__(self, sweeps: Sequence[Sweep]) -> None:
        transfers = sorted((s for s in sweeps if s.kind == "transfer" and s.bias > 0), key=lambda s: s.bias)
        others = [s for s in sweeps if s not in transfers]
        self.vgs, self.vds, self.i_d = all_points([*transfers, *others])
        self.count, self.floor = sum(map(len, transfers)), noise_floor(transfers, others)
        self._top = transfers[-1]
        self.start = first_guess(self._top, self.floor)
        self._saturated = saturated_slopes(self.vgs, self.vds, self.i_d, self.start[VT])
        self._to_slopes = ON_STATE_WEIGHT * self._saturated.per_slope * self._saturated.operator.T
        self._biases = _Biases(self.vgs, self.vds)
        self._per_ampere = ON_STATE_WEIGHT / np.abs(self.i_d).max() / np.sqrt(len(self.i_d))
        self._per_log = 1 / LN_10 / np.sqrt(self.count)
        self._logs = self._log(self.i_d)

    def _log(self, current: Array) -> Array:
        return np.log(np.maximum(current[: self.count], 0) ** 2 + self.floor**2) / 2

    def of_current(self, current: Array) -> Array:
        error = current - self.i_d
        return np.concatenate(
            [(self._log(current) - self._logs) * self._per_log, error * self._per_ampere, error @ self._to_slopes]
        )

    def with_slopes(self, x: Array) -> tuple[Array, Array]:
        current, slopes = self._biases.current_and_slopes(x)
        on_transfers = current[: self.count]
        per_current = self._per_log * on_transfers / (on_transfers**2 + self.floor**2)
        terms = [slopes[:, : self.count] * per_current, slopes * self._per_ampere, slopes @ self._to_slopes]
        return self.of_current(current), np.concatenate(terms, axis=1)

    def errors_from_noise(self, pull: Array) -> Array:
        """How far each parameter would scatter if the curves were measured again. A reading enters all three terms."""
        relative, variance = noise_of(self._top.vgs, self._top.i_d)
        at_zero = max(variance[0] - (relative * self._top.i_d[0]) ** 2, 0)
        end = self.count + len(self.i_d)
        of_logs, of_points, of_slopes = pull[:, : self.count], pull[:, self.count : end], pull[:, end:]
        moves = of_points * self._per_ampere + of_slopes @ self._to_slopes.T
        on_transfers = np.maximum(self.i_d[: self.count], 0)
        moves[:, : self.count] += of_logs * (self._per_log * on_transfers / (on_transfers**2 + self.floor**2))
        return np.sqrt(moves**2 @ ((relative * self.i_d) ** 2 + at_zero))

    def scatter(self, residuals: Array) -> Array:
        """What stands for each residual's noise in the covariance."""
        of_points, of_slopes = np.split(residuals, [self.count + len(self.i_d)])
        return np.append(of_points, ON_STATE_WEIGHT * self._saturated.scatter(of_slopes / ON_STATE_WEIGHT))


def first_guess(curve: Sweep, floor: float) -> Array:
    """From one transfer curve: a square law through its foot, and the slope of its middle decades."""
    rising = np.maximum.accumulate(np.maximum(curve.i_d, floor))
    low, high = np.interp([0.04 * rising[-1], 0.16 * rising[-1]], rising, curve.vgs)
    vt, i_off = 2 * low - high, max(median(curve.i_d[:5].tolist()), 0.3 * floor)
    decades = np.log10(rising)
    foot, shoulder = decades[0] + np.array([0.2, 0.5]) * np.ptp(decades)
    swing = max(np.ptp(np.interp([foot, shoulder], decades, curve.vgs)) / max(shoulder - foot, 0.1), 0.03)
    k = rising[-1] / all_region_current(curve.vgs[-1], curve.vds[-1], vt, 2.1, 1.0, 0.0, 1.0, swing, 0.0)
    return np.array([vt, np.log(2.1), np.log(k), 0.0, 0.0, np.log(swing), np.log(i_off)])


def _minimise(misfit: _Misfit, start: Array, free: list[int]) -> tuple[Array, bool]:
    """Levenberg–Marquardt over the ``free`` entries; and whether it converged."""
    x, last = start.copy(), dict[bytes, tuple[Array, Array]]()

    def evaluate(moved: Array) -> tuple[Array, Array]:
        key = moved.tobytes()
        if key not in last:
            x[free] = moved
            last.clear()
            last[key] = misfit.with_slopes(x)
        return last[key]

    rows = free if len(free) < len(NAMES) else slice(None)  # a slice saves a copy
    scales = np.where(IS_LOG, 1.0, 5 / np.ptp(misfit.vgs))
    scales[LAM] = np.abs(misfit.vds).max()
    x[free], *_, status = leastsq(
        lambda moved: evaluate(moved)[0], start[free], Dfun=lambda moved: evaluate(moved)[1][rows], col_deriv=True,
        full_output=True, ftol=1e-7, xtol=1e-9, maxfev=300, factor=0.1, diag=scales[free],
    )  # fmt: skip
    return x, status in (1, 2, 3, 4)


def _pull(jacobian: Array) -> Array:
    """How far each residual moves each parameter. A parameter that the data leave free gets a huge pull."""
    normal = jacobian.T @ jacobian
    norms = np.sqrt(np.maximum(np.diag(normal), 1e-300))
    inverse = np.linalg.inv(normal / norms / norms[:, None] + 1e-14 * np.eye(len(norms)))
    return (inverse / norms) @ jacobian.T / norms[:, None]


def fit_all_region(sweeps: Sequence[Sweep], contacts: bool = False) -> Result:
    """Fit `all_region_current` to every point of every curve. It needs no Imin and no starting values.

    It weighs the error in decades, the error of the on-current and that of the slope in saturation.
    ``extract(device, "all-region")`` also cleans the curves first and judges the fit.

    Parameters
    ----------
    sweeps : list of Sweep
        Cleaned, n-type curves. At least one is a transfer curve.
    contacts : bool
        Whether to fit a resistance too, the same in both contacts.

    Returns
    -------
    Result
        ``vt`` (V), ``m``, ``k`` (A/V^m), ``lam`` (1/V, not negative), ``alpha``, ``swing`` (V/decade), ``i_off`` (A),
        and with contacts ``rs`` (Ω). α needs two drain voltages and λ needs three. With fewer they are None, and
        the model takes α = 1 and λ = 0. The swing and Ioff are None if the curves do not determine them; the model
        then keeps values that agree with the curves.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.0, k=1e-6, swing=0.3))
    >>> fit = tftkit.fit_all_region(tftkit.clean(device).sweeps)
    >>> round(fit["swing"], 1), fit.fit_error < 0.01
    (0.3, True)
    """
    transfers = [sweep for sweep in sweeps if sweep.kind == "transfer" and sweep.bias > 0]
    if not transfers or sum(map(len, sweeps)) < 2 * len(NAMES):
        raise KitError(f"the all-region method needs a transfer curve, and {2 * len(NAMES)} points in all")
    misfit = _Misfit(sweeps)
    biases = len(np.unique(misfit.vds.round(2)))
    biases_needed = {LAM: 3, ALPHA: 2}
    known = [index for index in range(len(NAMES)) if biases >= biases_needed.get(index, 1)]
    with np.errstate(all="ignore"):
        x, converged = _minimise(misfit, misfit.start, known)
        if x[SWING] < np.log(THERMAL_SWING / 2):  # the search ran off, for lack of points in the tail
            x[SWING] = np.log(THERMAL_SWING)
            known.remove(SWING)
            x, converged = _minimise(misfit, x, known)
        if at_bound := x[LAM] < 0:
            x[LAM] = 0.0
            x, converged = _minimise(misfit, x, [index for index in known if index != LAM])
        residuals, slopes = misfit.with_slopes(x)
        jacobian, resistance = slopes[known].T, {}
        if contacts:
            x, resistance["rs"], jacobian, residuals = _with_contacts(misfit, x, known)
    if not np.isfinite(residuals).all():
        raise KitError("the all-region fit did not converge")

    fitted = named(NAMES, _values(x)) | resistance
    names = [*(NAMES[index] for index in known), *resistance]
    sizes = [fitted[name] if name in NAMES and IS_LOG[NAMES.index(name)] else 1.0 for name in names]
    pull = _pull(jacobian)
    variances = pull**2 @ misfit.scatter(residuals) ** 2 * len(residuals) / max(len(residuals) - len(names), 1)
    errors = named(names, np.sqrt(variances) * sizes)  # the error of a logarithm is a relative one
    notes = ["λ would come out negative, so it is held at 0."] if at_bound and not fitted["lam"] else []
    doubts = [] if converged else ["The all-region fit stopped before it converged."]
    if not _shows_swing(misfit, fitted, errors.get("swing", np.inf)):
        errors.pop("swing", None)
        used = engineering(fitted["swing"], "V/decade", 2)
        doubts.append(f"The swing is not determined: {TOO_LITTLE_TAIL}. The model uses {used}.")
    elif fitted["swing"] < THERMAL_SWING:
        doubts.append("The swing is below 60 mV/decade, which is the thermal limit at room temperature.")
    elif misfit.floor > 1e-3 * misfit.i_d.max():
        doubts.append(f"The swing is barely determined: {TOO_LITTLE_TAIL}.")

    readings = np.abs(misfit.i_d[: misfit.count])
    if np.sum(readings < misfit.floor) >= OFF_READINGS:  # Ioff was measured, even if only as zero within the noise
        if fitted["i_off"] < misfit.floor:
            errors["i_off"] = misfit.floor / 2
            notes.append(f"Ioff is lost in the noise, and only known to lie below {engineering(misfit.floor, 'A', 2)}.")
    elif not max(misfit.floor, errors["i_off"]) < fitted["i_off"]:
        bound = float(misfit.floor + readings.min())
        fitted["i_off"] = min(fitted["i_off"], bound)
        del errors["i_off"]
        notes.append(f"Too few points show Ioff, so it is only known to lie below {engineering(bound, 'A', 2)}.")

    model, warnings = partial(all_region_current, **fitted), tuple[str, ...]()
    if contacts:
        model = partial(all_region_with_contacts, **fitted, rd=fitted["rs"])
        warnings = rs_is_lost_in_its_error(fitted["rs"], errors["rs"], misfit.i_d.max())
    values = {name: value if name in errors else None for name, value in fitted.items()}
    noise_errors = named(names, misfit.errors_from_noise(pull) * sizes)  # `errors` count the misfit too
    if fitted["i_off"] < misfit.floor:
        noise_errors["i_off"] = errors.get("i_off", np.nan)  # it stands for the bound
    return Result(
        "all-region", values, {name: noise_errors[name] for name in errors}, len(misfit.i_d), warnings, tuple(notes),
        curves=tuple(sweeps), n_type_model=model, doubts=tuple(doubts), wide_errors=errors,
    )  # fmt: skip


def _shows_swing(misfit: _Misfit, fitted: dict[str, float], error: float) -> bool:
    """The model's swing also rounds its knees, but a real knee says nothing of it. So a point must lie in the tail."""
    vgs, i_d = misfit.vgs[: misfit.count], misfit.i_d[: misfit.count]
    decades_from_vt = (vgs - fitted["vt"]) / fitted["swing"]
    only_leaks = (decades_from_vt < -3) & (i_d < 2 * fitted["i_off"])
    in_tail = (decades_from_vt < 3) & (i_d > misfit.floor) & ~only_leaks
    return bool(in_tail.any() and error < 0.5 * fitted["swing"])


def _with_contacts(misfit: _Misfit, x: Array, free: list[int]) -> tuple[Array, float, Array, Array]:
    """From the fit without them: (x, Rs in Ω, the Jacobian, the residuals)."""
    largest, x = np.abs(misfit.i_d).max(), x.copy()

    def residuals(moved: Array) -> Array:  # the last entry is the drop across one contact, in V
        x[free], ohms = moved[:-1], moved[-1] / largest
        return misfit.of_current(
            all_region_with_contacts(misfit.vgs, misfit.vds, ohms, ohms, **named(NAMES, _values(x)))
        )

    lower = [0.0 if index == LAM else -np.inf for index in free]
    fit = least_squares(
        residuals, [*x[free], 0.01 * np.ptp(misfit.vgs)], bounds=([*lower, 0], np.inf), x_scale="jac", max_nfev=80
    )
    x[free] = fit.x[:-1]
    return x, float(fit.x[-1] / largest), fit.jac * [*np.ones(len(free)), largest], fit.fun
