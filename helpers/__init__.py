"""The TFT course kit's shared code. Start reading at `model`, then `methods.stepwise`.

Figures are in `helpers.plots`, and the Imin explorer in `helpers.sliders`.
"""

from functools import partial

from ._released import submodule
from .course import load_course
from .device import Device, Sweep, all_points
from .errors import KitError
from .export.ngspice import has_ngspice, run_ngspice
from .export.saving import save_results
from .export.spice import to_spice
from .export.verilog_a import to_verilog_a
from .methods import METHODS, extract
from .methods.all_region import fit_all_region
from .methods.channel_length import fit_channel_length, fit_length_series, fit_two_devices, two_device_resistance
from .methods.cleaning import clean
from .methods.contacts import fit_lambda_with_rs
from .methods.figures_of_merit import figures_of_merit
from .methods.h_function import fit_h_function
from .methods.implicit import fit_implicit
from .methods.numerics import above_i_min, transconductance
from .methods.selection import Selection, select
from .methods.stepwise import fit_alpha, fit_k, fit_lambda, fit_vt_m
from .methods.twin import simulate_twin
from .methods.two_step import fit_two_step
from .methods.umem import fit_umem, fit_umem_direct
from .model import (
    all_region_current,
    current_with_rs,
    drain_current,
    gm_model,
    id_over_gm_model,
    saturation_current,
    umem_mobility,
)
from .readers import read_device, to_kit_csv
from .result import Result
from .simulator import Instrument, Transistor, UmemTransistor, level_1_curves, simulate_device, voltages
from .tables import Table
from .units import engineering

__getattr__ = partial(submodule, __name__)

__all__ = [
    "Device",
    "Instrument",
    "KitError",
    "METHODS",
    "Result",
    "Selection",
    "Sweep",
    "Table",
    "Transistor",
    "UmemTransistor",
    "above_i_min",
    "all_points",
    "all_region_current",
    "clean",
    "current_with_rs",
    "drain_current",
    "engineering",
    "extract",
    "figures_of_merit",
    "fit_all_region",
    "fit_alpha",
    "fit_channel_length",
    "fit_h_function",
    "fit_implicit",
    "fit_k",
    "fit_lambda",
    "fit_lambda_with_rs",
    "fit_length_series",
    "fit_two_devices",
    "fit_two_step",
    "fit_umem",
    "fit_umem_direct",
    "fit_vt_m",
    "gm_model",
    "has_ngspice",
    "id_over_gm_model",
    "level_1_curves",
    "load_course",
    "read_device",
    "run_ngspice",
    "saturation_current",
    "save_results",
    "select",
    "simulate_device",
    "simulate_twin",
    "to_kit_csv",
    "to_spice",
    "to_verilog_a",
    "transconductance",
    "two_device_resistance",
    "umem_mobility",
    "voltages",
]
