"""Notebook 02: gm and ID/gm, analytic and numeric."""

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


SQUARE_LAW = "It assumes a square law. The exponent is `m`, which is not 2 for a TFT."
NO_VT = "VGS stands where the overdrive VGS − Vt belongs, or Vt has the wrong sign."

EXERCISES = [
    Exercise(
        "gm_model",
        lambda trial: {"vgs": _above_threshold(trial), **known(trial, "k", "vt", "m")},
        methods=[gm_model],
        floor=(0.0, 1e-3),
        allowed=("saturation_current",),
        trial=part_1_trial,
        slips=[
            turns_into("factor", "The factor that the power rule brings down is missing.", lambda y, a: y / a["m"]),
            acts_like(
                "exponent",
                "The exponent is wrong. What does differentiating do to a power?",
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
                "The exponent needs brackets: `x ** m - 1` subtracts 1 from the whole power.",
                lambda vgs, k, vt, m: m * k * (vgs - vt) ** m - 1,
                lambda vgs, k, vt, m: m * k * ((vgs - vt) ** m - 1),
            ),
            turns_into("no-k", "K is missing: a constant factor survives differentiation.", lambda y, a: y / a["k"]),
        ],
        hints=(
            "gm is dID/dVGS. K, Vt and m are constants.",
            "With u = VGS − Vt, du/dVGS = 1, so you need only the power rule. In Python a power is `**`.",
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
            turns_into("inverted", "This is gm/ID. The ratio should be a voltage: turn it over.", lambda y, a: 1 / y),
            turns_into(
                "factor",
                "The shape is right, but not the factor with m. Write ID over gm and cancel.",
                lambda y, a: y * a["m"] ** 2,
                lambda y, a: y * a["m"],
                lambda y, a: y * a["m"] / (a["m"] - 1),
            ),
            acts_like("square-law", SQUARE_LAW, lambda vgs, vt, m: (vgs - vt) / 2),
            acts_like("overdrive", NO_VT, lambda vgs, vt, m: vgs / m, lambda vgs, vt, m: (vgs + vt) / m),
            acts_like(
                "brackets",
                "Only part of VGS − Vt is divided: mind the brackets.",
                lambda vgs, vt, m: vgs - vt / m,
                lambda vgs, vt, m: vgs / m - vt,
            ),
        ],
        hints=(
            "Divide the expression for ID by your expression for gm. K cancels.",
            "u^m divided by u^(m−1) is u. One constant is left over.",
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
                "The change in current is not divided by the real change in voltage. The step differs between devices.",
                lambda vgs, i_d: (vgs, np.gradient(i_d)),
                lambda vgs, i_d: (vgs, np.gradient(i_d, 0.1)),
                lambda vgs, i_d: (vgs, np.gradient(i_d) * np.gradient(vgs)),
            ),
            turns_into(
                "two-steps",
                "gm is off by a factor of 2. A centred difference spans two steps, a one-sided difference one.",
                lambda y, a: y / 2,
                lambda y, a: y * 2,
            ),
            turns_into(
                "sign",
                "gm has the wrong sign: subtract the currents and the voltages in the same order.",
                lambda y, a: -y,
            ),
            acts_like(
                "inverted",
                "This is ΔV/ΔI, a resistance. gm is ΔI/ΔV.",
                lambda vgs, i_d: (vgs, 1 / np.gradient(i_d, vgs)),
            ),
            acts_like(
                "ratio",
                "This is ID/VGS. gm is the slope between neighbouring points.",
                lambda vgs, i_d: (vgs, i_d / vgs),
            ),
            acts_like(
                "other-quantity",
                "This is ID/gm or gm/ID. Return gm itself; the ratio comes later.",
                lambda vgs, i_d: (vgs, np.gradient(i_d, vgs) / i_d),
                lambda vgs, i_d: (vgs, i_d / np.gradient(i_d, vgs)),
            ),
        ],
        hints=(
            "A slope is a difference in current over a difference in voltage. Which voltage does each slope belong to?",
            "`np.diff` gives one value fewer than it gets. `np.gradient(y, x)` gives one for each point.",
        ),
    ),
]
