"""`fit_all_region` against lmfit on the same model, misfit and starting values; and its errors on measured devices."""

import time

import lmfit
import numpy as np

from tests.support import IGZO_DEVICES, igzo_files
from tests.tftkit.analysis.methods.test_all_region import decades
from tftkit import all_region_current, clean, fit_all_region, read_device
from tftkit.analysis.methods import all_region

from . import median_seconds


def with_lmfit(sweeps):
    misfit = all_region._Misfit(sweeps)
    parameters = lmfit.Parameters()
    for name, value in zip(all_region.NAMES, misfit.start, strict=True):
        parameters.add(name, *((0.001, True, 0) if name == "lam" else (value or 0.01,)))

    def residuals(p):
        values = all_region._values(np.array(list(p.valuesdict().values())))
        return misfit.of_current(all_region_current(misfit.vgs, misfit.vds, *values))

    with np.errstate(all="ignore"):
        return lmfit.minimize(residuals, parameters, ftol=1e-7), misfit


if __name__ == "__main__":
    ratios = []
    for name in IGZO_DEVICES:
        sweeps = clean(read_device(igzo_files(name))).sweeps
        fit, (theirs, misfit) = fit_all_region(sweeps), with_lmfit(sweeps)
        cost = np.sum(misfit.of_current(fit.current(misfit.vgs, misfit.vds)) ** 2) / theirs.chisqr
        contestants = {
            "ours": lambda _, s=sweeps: fit_all_region(s),
            "lmfit": lambda _, s=sweeps: with_lmfit(s),
        }
        ours, other = median_seconds(contestants, 15, time.process_time).values()
        ratios.append(other / ours)
        print(f"{name}: {decades(fit):.3f} decades, {100 * fit.fit_error:.2f} %; {ours * 1e3:.1f} ms, ", end="")
        print(f"{ratios[-1]:.1f} times as fast as lmfit, with {cost:.3f} of its misfit")
    print(f"median: {np.median(ratios):.1f} times as fast")
