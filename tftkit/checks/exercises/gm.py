"""Notebook 02: gm and ID/gm, analytic and numeric."""

from typing import Any

import numpy as np

from helpers.model import Array, gm_model, id_over_gm_model
from tftkit.checks.answers import Mistake, as_array, as_parts
from tftkit.checks.exercise import Arguments, Case, Exercise, Sketch, acts_like, undone_by

from ..trials import Trial
from .common import DERIVATIVES, LENGTH_ERRORS, LENGTHS, centred, known, transfer_arguments


def _above_threshold(trial: Trial) -> Array:
    vgs = trial.tft.transfer.vgs
    return vgs[vgs > trial.known["vt"] + 0.05]


def _bands(arguments: Arguments) -> list[Array]:
    """The voltages at which gm is compared: three bands across the curve's on-state."""
    vgs, i_d = arguments["vgs"], arguments["i_d"]
    return np.array_split(vgs[i_d > 0.03 * i_d.max()][:-2], 3)


def _read_gm(returned: Any, arguments: Arguments) -> Array:
    """Each scheme has its own voltages, so compare the mean of gm over each band."""
    v, gm = (as_array(part) for part in as_parts(returned, ("v", "gm")))
    if len(v) != len(gm):
        raise Mistake("lengths", f"It returns {len(v)} voltages and {len(gm)} values of gm. {LENGTHS.message}")
    vgs = arguments["vgs"]
    step = np.diff(vgs).max()

    def spans_sweep(values: Array) -> bool:
        return len(values) > 2 and bool(abs(np.nanmax(values) - vgs[-1]) <= 5 * step)

    if not spans_sweep(v):
        if spans_sweep(gm):
            raise Mistake("swapped", "The two arrays are in the wrong order: the voltages come first, then gm.")
        raise Mistake("voltages", "The first array should hold the gate voltages at which gm is given.")
    order = np.argsort(v)
    usable = order[np.isfinite(gm[order])]
    if len(usable) < 3:
        return np.full(3, np.nan)
    return np.array([np.interp(band, v[usable], gm[usable]).mean() for band in _bands(arguments)])


def _sketch_gm(answer: Array, case: Case) -> Sketch:
    centres = np.array([band.mean() for band in _bands(case.arguments)])
    return Sketch(
        *centred(**dict(zip("xy", case.arguments.values(), strict=True))),
        answer,
        ("vgs", "gm"),
        "slope of the data",
        centres,
    )


SQUARE_LAW = "It assumes a square law. The exponent is `m`, which is not 2 for a TFT."
NO_VT = "VGS stands where the overdrive VGS − Vt belongs, or Vt has the wrong sign."

EXERCISES = [
    Exercise(
        "gm_model",
        lambda trial: {"vgs": _above_threshold(trial), **known(trial, "k", "vt", "m")},
        methods=[gm_model],
        floor=(0.0, 1e-3),
        ready_made=("gm_model",),
        slips=[
            undone_by("factor", "The factor that the power rule brings down is missing.", lambda y, a: y * a["m"]),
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
            undone_by("no-k", "K is missing: a constant factor survives differentiation.", lambda y, a: y * a["k"]),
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
        ready_made=("id_over_gm_model",),
        slips=[
            undone_by("inverted", "This is gm/ID. The ratio should be a voltage: turn it over.", lambda y, a: 1 / y),
            undone_by(
                "factor",
                "m is missing or on the wrong side of the fraction. Write ID over gm and cancel.",
                lambda y, a: y / a["m"] ** 2,
                lambda y, a: y / a["m"],
                lambda y, a: y * (a["m"] - 1) / a["m"],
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
        reader=_read_gm,
        ready_made=("transconductance",),
        errors={LENGTH_ERRORS: LENGTHS},
        sketch=_sketch_gm,
        slips=[
            acts_like(
                "step",
                "The change in current is not divided by the real change in voltage. The step differs between devices.",
                lambda vgs, i_d: (vgs, np.gradient(i_d)),
                lambda vgs, i_d: (vgs, np.gradient(i_d, 0.1)),
                lambda vgs, i_d: (vgs, np.gradient(i_d) * np.gradient(vgs)),
            ),
            undone_by(
                "two-steps",
                "gm is off by a factor of 2. A centred difference spans two steps, a one-sided difference one.",
                lambda y, a: y / 2,
                lambda y, a: y * 2,
            ),
            undone_by(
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
