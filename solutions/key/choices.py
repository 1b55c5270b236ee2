"""Notebook 07: the two choices that an automatic extraction makes, which are Imin and the saturated points."""

from functools import partial

import numpy as np

from helpers.model import Array
from tftkit.authoring.slips import acts_like, lies_in, where
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Case, Exercise, Region, Trial

from .whole_extraction import bench_trial

LOWEST_SHARE, HIGHEST_SHARE = 0.0045, 0.105  # of the largest current: a little beyond the lesson's 0.5 to 10 %
MIDDLE_SHARE = (LOWEST_SHARE + HIGHEST_SHARE) / 2
MARGINS = (1.3, 1.0, 1.1, 1.2, 1.25, 1.4, 1.5, 2.0)  # values that a student may assume for α


def _shares(low: float, high: float, case: Case) -> list[Region]:
    largest = case.arguments["i_d"].max()
    return [where(case, i_min=(low * largest, high * largest))]


def _saturation_arguments(trial: Trial) -> Arguments:
    """VDS is so low that every curve leaves saturation on its way up."""
    vgs, vt = trial.tft.transfer.vgs, trial.known["vt"]
    return {"vgs": vgs, "vds": round(0.6 * float(vgs[-1] - vt), 2), "vt": vt}


def _saturated(vgs: Array, vds: float, vt: float, margin: float = 1.0) -> np.ndarray:
    return margin * (vgs - vt) <= vds


EXERCISES = [
    Exercise(
        "choose_i_min",
        lambda trial: {"i_d": trial.tft.transfer.i_d},
        methods=[lambda i_d: MIDDLE_SHARE * i_d.max()],
        returns=("i_min",),
        reader=forms.read_i_min,
        floor=(0.0, HIGHEST_SHARE / MIDDLE_SHARE - 1),
        trial=bench_trial,
        uses_course_devices=False,
        slips=[
            lies_in(
                "too-high",
                "This Imin leaves too little of the curve to fit. Stay at or below 10 % of the largest current.",
                partial(_shares, HIGHEST_SHARE, 0.99),
            ),
            lies_in(
                "nothing-left",
                "This Imin leaves no points to fit. Take a small share (2 % is 0.02) of the largest current itself, "
                "not of its index or of a voltage.",
                partial(_shares, 0.99, np.inf),
            ),
        ],
        hints=(
            "No fixed current suits every device. Work Imin out from the currents in `i_d`.",
            "`i_d.max()` is the largest current. Return a few per cent of it, in amperes.",
        ),
    ),
    Exercise(
        "saturated_points",
        _saturation_arguments,
        methods=[
            *(partial(_saturated, margin=margin) for margin in MARGINS),
            lambda vgs, vds, vt: vgs - vt < vds - 1,  # a margin of one volt
            lambda vgs, vds, vt: _saturated(vgs, vds, vt) & (vgs > vt + 0.2 * vds),  # Imin drops the rest anyway
        ],
        floor=(1e-6, 0.0),
        reader=forms.read_mask,
        trial=bench_trial,
        uses_course_devices=False,
        slips=[
            acts_like(
                "reversed",
                "The comparison is the wrong way round. A point is saturated when its overdrive is small beside VDS.",
                lambda **a: ~_saturated(**a),
            ),
            acts_like(
                "no-vt",
                "This compares VGS itself with VDS. The knee depends on the overdrive, VGS − Vt.",
                *(lambda vgs, vds, vt, margin=margin: _saturated(vgs, vds, 0.0, margin) for margin in MARGINS),
            ),
            acts_like(
                "margin-reversed",
                "This keeps points whose overdrive is larger than VDS, and they may not be saturated. "
                "A safety margin must keep fewer points than VGS − Vt ≤ VDS does.",
                *(partial(_saturated, margin=1 / margin) for margin in MARGINS if margin > 1),
            ),
            acts_like(
                "only-on",
                "This finds the points where the transistor is on. To find the saturated ones, compare with VDS.",
                lambda vgs, vds, vt: vgs > vt,
            ),
        ],
        hints=(
            "A point is saturated while α (VGS − Vt) ≤ VDS. You do not know α yet, so assume a high value such as 1.3.",
            "Comparing an array with a number gives a mask: one True or False for each point. Return the mask itself, "
            "not the voltages or their indices.",
        ),
    ),
]
