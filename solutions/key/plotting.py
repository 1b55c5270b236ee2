"""Notebook 01: plots, judged by the data, scales and labels on their axes."""

from dataclasses import replace

import numpy as np

from tftkit.checks import forms
from tftkit.checks.exercise import Exercise, Trial
from tftkit.simulation.simulator import Transistor, simulate_device

from .common import transfer_arguments
from .trials import part_1_trial


def _family_trial(kind: int, random: np.random.Generator) -> Trial:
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
            "Three calls on `ax` are enough: one draws, two name the axes.",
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
            "Keep the current in amperes and change the axis, not the data.",
            "Look up `ax.set_yscale` or `ax.semilogy`. `np.abs` keeps the negative readings in the picture.",
        ),
    ),
    Exercise(
        "plot_output",
        lambda trial: {"curves": trial.tft.device.outputs},
        methods=(),
        caller=forms.on_new_axes,
        reader=forms.read_family_plot,
        trial=_family_trial,
        hints=(
            "Loop over `curves`. Each has the arrays `curve.vds` and `curve.i_d`, and its VGS as `curve.bias`.",
            "Pass `label=` to each `ax.plot`, and call `ax.legend()` once, after the loop.",
        ),
    ),
]
