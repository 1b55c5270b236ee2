"""The slopes of the measured curves, gm and gds, and how well a model follows them.

An amplifier's gain is gm/gds. The slope in saturation adds only a few per cent to the current, so a model can follow
the current closely and still be several times wrong in gds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from helpers.device import all_points
from helpers.model import Array
from helpers.result import Result

STRETCH_START = 0.7  # of an output curve's last VDS: its slope is measured from here on
FEWEST_POINTS = 4  # for a slope with an error
# Slopes as shares of ID/VDS, which is a resistor's slope.
STEEPEST, FLATTEST = 0.6, 0.005  # a steeper curve is not saturated, and a slope below the second counts as flat
FULL_WEIGHT = 0.05  # of the largest current: a weaker curve counts in proportion to its current
CLEAR_OF_NOISE = 5.0  # standard errors
SLOPE_WEIGHT = 0.01  # in a fit, slopes that are 100 % wrong cost as much as a fit error of 1 %
GM_FROM = 0.1  # of a transfer curve's largest current: below it lies the tail
GM_PIECES = 5  # gm is compared on this many pieces of a transfer curve, which averages the noise
WORST_GM_ERROR, WORST_GDS_RATIO = 0.4, 3.0


def _line(voltage: Array, current: Array) -> tuple[Array, float, float]:
    """A least-squares line: (the factors that turn currents into its slope, that slope, its standard error)."""
    centred = voltage - voltage.sum() / len(voltage)
    spread = centred @ centred
    slope = centred @ current / spread
    scatter = current - current.sum() / len(current) - slope * centred
    return centred / spread, slope, np.sqrt(scatter @ scatter / (len(voltage) - 2) / spread)


@dataclass(frozen=True)
class SaturatedSlopes:
    """The slopes (A/V) at the ends of the saturated output curves. Each array has an entry for each such curve.

    ``operator @ current`` gives the slopes of any current at the same points. ``scale`` is what an error is relative
    to: the measured slope, unless that is nearly flat or lost in its ``noise``. The squares of ``weights`` sum to 1
    at most.
    """

    operator: Array
    measured: Array
    noise: Array
    scale: Array
    weights: Array

    @property
    def per_slope(self) -> Array:
        """The factors that turn errors of the slopes into a fit's residuals, in units of the fit error."""
        return SLOPE_WEIGHT * self.weights / self.scale

    def residuals(self, current: Array) -> Array:
        return self.per_slope * (self.operator @ current - self.measured)

    def scatter(self, residuals: Array) -> Array:
        """What stands for these residuals in a covariance: their noise, and any misfit that is clear of it.

        A fit can bring so few residuals to zero, so their own size would understate the errors.
        """
        noise = self.per_slope * self.noise
        return np.sqrt(np.maximum(noise**2, residuals**2 - 3 * noise**2))


def saturated_slopes(vgs: Array, vds: Array, i_d: Array, vt: float) -> SaturatedSlopes:
    """Find the output curves among n-type points that come curve by curve, and measure those that end saturated.

    A curve is saturated from VDS = VGS − Vt on, if it is also clearly flatter than a resistor there.
    """
    gate_moves = np.abs(vgs[1:] - vgs[:-1]) > 1e-3 * (vgs.max() - vgs.min())
    edges = np.concatenate([[0], np.flatnonzero(gate_moves | (vds[1:] <= vds[:-1])) + 1, [len(vgs)]])
    starts, stops = edges[:-1], edges[1:]
    is_curve, largest = stops - starts > FEWEST_POINTS, np.abs(i_d).max()
    rows, figures = [], []
    for start, stop in zip(starts[is_curve], stops[is_curve], strict=True):
        overdrive, last_vds, last_current = vgs[start] - vt, vds[stop - 1], i_d[stop - 1]
        first = min(start + vds[start:stop].searchsorted(STRETCH_START * last_vds - 1e-9), stop - FEWEST_POINTS)
        if not 0 < overdrive <= vds[first] or last_current <= 0:
            continue
        factors, slope, noise = _line(vds[first:stop], i_d[first:stop])
        of_resistor = last_current / last_vds
        if abs(slope) > STEEPEST * of_resistor:
            continue
        row = np.zeros(len(i_d))
        row[first:stop] = factors
        rows.append(row)
        scale = max(abs(slope), CLEAR_OF_NOISE * noise, FLATTEST * of_resistor)
        figures.append((slope, noise, scale, min(last_current / largest / FULL_WEIGHT, 1.0)))
    measured, noises, scales, weights = np.reshape(figures, (-1, 4)).T
    weights = weights / max(np.linalg.norm(weights), 1.0)
    return SaturatedSlopes(np.reshape(rows, (-1, len(i_d))), measured, noises, scales, weights)


def slope_errors(result: Result) -> dict[str, float | None]:
    """Compare the slopes of a result's model with those of the curves that it describes.

    ``gm_error`` and ``gds_error`` are relative rms errors, without what noise explains: of dID/dVGS on the transfer
    curves where they are on, and of dID/dVDS at the ends of the saturated output curves. ``gds_ratio`` is the model's
    slope there over the measured one, as a mean over those curves. Each is None if the curves do not show it.
    """
    if result.n_type_model is None or not result.curves or "vt" not in result:
        return {"gm_error": None, "gds_error": None, "gds_ratio": None}
    gds_error, gds_ratio = _gds_error_and_ratio(result)
    return {"gm_error": _gm_error(result), "gds_error": gds_error, "gds_ratio": gds_ratio}


def _gm_error(result: Result) -> float | None:
    wrong, whole = 0.0, 0.0
    for curve in result.curves:
        size = np.abs(curve.i_d)
        on = np.flatnonzero(size > max(GM_FROM * size.max(), result.i_min or 0.0))
        pieces = min(GM_PIECES, len(on) // FEWEST_POINTS)
        if curve.kind != "transfer" or not pieces:
            continue
        model = result.current(curve.vgs, curve.vds)
        for piece in np.array_split(on, pieces):
            if np.ptp(curve.vgs[piece]) > 0:
                _, error, noise = _line(curve.vgs[piece], model[piece] - curve.i_d[piece])
                wrong += error**2 - noise**2
                whole += _line(curve.vgs[piece], curve.i_d[piece])[1] ** 2
    return float(np.sqrt(max(wrong, 0.0) / whole)) if whole > 0 else None


def _gds_error_and_ratio(result: Result) -> tuple[float | None, float | None]:
    sign = 1 if result.polarity == "n" else -1
    vgs, vds, i_d = all_points(result.curves)
    slopes = saturated_slopes(sign * vgs, sign * vds, sign * i_d, sign * result["vt"])
    shares = slopes.weights**2
    if shares.sum() < 0.25:  # only curves near the tail are saturated
        return None, None
    model = slopes.operator @ (sign * result.current(vgs, vds))
    wrong = np.average(((model - slopes.measured) ** 2 - slopes.noise**2) / slopes.scale**2, weights=shares)
    error = float(np.sqrt(max(wrong, 0.0)))
    clear = slopes.measured >= slopes.scale  # rising, and neither flat nor lost in the noise
    if shares[clear].sum() < shares.sum() / 2:
        return error, None
    return error, float(np.average(model[clear] / slopes.measured[clear], weights=shares[clear]))


def doubts_about_slopes(result: Result) -> tuple[str, ...]:
    """The reasons not to trust a model's gm or gds. A model without λ makes no claim about gds."""
    errors, doubts = slope_errors(result), []
    gm_error, ratio = errors["gm_error"], errors["gds_ratio"]
    if gm_error is not None and gm_error > WORST_GM_ERROR:
        doubts.append(f"The model misses the slope of the transfer curves, gm, by {100 * gm_error:.0f} %.")
    if ratio is not None and "lam" in result and not 1 / WORST_GDS_RATIO <= ratio <= WORST_GDS_RATIO:
        doubts.append(
            f"The model's slope in saturation is {ratio + 0:.2g} times the measured one, "
            "so it would give an amplifier the wrong gain."
        )
    return tuple(doubts)
