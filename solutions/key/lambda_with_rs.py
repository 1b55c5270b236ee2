"""Notebook 09: the channel's own λ, behind the contacts."""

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
                "This is still close to Part 1's λ. Correcting VDS does little: Rs ID also lowers the gate "
                "drive, and that must be divided out.",
                lambda **a: fit_lambda(a["vds"], a["i_d"], a["vds_min"]),
                lambda **a: _changed(a, rs=0.0, rd=a["rs"] + a["rd"]),
            ),
            acts_like(
                "drop-sign",
                "The drops are added. The channel sees less than the terminals do: subtract them.",
                lambda **a: _changed(a, rs=-a["rs"], rd=-a["rd"]),
            ),
            acts_like(
                "drain-voltage",
                "The channel's drain voltage is wrong. It is VDS less the drop across both contacts.",
                lambda **a: _changed(a, rd=-a["rs"]),
                lambda **a: _changed(a, rd=0.0),
                lambda **a: _changed(a, rd=a["rd"] - a["rs"]),
                lambda **a: _changed(a, rd=-2 * a["rs"] - a["rd"]),
            ),
            acts_like(
                "rd-in-gate",
                "Rd is taken from the gate drive too. Only the source resistance lies between gate and source.",
                lambda **a: _changed(a, rs=a["rs"] + a["rd"], rd=0.0),
            ),
            acts_like("bare-slope", "This is the bare slope. λ is slope over intercept.", lambda **a: _line(**a)[0]),
            acts_like(
                "through-knee",
                "The line runs through the knee. Fit only the points from `vds_min` upward.",
                lambda **a: _changed(a, vds_min=-1.0),
            ),
            turns_into("inverted", "This is 1/λ. Check the order of slope and intercept.", lambda y, a: 1 / y),
        ],
        hints=(
            "For each saturated point, work out the gate and drain voltages that the channel itself sees.",
            "Divide ID by (VGS − Rs ID − Vt)^m. What is left is a line in the channel's drain voltage, as in "
            "notebook 4.",
        ),
    )
]
