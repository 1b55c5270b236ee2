"""Notebook 02: gm and ID/gm, analytic and numeric.

A numeric gm may come from any of `DERIVATIVES`. They are compared as means over three bands of the curve.
"""

import numpy as np

from helpers.model import Array, gm_model, id_over_gm_model
from tftkit.authoring.slips import acts_like, turns_into
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Backdrop, Exercise, Trial

from .common import DERIVATIVES, LENGTH_ERRORS, LENGTHS, centred, known, transfer_arguments
from .trials import part_1_trial


def _above_threshold(trial: Trial) -> Array:
    vgs = trial.tft.transfer.vgs
    return vgs[vgs > trial.known["vt"] + 0.05]


def _backdrop(arguments: Arguments, right: Array) -> Backdrop:
    centres = np.array([band.mean() for band in forms.bands(arguments)])
    return Backdrop(*centred(*arguments.values()), ("vgs", "gm"), data_name="slope of the data", curve_x=centres)


SQUARE_LAW = "Your result fits a square law, with the exponent 2. Use the argument `m` as the exponent."
NO_VT = "Your formula needs the overdrive, VGS − Vt. The result fits VGS alone, or VGS + Vt."

EXERCISES = [
    Exercise(
        "gm_model",
        lambda trial: {"vgs": _above_threshold(trial), **known(trial, "k", "vt", "m")},
        methods=[gm_model],
        floor=(0.0, 1e-3),
        allowed=("saturation_current",),
        trial=part_1_trial,
        slips=[
            turns_into(
                "factor",
                "The factor m is missing. The derivative of u^m is m times a power of u.",
                lambda y, a: y / a["m"],
            ),
            acts_like(
                "exponent",
                "The exponent is wrong. When you differentiate a power, its exponent goes down by 1.",
                lambda vgs, k, vt, m: m * k * (vgs - vt) ** m,
                lambda vgs, k, vt, m: m * k * (vgs - vt) ** (m + 1),
                lambda vgs, k, vt, m: k * (vgs - vt) ** m,
            ),
            acts_like(
                "square-law",
                SQUARE_LAW,
                lambda vgs, k, vt, m: 2 * k * (vgs - vt),
                lambda vgs, k, vt, m: m * k * (vgs - vt),
                lambda vgs, k, vt, m: 2 * k * (vgs - vt) ** (m - 1),
            ),
            acts_like(
                "overdrive",
                NO_VT,
                lambda vgs, k, vt, m: m * k * vgs ** (m - 1),
                lambda vgs, k, vt, m: m * k * (vgs + vt) ** (m - 1),
            ),
            acts_like(
                "brackets",
                "The exponent needs brackets. `x ** m - 1` first works out the power, and then subtracts 1.",
                lambda vgs, k, vt, m: m * k * (vgs - vt) ** m - 1,
                lambda vgs, k, vt, m: m * k * ((vgs - vt) ** m - 1),
            ),
            acts_like(
                "integral",
                "Your result is the integral of the current. gm is its derivative, so the exponent goes down by 1.",
                lambda vgs, k, vt, m: k * (vgs - vt) ** (m + 1) / (m + 1),
            ),
            turns_into(
                "no-k", "K is missing. A constant factor stays when you differentiate.", lambda y, a: y / a["k"]
            ),
        ],
        hints=(
            "gm is the derivative dID/dVGS. K, Vt and m are constants.",
            "Write u = VGS − Vt. Then du/dVGS = 1, so you only need to differentiate K u^m with respect to u. In "
            "Python, a power is written `**`.",
        ),
    ),
    Exercise(
        "id_over_gm_model",
        lambda trial: {"vgs": _above_threshold(trial), **known(trial, "vt", "m")},
        methods=[id_over_gm_model],
        floor=(0.0, 1e-3),
        allowed=("saturation_current", "gm_model"),
        trial=part_1_trial,
        slips=[
            turns_into(
                "inverted", "Your result is gm/ID. The task asks for ID/gm, which is a voltage.", lambda y, a: 1 / y
            ),
            turns_into(
                "factor",
                "Your result is proportional to VGS − Vt, as it should be, but the factor with m is wrong. Write ID "
                "divided by gm on paper, and cancel what you can.",
                lambda y, a: y * a["m"] ** 2,
                lambda y, a: y * a["m"],
                lambda y, a: y * a["m"] / (a["m"] - 1),
            ),
            acts_like("square-law", SQUARE_LAW, lambda vgs, vt, m: (vgs - vt) / 2),
            acts_like("overdrive", NO_VT, lambda vgs, vt, m: vgs / m, lambda vgs, vt, m: (vgs + vt) / m),
            acts_like(
                "brackets",
                "Only one part of VGS − Vt is divided by m. Put brackets round the difference.",
                lambda vgs, vt, m: vgs - vt / m,
                lambda vgs, vt, m: vgs / m - vt,
            ),
        ],
        hints=(
            "Divide the expression for ID by your expression for gm. K cancels.",
            "u^m divided by u^(m−1) is u. After that, only one constant remains.",
        ),
    ),
    Exercise(
        "transconductance",
        transfer_arguments,
        methods=[lambda vgs, i_d, scheme=scheme: scheme(vgs, i_d) for scheme in DERIVATIVES],
        floor=(0.0, 0.01),
        reader=forms.read_slopes,
        errors={LENGTH_ERRORS: LENGTHS},
        backdrop=_backdrop,
        trial=part_1_trial,
        slips=[
            acts_like(
                "step",
                "The change in current is not divided by the real change in voltage. Take the voltage step from "
                "`vgs`, because it differs between devices.",
                lambda vgs, i_d: (vgs, np.gradient(i_d)),
                lambda vgs, i_d: (vgs, np.gradient(i_d, 0.1)),
                lambda vgs, i_d: (vgs, np.gradient(i_d) * np.gradient(vgs)),
            ),
            turns_into(
                "two-steps",
                "gm is wrong by a factor of 2. A centred difference covers two voltage steps, and a one-sided "
                "difference covers one.",
                lambda y, a: y / 2,
                lambda y, a: y * 2,
            ),
            turns_into(
                "sign",
                "gm has the wrong sign. Subtract the currents and the voltages in the same order.",
                lambda y, a: -y,
            ),
            acts_like(
                "inverted",
                "Your result is ΔV/ΔI, which is a resistance. gm is ΔI/ΔV. In `np.gradient(y, x)`, the current comes "
                "first.",
                lambda vgs, i_d: (vgs, 1 / np.gradient(i_d, vgs)),
            ),
            acts_like(
                "logarithm",
                "Your result is the slope of a logarithm or a root of ID. gm is the slope of ID itself.",
                lambda vgs, i_d: (vgs, np.gradient(np.log10(np.abs(i_d)), vgs)),
                lambda vgs, i_d: (vgs, np.gradient(np.sqrt(np.abs(i_d)), vgs)),
            ),
            acts_like(
                "one-slope",
                "Your result is one slope for the whole curve. gm changes with VGS, so find a slope at each point.",
                lambda vgs, i_d: (vgs, np.full_like(vgs, np.polyfit(vgs, i_d, 1)[0])),
                lambda vgs, i_d: (vgs, np.full_like(vgs, np.ptp(i_d) / np.ptp(vgs))),
            ),
            acts_like(
                "ratio",
                "Your result is ID/VGS. gm is the slope between neighbouring points.",
                lambda vgs, i_d: (vgs, i_d / vgs),
            ),
            acts_like(
                "other-quantity",
                "Your result is ID/gm or gm/ID. Return gm itself. The ratio comes later.",
                lambda vgs, i_d: (vgs, np.gradient(i_d, vgs) / i_d),
                lambda vgs, i_d: (vgs, i_d / np.gradient(i_d, vgs)),
            ),
        ],
        hints=(
            "A slope is a difference in current divided by a difference in voltage. Decide which voltage each "
            "slope belongs to.",
            "`np.diff` returns one value fewer than it is given. `np.gradient(y, x)` returns one slope for each point.",
        ),
    ),
]
