"""K, Vt, m and Rs together, from the implicit model turned round.

    VGS = Vt + Rs ID + (ID/K)^(1/m)

For a fixed m this is linear in Vt, Rs and K^(−1/m), so the fit is a search over m alone and needs
no starting values or bounds. Many windows are fitted at once, to see where the tail stops mattering.
"""

import numpy as np
from numpy.typing import ArrayLike

from .contacts import NAMES, UNDETERMINED, model_with_rs, rs_is_lost_in_its_error
from .errors import KitError
from .implicit_regression import EXPONENT_RANGE, WindowFits, fit_windows
from .model import Array
from .numerics import above_i_min, as_curve, named, standard_errors
from .result import Result
from .uncertainty import correlations, spread_of_implicit

FEWEST_POINTS = 7
CUT_OFFS = np.geomspace(0.002, 0.3, 16)  # the windows tried, as shares of the largest current
AGREEMENT = 3.0  # standard errors within which two windows count as agreeing
MARGIN = 3  # windows further up: a bias too small to detect can still outweigh the standard error


def fit_implicit(vgs: ArrayLike, i_d: ArrayLike, i_min: float | None = None) -> Result:
    """K (A/V^m), Vt (V), m and Rs (Ω) from a saturated transfer curve, with errors and correlations.

    Without ``i_min`` (A) the window is chosen from the data. K holds the curve's (1 + λ VDS).
    """
    vgs, i_d = as_curve(vgs, i_d)
    top = float(i_d.max())
    cut_offs = max(top, 0.0) * CUT_OFFS if i_min is None else np.array([i_min])
    widest = above_i_min(i_d, cut_offs[0], FEWEST_POINTS)
    vgs, i_d = vgs[widest], i_d[widest]
    cut_offs, windows = _distinct_windows(i_d, cut_offs)

    # Fit VGS = vt + drop·i + height·i^exponent, where i = ID/top, in every window, and choose one.
    try:
        with np.errstate(all="ignore"):
            fits = fit_windows(vgs, i_d / top, windows)
            chosen, steady = _choose_window(fits)
            vt, drop, height, exponent = fits.values[chosen]
            if drop < 0:  # the nearest physical answer, with the errors of the free fit
                vt, drop, height, exponent = fit_windows(vgs, i_d / top, windows[[chosen]], with_rs=False).values[0]
    except np.linalg.LinAlgError:
        raise KitError("the current hardly changes above Imin, so there is nothing to fit") from None
    if not (height > 0 and EXPONENT_RANGE[0] < exponent < EXPONENT_RANGE[1]):
        raise KitError("the curve above Imin is no power law with 1 < m < 12; is it saturated and above threshold?")

    m = 1 / exponent
    k = top / height**m
    rs = drop / top

    spread = spread_of_implicit(fits.spread(chosen), k, m, height, top)
    values, errors = named(NAMES, [k, vt, m, rs]), standard_errors(NAMES, spread)
    doubts = rs_is_lost_in_its_error(rs, errors["rs"], top)
    if not doubts and (not steady or _is_systematic(fits.residuals[chosen][windows[chosen]], fits.noise[chosen])):
        doubts = (f"{UNDETERMINED}: the model leaves a pattern in its residuals, so Rs depends on the window.",)
    return Result(
        "implicit",
        values,
        errors,
        int(windows[chosen].sum()),
        doubts=doubts,
        i_min=float(cut_offs[chosen]),
        correlations=correlations(NAMES, spread),
        n_type_model=model_with_rs(**values),
    )


def _distinct_windows(i_d: Array, cut_offs: Array) -> tuple[Array, np.ndarray]:
    """The cut-offs that leave enough points and differ in them, and for each a row that is true at those points."""
    lowest_ahead = np.minimum.accumulate(i_d[::-1])[::-1]
    windows = lowest_ahead > cut_offs[:, None]
    sizes = windows.sum(axis=1)
    useful = (np.diff(sizes, prepend=0) != 0) & (sizes >= FEWEST_POINTS)
    return cut_offs[useful], windows[useful]


def _choose_window(fits: WindowFits) -> tuple[int, bool]:
    """The widest window whose Rs no narrower one contradicts, then a margin further from the tail.

    Also whether Rs is steady. If it never is, the choice is a fairly narrow window.
    """
    count = len(fits.values)
    if count <= 2:
        return 0, True
    drop, variance = fits.values[:, 1], np.abs(fits.covariance[:, 1, 1])
    noise = max(np.median(fits.noise[-6:]), 1e-7)
    # Nested windows share their points, so the variance of a difference is the difference of the variances.
    allowed = AGREEMENT * noise * np.sqrt(np.abs(variance[None, :] - variance[:, None]))
    contradicted = np.triu(np.abs(drop[None, :] - drop[:, None]) > allowed, 1).any(axis=1)
    steady = np.flatnonzero(~contradicted[:-2])
    if not len(steady):
        return count * 2 // 3, False
    return min(int(steady[0]) + MARGIN, count - 1), True


def _is_systematic(residuals: Array, noise: float) -> bool:
    """Whether neighbouring residuals are alike far beyond chance."""
    likeness = residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-300)
    return bool(noise > 1e-5 and likeness > 3.2 / np.sqrt(len(residuals)))
