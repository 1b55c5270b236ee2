"""`implicit`, with its window search and errors, against lmfit on the window that it chose."""

import lmfit
import numpy as np
from scipy.optimize import brentq

import helpers
from tests.helpers.part_2_population import population

from . import median_seconds


def point_by_point(vgs, k, vt, m, rs):
    def solve(u):
        return brentq(lambda i: k * max(u - rs * i, 0) ** m - i, 0, k * u**m, xtol=1e-18, disp=False) if u > 0 else 0.0

    return np.array([solve(v - vt) for v in vgs.tolist()])


def with_lmfit(model, curve, i_min):
    kept = curve.i_d > i_min
    start = lmfit.create_params(
        k={"value": 1, "min": 1e-3}, vt=0.3, m={"value": 2.3, "min": 1}, rs={"value": 2, "min": 0}
    )

    def residuals(parameters):
        k, vt, m, rs = parameters.valuesdict().values()
        return model(curve.vgs[kept], k * 1e-6, vt, m, rs * 1e3) / curve.i_d[kept] - 1

    return lmfit.minimize(residuals, start).params["rs"].value * 1e3


if __name__ == "__main__":
    curves = [device.transfers[0] for _, device in population(with_rs=True, count=40)]
    fits = [helpers.fit_implicit(curve.vgs, curve.i_d) for curve in curves]
    gaps = [with_lmfit(helpers.current_with_rs, c, f.i_min) / f["rs"] - 1 for c, f in zip(curves, fits, strict=True)]
    seconds = median_seconds(
        {
            "implicit": lambda n: helpers.fit_implicit(curves[n].vgs, curves[n].i_d),
            "lmfit, root-finder": lambda n: with_lmfit(point_by_point, curves[n], fits[n].i_min),
            "lmfit, array model": lambda n: with_lmfit(helpers.current_with_rs, curves[n], fits[n].i_min),
        },
        len(curves),
    )
    print(f"median difference in Rs from lmfit: {np.median(np.abs(gaps)):.2%}")
    for name, time in seconds.items():
        print(f"{name}: {time * 1e3:.2f} ms, {time / seconds['implicit']:.1f} times implicit")
