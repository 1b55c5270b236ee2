"""UMEM and the all-region model, run on a device. Both fit every point of every curve."""

from dataclasses import replace

from helpers.result import Result
from tftkit.analysis.curves.selection import Selection

from .all_region import fit_all_region
from .part_1_extraction import warnings_for_all_curves
from .rs_doubts import doubts_about_rs
from .rs_film import measured_lambda
from .umem import BAND_MOBILITY, fit_umem


def by_umem(chosen: Selection, i_min: float | None, mu0: float = BAND_MOBILITY) -> Result:
    """A selection's own Imin cuts the saturated curve in step 4. Any other Imin cuts the linear curve."""
    result = fit_umem(chosen, None if i_min == chosen.given_i_min else i_min, mu0)
    return replace(result, warnings=warnings_for_all_curves(chosen) + result.warnings)


def by_all_region(chosen: Selection, i_min: float | None, contacts: bool = False) -> Result:
    result = fit_all_region(chosen.device.sweeps, contacts)
    warnings = warnings_for_all_curves(chosen) + result.warnings
    if i_min is not None:
        warnings += ("This method fits every point, so the Imin that was given is not used.",)
    doubts = result.doubts
    if contacts:  # the film alone can imitate contacts here too
        doubts += doubts_about_rs(chosen.device, chosen.transfer, measured_lambda(chosen))
    return replace(result, warnings=warnings, doubts=doubts)
