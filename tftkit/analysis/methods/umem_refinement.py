"""UMEM's refinement: all seven parameters, fitted together to every point of every curve."""

import numpy as np

from helpers.device import Sweep, all_points
from helpers.model import Array
from helpers.numerics import covariance, named, refine
from tftkit.analysis.curves.uneven_noise import covariance_of_noise_alone
from tftkit.simulation.models import umem_current

# In the search g0 is a logarithm, and R is the voltage that it drops at the largest current.
LIMITS = {
    "vt": (-np.inf, np.inf),
    "gamma": (-0.9, 8),
    "g0": (-200, 20),
    "r": (0, np.inf),
    "alpha": (0.01, 50),
    "knee": (0.5, 30),
    "lam": (-1, 2),
}


def refine_umem(
    sweeps: tuple[Sweep, ...], start: dict[str, float], fixed_r: float | None
) -> tuple[dict[str, float], Array, Array, bool]:
    """(parameters, their covariance from noise, the same with misfit counted as noise, whether it converged).

    The covariances have ln g0 for g0. ``fixed_r`` (Ω) holds R.
    """
    vgs, vds, i_d = all_points(sweeps)
    largest = np.abs(i_d).max()
    # The linear curve shows R and γ best but carries little current, so small curves count for more.
    scale = np.concatenate([np.full(len(s), max(np.abs(s.i_d).max(), 0.25 * largest)) for s in sweeps])
    free = [name for name in LIMITS if name != "r" or fixed_r is None]
    units = np.array([1 / largest if name == "r" else 1 for name in free])

    def parameters(searched: Array) -> dict[str, float]:
        found = {**start, "r": fixed_r or 0.0, **named(free, searched * units)}
        return found | {"g0": float(np.exp(found["g0"]))}

    def residuals(searched: Array) -> Array:
        return (umem_current(vgs, vds, **parameters(searched)) - i_d) / scale

    first = start | {"g0": np.log(start["g0"])}
    fit = refine(residuals, np.array([first[name] for name in free]) / units, [LIMITS[name] for name in free])
    found = parameters(fit.x)
    if fixed_r is None and 0 < found["r"] * largest < 1e-7:  # on its bound
        found["r"] = 0.0

    places = [list(LIMITS).index(name) for name in free]
    spread, wide = np.zeros((2, len(LIMITS), len(LIMITS)))
    moving = [index for index, name in enumerate(free) if name != "r" or found["r"]]  # an R on its bound stays there
    rows = np.take(places, moving)
    spread[np.ix_(rows, rows)] = covariance_of_noise_alone((fit.jac / units)[:, moving], fit.fun)
    wide[np.ix_(places, places)] = covariance(fit.jac / units, fit.fun)
    return found, spread, wide, fit.success
