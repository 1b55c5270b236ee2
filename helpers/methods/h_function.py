"""The integral method of Rodriguez-Davila and others (2019), as Fino's paper gives it.

    H = (∫ ID dVGS)/ID = (VGS − Vt)/(m + 1) + Rs ID (m − 1)/(2(m + 1))

H is linear in VGS and ID, so one regression gives m, Vt and Rs. The paper regresses the derivatives of
the same equation, which has the same answer on clean data and brings the noise back.
"""

from numpy.typing import ArrayLike

from ..errors import KitError
from ..model import saturation_current
from ..result import Result
from .contacts import NAMES, model_with_rs, rs_is_lost_in_its_error
from .numerics import above_i_min, as_curve, integral_function, named, propagate, regress, standard_errors


def fit_h_function(vgs: ArrayLike, i_d: ArrayLike, i_min: float) -> Result:
    """K (A/V^m), Vt (V), m and Rs (Ω) from a saturated transfer curve that starts below threshold."""
    vgs, i_d = as_curve(vgs, i_d)
    window = above_i_min(i_d, i_min)
    h, doubts = integral_function(vgs, i_d, window)
    vgs, i_d = vgs[window], i_d[window]

    plane, spread = regress([vgs, i_d, 1.0], h)  # H = per_volt·VGS + per_ampere·ID + constant
    per_volt = plane[0]
    if not 0.02 < per_volt < 0.49:
        cause = doubts[0] if doubts else "Is the curve saturated, and Imin above the noise?"
        raise KitError(f"H gives no m above 1. {cause}")

    def parameters(per_volt: float, per_ampere: float, constant: float) -> list[float]:
        m = 1 / per_volt - 1
        vt = -constant / per_volt
        rs = 2 * per_ampere * (m + 1) / (m - 1)
        shape = saturation_current(vgs - rs * i_d, 1.0, vt, m)
        k = i_d.sum() / max(shape.sum(), 1e-300)
        return [k, vt, m, rs]

    numbers, spread = propagate(parameters, plane, spread)
    values, errors = named(NAMES, numbers), standard_errors(NAMES, spread)
    doubts += rs_is_lost_in_its_error(values["rs"], errors["rs"], i_d.max())
    if values["rs"] < 0:
        doubts += ("Rs came out negative, which no resistor is; the fit error is that of Rs = 0.",)
    model = model_with_rs(**values)
    return Result("h-function", values, errors, len(vgs), i_min=i_min, n_type_model=model, doubts=doubts)
