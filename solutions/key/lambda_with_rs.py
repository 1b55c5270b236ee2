"""Notebook 09: the channel's own λ, behind the contacts.

The valid methods are a line with or without the first point, and the chord.
"""

from typing import Any

import numpy as np

from helpers.contacts import fit_lambda_with_rs
from helpers.implicit import fit_implicit
from helpers.model import Array
from helpers.stepwise import fit_lambda
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks.exercise import Arguments, Exercise, Trial

from .common import LENGTH_ERRORS, LENGTHS, known
from .trials import contact_trial


def _arguments(trial: Trial) -> Arguments:
    if trial.from_course:
        _, vt, m, rs = fit_implicit(trial.tft.transfer.vgs, trial.tft.transfer.i_d)
        given = {"vt": vt, "m": m, "rs": rs, "rd": rs}
    else:
        given = known(trial, "vt", "m", "rs", "rd")
    output = trial.output
    return {"vds": output.vds, "i_d": output.i_d, "vgs": output.bias, **given, "vds_min": trial.tft.vds_min}


def _line(vds: Array, i_d: Array, vgs: float, vt: float, m: float, rs: float, rd: float, vds_min: float) -> Array:
    kept = vds > vds_min
    return np.polyfit((vds - (rs + rd) * i_d)[kept], (i_d / (vgs - rs * i_d - vt) ** m)[kept], 1)


def _chord(**a: Any) -> float:
    ends = np.flatnonzero(a["vds"] >= a["vds_min"])[[0, -1]]
    return float(np.divide(*_line(**{**a, "vds": a["vds"][ends], "i_d": a["i_d"][ends], "vds_min": -np.inf})))


def _changed(a: Arguments, **changes: Any) -> Any:
    return fit_lambda_with_rs(**{**a, **changes})


EXERCISES = [
    Exercise(
        "fit_lambda_rs",
        _arguments,
        methods=[fit_lambda_with_rs, lambda **a: np.divide(*_line(**a)), _chord],
        returns=("lam",),
        floor=(2e-5, 0.02),
        allowed=("saturation_current", "fit_lambda"),
        trial=contact_trial,
        errors={LENGTH_ERRORS: LENGTHS},
        slips=[
            acts_like(
                "no-source-drop",
                "This is still close to the λ of Part 1. Correcting VDS changes little. The drop Rs ID also lowers "
                "the gate voltage, so divide ID by (VGS − Rs ID − Vt)^m before you fit.",
                lambda **a: fit_lambda(a["vds"], a["i_d"], a["vds_min"]),
                lambda **a: _changed(a, rs=0.0, rd=a["rs"] + a["rd"]),
            ),
            acts_like(
                "drop-sign",
                "The voltage drops across the contacts are added. Subtract them, because the channel gets less than"
                " the applied voltages.",
                lambda **a: _changed(a, rs=-a["rs"], rd=-a["rd"]),
            ),
            acts_like(
                "drain-voltage",
                "The channel's drain voltage is wrong. It is VDS minus the drop across both contacts, (Rs + Rd) ID.",
                lambda **a: _changed(a, rd=-a["rs"]),
                lambda **a: _changed(a, rd=0.0),
                lambda **a: _changed(a, rd=a["rd"] - a["rs"]),
                lambda **a: _changed(a, rd=-2 * a["rs"] - a["rd"]),
            ),
            acts_like(
                "rd-in-gate",
                "The drop across Rd is subtracted from the gate voltage too. Only the drop across Rs lowers the "
                "gate voltage.",
                lambda **a: _changed(a, rs=a["rs"] + a["rd"], rd=0.0),
            ),
            acts_like(
                "bare-slope",
                "This is only the slope of the line. Divide it by the intercept to get λ.",
                lambda **a: _line(**a)[0],
            ),
            acts_like(
                "through-knee",
                "The fit includes points below the knee. Fit only the points from `vds_min` upwards.",
                lambda **a: _changed(a, vds_min=-1.0),
            ),
            turns_into("inverted", "This is 1/λ. Check the order of slope and intercept.", lambda y, a: 1 / y),
        ],
        hints=(
            "For each saturated point, calculate the inner voltages: VGS − Rs ID and VDS − (Rs + Rd) ID.",
            "Divide ID by (VGS − Rs ID − Vt)^m. Fit a line to the result against the inner drain voltage. λ is "
            "the slope divided by the intercept, as in notebook 4.",
        ),
    )
]
