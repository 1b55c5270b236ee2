"""The kit's version of each function, for as long as the student's is missing or wrong. A script quotes these."""

from typing import Any

import helpers
from tftkit.analysis.curves.selection import select


def plot_transfer(ax: Any, vgs: Any, i_d: Any) -> None:
    from tftkit.views.plots import draw_points, label

    draw_points(ax, vgs, i_d, None)
    label(ax, "vgs", "i_d")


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


def extract_parameters(transfer: Any, output: Any) -> Any:
    tft = select(helpers.Device("", (transfer, output)))  # the kit chooses the points
    vgs, i_d, vds_min = tft.transfer.vgs, tft.transfer.i_d, tft.vds_min or 0.7 * output.vds[-1]
    vt, m = fit_vt_m(vgs, i_d, tft.i_min)
    lam = fit_lambda(output.vds, output.i_d, vds_min)
    k = fit_k(vgs, i_d, transfer.bias, vt, m, lam, tft.i_min)
    return vt, m, k, lam, fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)


def fit_rs(vgs: Any, i_d: Any, i_min: float) -> Any:
    return tuple(helpers.fit_implicit(vgs, i_d, i_min))
