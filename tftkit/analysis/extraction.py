"""`extract`: give a method the curves that it needs from a device, and judge its result.

To add a method, write a module in ``methods/`` with a function ``by_name(chosen, i_min)``, and list that function in
`METHODS`. docs/models-and-methods.md has a whole example.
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
    """Fit one of `METHODS` to a device. ``i_min`` (A) is chosen from the data unless given.

    The methods for Rs take ``rd`` (Ω) for λ, "two-step" takes ``bounds``, "umem" takes ``mu0`` (m²/Vs), and
    "all-region" takes ``contacts=True``.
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
