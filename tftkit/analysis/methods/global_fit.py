"""Part 1's five parameters, fitted together to every point of every curve."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helpers.errors import KitError
from helpers.model import Array, drain_current
from helpers.numerics import named, refine, standard_errors
from helpers.result import Result
from helpers.stepwise import ALWAYS_SATURATED
from tftkit.analysis.curves.uneven_noise import covariance_of_uneven_noise, noise_of_each_point
from tftkit.analysis.slopes import saturated_slopes

# K is searched as its logarithm.
LIMITS = {"vt": (-np.inf, np.inf), "m": (0.5, 12), "k": (-200, 20), "lam": (-1, 2), "alpha": (0.01, 50)}
NAMES = tuple(LIMITS)


def fit_global(vgs: ArrayLike, vds: ArrayLike, i_d: ArrayLike, start: Result) -> Result:
    """Least squares on the current (A) at these voltages (V), from a stepwise result.

    The slopes of the saturated output curves count too, so that λ is not used to mend the knee.
    λ and α need more than one drain voltage. With only one they are None, and the points count as saturated.
    The errors take each point's noise from the fourth differences of the residuals around it.
    """
    vgs, vds, i_d = (np.asarray(column, dtype=float) for column in (vgs, vds, i_d))
    shows_the_knee = len(np.unique(np.round(vds, 2))) > 2 and np.ptp(vgs - vds) > 0.01
    free = NAMES if shows_the_knee else ("vt", "m", "k")
    scale, count = np.abs(i_d).max(), len(i_d)
    slopes = saturated_slopes(vgs, vds, i_d, start["vt"])

    def parameters(searched: Array) -> dict[str, float]:
        found = {"lam": 0.0, "alpha": ALWAYS_SATURATED, **named(free, searched)}
        return found | {"k": float(np.exp(found["k"]))}

    def residuals(searched: Array) -> Array:
        current = drain_current(vgs, vds, **parameters(searched))
        return np.append((current - i_d) / scale, np.sqrt(count) * slopes.residuals(current))

    first = [start["vt"], start["m"], np.log(start["k"]), start.values.get("lam") or 0, start.values.get("alpha") or 1]
    fit = refine(residuals, first[: len(free)], [LIMITS[name] for name in free])
    if not np.isfinite(fit.cost):
        raise KitError("the global fit did not converge")
    best = parameters(fit.x)

    values = {name: best[name] if name in free else None for name in NAMES}
    jacobian = fit.jac / [best["k"] if name == "k" else 1 for name in free]  # the search was for ln K
    of_points, of_slopes = np.split(fit.fun, [count])
    noise = np.append(noise_of_each_point(of_points), np.sqrt(count) * slopes.per_slope * slopes.noise)
    scatter = np.append(of_points, np.sqrt(count) * slopes.scatter(of_slopes / np.sqrt(count)))
    errors = standard_errors(free, covariance_of_uneven_noise(jacobian, noise, by_leverage=False))
    wide_errors = standard_errors(free, covariance_of_uneven_noise(jacobian, scatter, by_leverage=not len(of_slopes)))
    doubts = () if fit.success else ("The global fit stopped before it converged.",)
    model = partial(drain_current, **best)
    return Result("global", values, errors, len(i_d), n_type_model=model, doubts=doubts, wide_errors=wide_errors)
