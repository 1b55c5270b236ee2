"""`extract`: give a method the curves that it needs from a `Device`, and judge its result."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.device import Device
from helpers.errors import KitError
from helpers.result import Result
from tftkit.analysis.curves.selection import Selection, select
from tftkit.analysis.methods.all_region import fit_all_region
from tftkit.analysis.methods.part_1_extraction import by_global, by_stepwise, warnings_for_all_curves
from tftkit.analysis.methods.rs_extraction import by_h_function, by_implicit, by_two_step
from tftkit.analysis.methods.umem import BAND_MOBILITY, fit_umem

from .verdict import judged


def _umem(chosen: Selection, i_min: float | None, mu0: float = BAND_MOBILITY) -> Result:
    result = fit_umem(chosen, i_min, mu0)
    return replace(result, warnings=warnings_for_all_curves(chosen) + result.warnings)


def _all_region(chosen: Selection, i_min: float | None, contacts: bool = False) -> Result:
    result = fit_all_region(chosen.device.sweeps, contacts)
    unused = ("This method fits every point, so the Imin that was given is not used.",) * (i_min is not None)
    return replace(result, warnings=warnings_for_all_curves(chosen) + result.warnings + unused)


METHODS: dict[str, Callable[..., Result]] = {
    "stepwise": by_stepwise,
    "global": by_global,
    "two-step": by_two_step,
    "h-function": by_h_function,
    "implicit": by_implicit,
    "umem": _umem,
    "all-region": _all_region,
}


def extract(device: Device | Selection, method: str = "stepwise", i_min: float | None = None, **options: Any) -> Result:
    """Fit one of `METHODS` to a device. ``i_min`` (A) is chosen from the data unless given.

    The methods for Rs take ``rd`` (Ω) for λ, "two-step" takes ``bounds``, "umem" takes ``mu0`` (m²/Vs), and
    "all-region" takes ``contacts=True``.
    """
    if method not in METHODS:
        raise KitError(f"unknown method '{method}'; choose from {', '.join(METHODS)}")
    if unknown := options.keys() - inspect.signature(METHODS[method]).parameters.keys():
        raise KitError(f"the {method} method takes no {', '.join(sorted(unknown))}")
    chosen = device if isinstance(device, Selection) else select(device)
    try:
        with np.errstate(all="ignore"):
            result = judged(METHODS[method](chosen, i_min, **options), chosen)
    except KitError:
        raise
    except (ValueError, ArithmeticError) as error:  # from NumPy or SciPy, on curves that are no transistor's
        raise KitError(f"the {method} method cannot fit these curves ({error})") from error
    return result if chosen.polarity == "n" else result.for_p_type()
