"""Notebook 07: residuals, and all five parameters from two whole curves.

A valid extraction takes Imin from 1 to 10 % of the largest current, and one of several windows for λ. Answers are
compared by the currents that they predict. The floor is 4 % of each current plus 2 % of the largest.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from helpers import Sweep, fit_alpha, fit_k, fit_lambda, fit_vt_m
from helpers.model import Array
from tftkit import Instrument, Selection, Transistor, simulate_device, voltages
from tftkit.authoring.slips import acts_like, on_error
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Backdrop, Exercise, Trial

from .common import LENGTH_ERRORS, LENGTHS
from .trials import part_1_trial

# (VGS from, to, step; Vt; α; the transfer curve's VDS; the output curve's VGS and last VDS; largest current; floor).
# The last two leave saturation on their way up.
BENCHES = (
    ((-4, 8, 0.1), (0.8, 1.6), (0.7, 0.9), 15, 7, 15, 1e-4, 1e-12),
    ((-8, 5, 0.1), (-3.5, -2.5), (0.6, 0.8), 14, 2, 14, 2e-3, 2e-8),
    ((-2, 20, 0.25), (5.5, 7.0), (1.1, 1.3), 30, 16, 30, 2e-8, 1e-12),
    ((-1, 3, 0.025), (0.2, 0.5), (0.8, 1.0), 5, 2, 4, 1e-6, 1e-10),
    ((-5, 20, 0.2), (1.0, 3.0), (1.1, 1.3), 10, 8, 18, 5e-5, 1e-11),
    ((-6, 12, 0.125), (-1.5, -0.5), (0.6, 0.7), 5, 6, 16, 5e-6, 1e-11),
)
TAILS = {1: 10}  # swings, in voltage steps: here a cut-off that is too low lets a long tail into the fit


def bench_trial(kind: int, random: np.random.Generator) -> Trial:
    gates, vt, alpha, transfer_vds, output_vgs, last_vds, top, floor = BENCHES[kind]
    draw = random.uniform
    transistor = Transistor(
        draw(*vt), draw(2.1, 2.7), 1.0, draw(0.15, 0.35) / last_vds, draw(*alpha), swing=gates[2] * TAILS.get(kind, 1)
    )
    transistor = replace(transistor, k=top * draw(0.7, 1.4) / (gates[1] - transistor.vt) ** transistor.m)
    device = simulate_device(
        transistor,
        name="a practice device",
        vgs=voltages(*gates),
        transfer_vds=[transfer_vds],
        vds=voltages(0, last_vds, last_vds / 80),
        output_vgs=[output_vgs],
        instrument=Instrument(3e-4, floor, 6),
        seed=random,
    )
    return Trial(device.name, Selection(device, device.transfers[0], 0.0, device.outputs[0]), vars(transistor))


def _chain(
    transfer: Sweep,
    output: Sweep,
    share: float = 0.02,
    margin: float | None = 1.0,
    flat_from: float = 0.7,
    k_lam: bool = True,
) -> tuple[float, ...]:
    """Imin is this ``share`` of the largest current kept, and a point is kept while ``margin`` × u is below VDS."""
    curve = transfer
    for _ in range(3 if margin else 0):
        vt, _ = fit_vt_m(curve.vgs, curve.i_d, share * curve.i_d.max())
        curve = transfer.take((margin or 0) * (transfer.vgs - vt) <= transfer.bias)
    i_min = share * curve.i_d.max()
    vt, m = fit_vt_m(curve.vgs, curve.i_d, i_min)
    (lam,) = fit_lambda(output.vds, output.i_d, flat_from * output.vds[-1])
    (k,) = fit_k(curve.vgs, curve.i_d, transfer.bias * k_lam, vt, m, lam, i_min)
    (alpha,) = fit_alpha(output.vds, output.i_d, output.bias, vt, m, k, lam)
    return vt, m, k, lam, alpha


def _backdrop(arguments: Arguments, right: Array) -> Backdrop:
    return Backdrop(forms.predicted_biases(arguments)[1], right, ("vds", "ID / largest ID"), data_name="the device")


def _residual_arguments(trial: Trial) -> Arguments:
    measured = np.roll(trial.output.i_d[::3], 5)  # as where curves are joined, the last current is not the largest
    return {"measured": measured, "modelled": measured * np.linspace(1.4, 0.8, len(measured))}


def _with_rms(percent: Array) -> tuple[Array, float]:
    return percent, float(np.sqrt(np.mean(percent**2)))


def _percent(measured: Array, modelled: Array) -> Array:
    return 100 * (measured - modelled) / measured.max()


EXERCISES = [
    Exercise(
        "residuals",
        _residual_arguments,
        methods=[lambda **a: _with_rms(_percent(**a))],
        floor=(1e-6, 1e-4),
        reader=forms.read_points_and_summary,
        uses_course_devices=False,
        trial=part_1_trial,
        slips=[
            acts_like(
                "sign", "The sign is wrong: a residual is measured minus model.", lambda **a: _with_rms(-_percent(**a))
            ),
            acts_like(
                "fraction",
                "These are fractions. Multiply by 100 to get per cent.",
                lambda **a: _with_rms(_percent(**a) / 100),
            ),
            acts_like(
                "own-current",
                "Each residual is divided by its own current. Divide all of them by the largest measured current.",
                lambda measured, modelled: _with_rms(100 * (1 - modelled / measured)),
            ),
            acts_like(
                "model-maximum",
                "The residuals are divided by the model's largest current. Divide by the largest measured current.",
                lambda measured, modelled: _with_rms(100 * (measured - modelled) / modelled.max()),
            ),
            acts_like(
                "not-rms",
                "The residuals are right, but their rms is not. Square them, take the mean, then take the square root.",
                *(
                    lambda summary=summary, **a: (_percent(**a), summary(_percent(**a)))
                    for summary in (np.mean, np.std, np.linalg.norm, lambda r: np.mean(abs(r)), lambda r: np.mean(r**2))
                ),
            ),
        ],
        hints=(
            "Subtract the model from the measurement, divide by `measured.max()`, and multiply by 100.",
            "For the root mean square, first square (`** 2`), then use `np.mean`, then `np.sqrt`.",
        ),
    ),
    Exercise(
        "extract_parameters",
        lambda trial: {"transfer": trial.tft.transfer, "output": trial.output},
        methods=[
            partial(_chain, margin=1.35),
            *(
                partial(_chain, share=share, flat_from=start)
                for share, start in ((0.01, 0.6), (0.05, 0.7), (0.1, 0.85))
            ),
        ],
        floor=(0.02, 0.04),
        allowed=(
            "above_i_min",
            "transconductance",
            "saturation_current",
            "drain_current",
            "fit_vt_m",
            "fit_lambda",
            "fit_k",
            "fit_alpha",
        ),
        trial=bench_trial,
        uses_course_devices=False,
        reader=forms.read_predictions,
        backdrop=_backdrop,
        errors={
            "too few points above Imin": on_error(
                "own-cut-off", "Too few points are left above your Imin. Work it out from the currents that you fit."
            ),
            "too few points at VDS": on_error(
                "own-window", "Too few points are left above your `vds_min`. Work it out from `output.vds`."
            ),
            "does not rise steadily": on_error(
                "noise-floor",
                "The current does not rise steadily in the points that you fit. Does your Imin let noise in?",
            ),
            LENGTH_ERRORS: LENGTHS,
        },
        slips=[
            acts_like(
                "not-saturated",
                "The fit includes the top of the transfer curve, which is not saturated. Use a first Vt to find the "
                "saturated points. Then fit again with only those points.",
                *(partial(_chain, margin=None, share=share) for share in (0.005, 0.01, 0.02, 0.05, 0.1)),
            ),
            acts_like(
                "through-knee",
                "The fit of λ includes the knee. Choose a `vds_min` in the flat part of the output curve.",
                partial(_chain, flat_from=0.0),
            ),
            acts_like(
                "swapped",
                "K and λ have changed places. Return Vt, m, K, λ, α.",
                lambda **a: np.array(_chain(**a))[[0, 1, 3, 2, 4]],
            ),
            acts_like(
                "lambda-left-in",
                "K still includes the factor (1 + λ VDS). Give `fit_k` the VDS of the transfer curve, and your λ.",
                partial(_chain, k_lam=False),
            ),
        ],
        hints=(
            "Start with `fit_vt_m` on the whole transfer curve. That gives the rough Vt for `saturated_points`.",
            "`transfer.take(mask)` gives the saturated curve. Choose Imin again for that curve, then fit Vt and m, "
            "λ, K and α, in this order. `fit_k` needs `transfer.bias`, and `fit_alpha` needs `output.bias`.",
            "Every output curve here is flat over the last third of its sweep. "
            "A very low Imin with a wide safety margin leaves mostly the subthreshold tail. Try 2 % and α = 1.3.",
        ),
    ),
]
