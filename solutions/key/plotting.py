"""Notebook 01: plots, judged by the data, scales and labels on their axes."""

from dataclasses import replace

import numpy as np

from tftkit.checks import forms
from tftkit.checks.exercise import Exercise, Trial
from tftkit.simulation.simulator import Transistor, simulate_device

from .common import transfer_arguments
from .trials import part_1_trial


def family_trial(kind: int, random: np.random.Generator) -> Trial:
    """A device with three output curves."""
    trial = part_1_trial(kind, random)
    gates = (np.array([4.0, 6.0, 8.0]) + kind).tolist()
    family = simulate_device(Transistor(**trial.known), transfer_vds=[], output_vgs=gates, seed=random)
    return replace(trial, tft=replace(trial.tft, device=family))


EXERCISES = [
    Exercise(
        "plot_transfer",
        transfer_arguments,
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_transfer_plot,
        trial=part_1_trial,
        hints=(
            "You need three calls on `ax`: one draws the points, and the other two label the axes.",
            'Look up `ax.plot`, `ax.set_xlabel` and `ax.set_ylabel`. The format string "o" draws markers.',
        ),
    ),
    Exercise(
        "plot_transfer_log",
        transfer_arguments,
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_log_plot,
        trial=part_1_trial,
        hints=(
            "Do not take the logarithm of the current yourself. Make the y axis logarithmic instead.",
            "Look up `ax.set_yscale`. A logarithmic axis cannot show negative readings, so draw `np.abs(i_d)`.",
        ),
    ),
    Exercise(
        "plot_output",
        lambda trial: {"curves": trial.tft.device.outputs},
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_family_plot,
        trial=family_trial,
        hints=(
            "Loop over `curves`. Each curve has the arrays `curve.vds` and `curve.i_d`. Its VGS is `curve.bias`.",
            "Pass `label=` to each `ax.plot`, and call `ax.legend()` once, after the loop.",
        ),
    ),
]
