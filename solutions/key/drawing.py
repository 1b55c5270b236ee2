"""Notebooks 03 and 07: the student's own line, model and residuals, judged by what is drawn on the axes."""

import numpy as np

from helpers.model import drain_current
from tftkit.checks import forms
from tftkit.checks.exercise import Arguments, Exercise, Trial

from .common import known
from .plotting import family_trial
from .trials import part_1_trial

MODEL_ERROR = 1.04  # the model's K is this many times the device's, so that its lines differ from the points


def _line_arguments(trial: Trial) -> Arguments:
    vgs, i_d = trial.tft.transfer.vgs, trial.tft.transfer.i_d
    on = i_d > trial.tft.i_min
    return {"vgs": vgs[on], "ratio": i_d[on] / np.gradient(i_d, vgs)[on], **known(trial, "vt", "m")}


def _model_arguments(trial: Trial) -> Arguments:
    parameters = known(trial, *forms.PARAMETERS, "swing") | {"i_off": 1e-13}
    parameters["k"] *= MODEL_ERROR
    curves = [curve.take(slice(None, None, 3)) for curve in trial.tft.device.outputs]
    return {"curves": curves, "model": forms.GivenModel(tuple(parameters.values()))}


def _residual_arguments(trial: Trial) -> Arguments:
    """The residuals are shifted so that half of them are negative."""
    on = trial.tft.transfer.take(trial.tft.transfer.i_d > trial.tft.i_min)
    percent = 100 * (on.i_d / drain_current(on.vgs, on.vds, **known(trial, *forms.PARAMETERS)) - 1)
    return {"vgs": on.vgs, "percent": percent - np.median(percent) + 1e-3}


EXERCISES = [
    Exercise(
        "plot_line_fit",
        _line_arguments,
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_line_fit_plot,
        trial=part_1_trial,
        uses_course_devices=False,
        hints=(
            "Call `ax.plot` twice: once for the measured points, and once for your line. Then label both axes.",
            'The format "o" draws markers, and "-" draws a line. The y values of the line are `(vgs - vt) / m`.',
            "ID/gm is a current divided by a conductance, so its unit is the volt.",
        ),
    ),
    Exercise(
        "plot_model",
        _model_arguments,
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_model_plot,
        trial=family_trial,
        uses_course_devices=False,
        hints=(
            "Loop over `curves`. For each curve, call `ax.plot` once for the measured points and once for the model.",
            "`model(curve.vgs, curve.vds)` returns the model's currents in amperes. Draw them against `curve.vds`.",
            "If you draw the measured currents in µA, multiply the model's currents by 1e6 too.",
        ),
    ),
    Exercise(
        "plot_residuals",
        _residual_arguments,
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_residual_plot,
        trial=part_1_trial,
        uses_course_devices=False,
        hints=(
            "Draw `percent` against `vgs`, and label both axes. The residuals are already in per cent.",
            "Keep the signs and a linear axis. `ax.axhline(0)` adds a line at zero, which makes a pattern easy to see.",
        ),
    ),
]
