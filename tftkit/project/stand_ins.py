"""The kit's version of each function, for as long as the student's is missing or wrong.

Each one calls another function of the kit, so a check refuses it if it is pasted in as an answer.
"""

from typing import Any

import numpy as np

import helpers
from helpers.model import overdrive
from tftkit.analysis.curves.selection import I_MIN_FRACTION, noise_ceiling, select
from tftkit.checks.answers import as_array
from tftkit.readers import read_file

HIGH_ALPHA = 1.3  # assumed before α is known, so that the points that are kept are safely saturated


def load_sweep(path: Any) -> Any:
    curve = read_file(path).sweeps[0]
    return curve.vgs.copy(), curve.i_d.copy()


def plot_transfer(ax: Any, vgs: Any, i_d: Any) -> None:
    from tftkit.views.plots import draw_points, label

    draw_points(ax, vgs, i_d, None)
    label(ax, "vgs", "i_d")


def plot_transfer_log(ax: Any, vgs: Any, i_d: Any) -> None:
    from tftkit.views.plots import draw_points, label

    draw_points(ax, vgs, np.abs(i_d), None)
    label(ax, "vgs", "i_d", log=True)


def plot_output(ax: Any, curves: Any) -> None:
    from tftkit.views.plots import COLOURS, draw_curves

    draw_curves(ax, curves, COLOURS[0])


def plot_line_fit(ax: Any, vgs: Any, ratio: Any, vt: float, m: float) -> None:
    from tftkit.views.plots import draw_points, label

    draw_points(ax, vgs, ratio, None)
    ends = np.array([vt, np.max(vgs)])
    ax.plot(ends, helpers.id_over_gm_model(ends, vt, m), color="black", linewidth=0.9)
    label(ax, "vgs", "id_over_gm")


def plot_model(ax: Any, curves: Any, model: Any) -> None:
    from tftkit.views.plots import COLOURS, draw_curves

    draw_curves(ax, curves, COLOURS[0], model)


def plot_residuals(ax: Any, vgs: Any, percent: Any) -> None:
    from tftkit.views.plots import GREY, draw_points, label

    ax.axhline(0, color=GREY, linewidth=0.8)
    draw_points(ax, vgs, percent, None)
    label(ax, "vgs", "residual (%)")


def transconductance(vgs: Any, i_d: Any) -> Any:
    return helpers.transconductance(vgs, i_d)


def fit_vt_m(vgs: Any, i_d: Any, i_min: float) -> Any:
    return tuple(helpers.fit_vt_m(vgs, i_d, i_min))


def fit_lambda(vds: Any, i_d: Any, vds_min: float) -> float:
    return helpers.fit_lambda(vds, i_d, vds_min)["lam"]


def fit_k(vgs: Any, i_d: Any, vds: float, vt: float, m: float, lam: float, i_min: float) -> float:
    return helpers.fit_k(vgs, i_d, vds, vt, m, lam, i_min)["k"]


def fit_alpha(vds: Any, i_d: Any, vgs: float, vt: float, m: float, k: float, lam: float) -> float:
    return helpers.fit_alpha(vds, i_d, vgs, vt, m, k, lam)["alpha"]


def drain_current(vgs: Any, vds: Any, vt: float, m: float, k: float, lam: float, alpha: float) -> Any:
    return helpers.drain_current(vgs, vds, vt, m, k, lam, alpha)


def choose_i_min(i_d: Any) -> float:
    curve = helpers.Sweep("", np.arange(len(i_d), dtype=float), np.zeros(len(i_d)), i_d)
    return max(I_MIN_FRACTION * float(curve.i_d.max()), noise_ceiling(curve))


def saturated_points(vgs: Any, vds: float, vt: float) -> Any:
    return HIGH_ALPHA * overdrive(vgs, vt) <= vds


def extract_parameters(transfer: Any, output: Any) -> Any:
    tft = select(helpers.Device("", (transfer, output)))  # the kit chooses the points
    vgs, i_d, vds_min = tft.transfer.vgs, tft.transfer.i_d, tft.vds_min or 0.7 * output.vds[-1]
    vt, m = fit_vt_m(vgs, i_d, tft.i_min)
    lam = fit_lambda(output.vds, output.i_d, vds_min)
    k = fit_k(vgs, i_d, transfer.bias, vt, m, lam, tft.i_min)
    return vt, m, k, lam, fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)


def residuals(measured: Any, modelled: Any) -> Any:
    measured, modelled = as_array(measured), as_array(modelled)
    percent = 100 * (measured - modelled) / measured.max()
    return percent, float(np.linalg.norm(percent) / np.sqrt(len(percent)))


def current_with_rs(vgs: Any, k: float, vt: float, m: float, rs: float) -> Any:
    return helpers.current_with_rs(vgs, k, vt, m, rs)


def fit_rs(vgs: Any, i_d: Any, i_min: float) -> Any:
    return tuple(helpers.fit_implicit(vgs, i_d, i_min))
