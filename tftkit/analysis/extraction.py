"""`extract`: give a method the curves that it needs from a device, and judge its result.

To add a method, write a module in ``methods/`` with a function ``by_name(chosen, i_min)``, and list that function in
`METHODS`. docs/contributors/recipes.md has a whole example.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.errors import KitError
from helpers.result import Result
from tftkit.analysis.curves.selection import Selection, as_selection
from tftkit.analysis.curves.sources import DeviceOrFiles
from tftkit.analysis.methods.all_curves_extraction import by_all_region, by_umem
from tftkit.analysis.methods.part_1_extraction import by_global, by_stepwise, warnings_for_all_curves
from tftkit.analysis.methods.rs_extraction import by_h_function, by_implicit, by_two_step

from .slopes import doubts_about_slopes
from .verdict import judged

# A method takes a Selection, the Imin that was asked for (or None) and its own options. It returns an n-type Result.
METHODS: dict[str, Callable[..., Result]] = {
    "stepwise": by_stepwise,
    "global": by_global,
    "two-step": by_two_step,
    "h-function": by_h_function,
    "implicit": by_implicit,
    "umem": by_umem,
    "all-region": by_all_region,
}


def extract(
    device: Selection | DeviceOrFiles, method: str = "stepwise", i_min: float | None = None, **options: Any
) -> Result:
    """Fit a transistor model to a device, and judge the fit.

    The curves are cleaned and chosen by `select`. A p-type device is fitted as its mirror image, and the result has
    the real signs. docs/researchers/methods.md gives each method's equations.

    Parameters
    ----------
    device : Device, Selection, or a path or list of paths
        The device, or the file, files or folder that hold its measurements.
    method : str
        One of `METHODS`: "stepwise", "global", "two-step", "h-function", "implicit", "umem" or "all-region".
    i_min : float, optional
        Points with a current below this (A) are left out. The default is the Imin that was given to the
        Selection, if any. Otherwise the method chooses one from the data. "umem" uses it only for its starting
        values, and "all-region" uses none.
    **options
        ``rd`` (Ω) is the drain resistance that the three methods for Rs use for λ. ``bounds`` replaces the limits
        of "two-step". ``mu0`` (m²/Vs) is the band mobility of "umem". ``contacts=True`` makes "all-region" fit Rs.

    Returns
    -------
    Result
        The parameters in SI units, with their standard errors, the verdict and the warnings.

    Examples
    --------
    >>> import tftkit
    >>> device = tftkit.simulate_device(tftkit.Transistor(vt=1.0, m=2.2, k=1e-6, lam=0.01, alpha=0.8))
    >>> fit = tftkit.extract(device)
    >>> round(fit["vt"], 1), round(fit["m"], 1), fit.verdict
    (1.0, 2.2, 'sound')
    """
    if method not in METHODS:
        raise KitError(f"unknown method '{method}'; choose from {', '.join(METHODS)}")
    if unknown := options.keys() - inspect.signature(METHODS[method]).parameters.keys():
        raise KitError(f"the {method} method takes no {', '.join(sorted(unknown))}")
    chosen = as_selection(device)
    if i_min is None:
        i_min = chosen.given_i_min
    try:
        with np.errstate(all="ignore"):
            result = METHODS[method](chosen, i_min, **options)
            result = judged(_completed(result, chosen), chosen)
            result = replace(result, doubts=result.doubts + doubts_about_slopes(result))
    except KitError:
        raise
    except (ValueError, ArithmeticError) as error:  # from NumPy or SciPy, on curves that are no transistor's
        raise KitError(f"the {method} method cannot fit these curves ({error})") from error
    return result if chosen.polarity == "n" else result.for_p_type()


def _completed(result: Result, chosen: Selection) -> Result:
    """Supply what a method may leave out: the curve that its model describes, and the warnings about the device."""
    if "vt" not in result.values:
        raise KitError(f"the {result.method} method returns no 'vt', which the verdict needs from every method")
    if result.n_type_model and not result.curves:
        result = replace(result, curves=(chosen.transfer,))
    if not set(result.warnings).issuperset(warnings_for_all_curves(chosen)):
        result = replace(result, warnings=chosen.warnings + result.warnings)
    return result
