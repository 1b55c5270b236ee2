"""How an answer is called and read when it is more than plain numbers in and out. Stored exercises name these."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import helpers
from helpers.model import Array
from tftkit.simulation.models import all_region_current

from .answers import Mistake, as_array, as_numbers, as_parts
from .exercise import Arguments
from .kit_names import home_of

FAILED = -1.0  # stands for NaN, which equals nothing
PARAMETERS = ("vt", "m", "k", "lam", "alpha")
LENGTHS = (
    "Two arrays differ in length. Print each one's `len`: a mask or a slice shortens only the array that it is "
    "applied to, and `np.diff` returns one value fewer than it gets."
)
NOT_FINITE = (
    "A negative number under a power or a logarithm gives those, as do a division by zero, an empty mean, "
    "and a loop whose values run away."
)


@dataclass(frozen=True)
class GivenFit:
    """One of the kit's fits, which is handed to the answer as an argument."""

    name: str

    def __call__(self, vgs: Array, i_d: Array, i_min: float) -> tuple[float, ...]:
        return tuple(getattr(home_of(self.name), self.name)(vgs, i_d, i_min))


@dataclass(frozen=True)
class GivenModel:
    """A transistor that is handed to the answer as ``current(vgs, vds)``."""

    parameters: tuple[float, ...]

    def __call__(self, vgs: Any, vds: Any) -> Array:
        return all_region_current(vgs, vds, *self.parameters)


def on_new_axes(function: Callable[..., Any], arguments: Arguments) -> Any:
    import matplotlib.pyplot as plt

    ax = plt.figure().add_axes((0.16, 0.14, 0.8, 0.8))  # these are now pyplot's current axes
    function(ax, *arguments.values())
    if not ax.has_data() and plt.get_fignums() and any(other.has_data() for other in plt.gcf().axes):
        raise Mistake(
            "empty",
            "It draws on new axes of its own, so the axes that it is given stay empty. "
            "Remove the call that makes them, such as `plt.figure()` or `plt.subplots()`, and draw on `ax`.",
        )
    return ax


# A plot's reader raises a `Mistake` or returns no numbers. The imports wait, because matplotlib is slow to load.


def read_transfer_plot(ax: Any, arguments: Arguments, log: bool = False) -> Array:
    from .axes import inspect_transfer

    inspect_transfer(ax, **arguments, log=log)
    return np.empty(0)


def read_log_plot(ax: Any, arguments: Arguments) -> Array:
    return read_transfer_plot(ax, arguments, log=True)


def read_family_plot(ax: Any, arguments: Arguments) -> Array:
    from .axes import inspect_family

    inspect_family(ax, **arguments)
    return np.empty(0)


def read_residual_plot(ax: Any, arguments: Arguments) -> Array:
    from .axes import inspect_residuals

    inspect_residuals(ax, **arguments)
    return np.empty(0)


def read_line_fit_plot(ax: Any, arguments: Arguments) -> Array:
    from .overlays import inspect_line_fit

    inspect_line_fit(ax, **arguments)
    return np.empty(0)


def read_model_plot(ax: Any, arguments: Arguments) -> Array:
    from .overlays import inspect_model

    inspect_model(ax, **arguments)
    return np.empty(0)


def bands(arguments: Arguments) -> list[Array]:
    """The voltages at which gm is compared: three bands across the curve's on-state."""
    vgs, i_d = arguments["vgs"], arguments["i_d"]
    return np.array_split(vgs[i_d > 0.03 * i_d.max()][:-2], 3)


def read_slopes(returned: Any, arguments: Arguments) -> Array:
    """Each scheme has its own voltages, so compare the mean of gm over each band."""
    v, gm = (as_array(part) for part in as_parts(returned, ("v", "gm")))
    if len(v) != len(gm):
        raise Mistake("lengths", f"It returns {len(v)} voltages and {len(gm)} values of gm. {LENGTHS}")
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
    return np.array([np.interp(band, v[usable], gm[usable]).mean() for band in bands(arguments)])


def read_on_state(returned: Any, arguments: Arguments) -> Array:
    """Below threshold a ratio is noise over noise, so only the on-state is compared."""
    h, i_d = as_array(returned), arguments["i_d"]
    if len(h) != len(i_d):
        raise Mistake(
            "lengths", f"It returns {len(h)} values for {len(i_d)} points. H needs one for each, the first too."
        )
    return h[i_d > 0.05 * i_d.max()]


def read_table(returned: Any, arguments: Arguments) -> Array:
    if isinstance(returned, list) and len({np.size(row) for row in returned}) > 1:
        raise Mistake("not-nan", "The rows differ in length. A failed fit needs four NaNs: `[np.nan] * 4`.")
    numbers = as_array(returned)
    if np.shape(returned) == (4, len(arguments["i_mins"])):
        raise Mistake("transposed", "The table is transposed. It needs a row for each cut-off.")
    if numbers.size < 4 * len(arguments["i_mins"]):
        raise Mistake("rows-missing", "Rows or columns are missing. Keep four values for each cut-off, failed or not.")
    return np.where(np.isnan(numbers), FAILED, numbers)


def on_a_file(function: Callable[..., Any], arguments: Arguments) -> Any:
    """The argument is stored as a text, and handed over as the path of a file."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "sweep.txt")
        path.write_text(arguments["path"], encoding="ascii")
        return function(str(path))


def read_two_columns(returned: Any, arguments: Arguments) -> Array:
    vgs, i_d = (as_array(part) for part in as_parts(returned, ("vgs", "i_d")))
    rows = sum(line[:1].isdigit() for line in arguments["path"].splitlines())
    if not len(vgs) == len(i_d) == rows:
        message = f"It returns {len(vgs)} voltages and {len(i_d)} currents for a file of {rows} readings."
        columns = len(arguments["path"].strip().splitlines()[-1].split(";"))
        if len(vgs) == len(i_d) == columns:
            message += " That is the length of a row. `table[0]` is a row, and `table[:, 0]` is a column."
        raise Mistake("length", message)
    return np.concatenate([vgs, i_d])


def read_points_and_summary(returned: Any, arguments: Arguments) -> Array:
    points, summary = (as_array(part) for part in as_parts(returned, ("percent", "rms")))
    if (len(points), len(summary)) != (len(arguments["measured"]), 1):
        raise Mistake("length", "It should return an array with a value for each point, and then one number.")
    return np.concatenate([points, summary])


def predicted_biases(arguments: Arguments) -> tuple[Array, Array]:
    """(VGS, VDS) of three output curves, across the upper part of the transfer curve."""
    transfer, output = arguments["transfer"], arguments["output"]
    on = transfer.vgs[transfer.i_d > 0.1 * transfer.i_d.max()]
    vgs, vds = np.meshgrid(np.linspace(on[0], on[-1], 3), np.linspace(0.05, 1, 12) * output.vds[-1], indexing="ij")
    return vgs.ravel(), vds.ravel()


def read_predictions(returned: Any, arguments: Arguments) -> Array:
    """What Part 1's model predicts with these parameters, as a share of the transfer curve's largest current."""
    parameters = as_numbers(returned, PARAMETERS)
    return helpers.drain_current(*predicted_biases(arguments), *parameters) / arguments["transfer"].i_d.max()


def read_i_min(returned: Any, arguments: Arguments) -> Array:
    """A hidden test's wider tolerance reaches below zero, so the lower limit is kept here."""
    i_min = as_numbers(returned, ("i_min",))
    if i_min[0] < 0.004 * arguments["i_d"].max():
        raise Mistake(
            "too-low",
            "This Imin lets the subthreshold tail into the fit. Take at least 0.5 % of each curve's largest current.",
        )
    return i_min


def read_mask(returned: Any, arguments: Arguments) -> Array:
    mask = as_array(returned)
    if not np.isin(mask, (0, 1)).all():
        raise Mistake(
            "not-a-mask",
            "It returns numbers, such as voltages or indices. Return one True or False for each point.",
        )
    return mask
