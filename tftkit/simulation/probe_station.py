"""A simulated probe station: a source-measure unit with a budget of time, on a hidden wafer."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from helpers.device import Device, Sweep
from helpers.errors import KitError
from helpers.model import Array
from tftkit.readers.kit_csv import to_kit_csv

from .wafer import CI, LENGTHS, WIDTH, Wafer, draw_wafer

DEFAULT_LENGTH = 10e-6  # m
DEFAULT_INTEGRATION = 0.5  # s


@dataclass(frozen=True)
class Measurement:
    """One entry of a station's log: a sweep, its kind, the channel length (m), and the times that it took (s)."""

    sweep: Sweep
    kind: Literal["transfer", "output"]
    length: float
    integration: float
    seconds: float


class ProbeStation:
    """A simulated probe station, with a hidden wafer of n-type transistors that differ only in their length.

    Each point costs time from a budget. A longer integration time gives less noise. No reading exceeds the
    compliance. A high gate voltage, held for long, shifts the threshold of that transistor for good.

    A sweep that is out of range or over budget raises `KitError`, and costs nothing. A station cannot be pickled:
    use `save`, or ``copy.deepcopy`` for an independent copy.

    Parameters
    ----------
    seed : int
        Decides the film's traps, its threshold and its contacts. The same seed and the same sweeps give the same
        readings.

    Attributes
    ----------
    lengths, width, ci : tuple of float, float and float
        The channel lengths and the channel width, in m, and the gate capacitance, in F/m².
    budget, setup, settling : float
        The time for all sweeps together, the time to start a sweep, and the wait before each point, in s.
    vgs_range, vds_range, integration_range : tuple of float
        The lowest and the highest voltages, in V, and integration time, in s.
    compliance : float
        The largest current, in A.
    noise, floor : float
        The relative noise, and the absolute noise in A, for an integration time of 1 s.
    revealed : bool
        Whether `reveal` has been called.

    Examples
    --------
    >>> station = ProbeStation(seed=1)
    >>> curve = station.transfer(np.linspace(0, 15, 31), vds=20, length=20e-6, integration=0.5)
    >>> curve.kind, len(curve), station.seconds_left
    ('transfer', 31, 564.0)
    >>> station.measured(20e-6).title
    '100/20 (simulated)'
    """

    lengths, width, ci = LENGTHS, WIDTH, CI
    budget, setup, settling = 600.0, 5.0, 0.5
    vgs_range, vds_range, integration_range = (-10.0, 30.0), (0.0, 30.0), (0.001, 5.0)
    compliance, noise, floor = 100e-6, 0.002, 20e-12

    def __init__(self, seed: int) -> None:
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise KitError(f"The seed must be a whole number, 0 or more, but it is {seed!r}.")
        # Stream 0 draws the wafer, and each transistor has a stream for its noise. No attribute holds the seed.
        self._random: Callable[[int], np.random.Generator] = lambda stream: np.random.default_rng([stream, int(seed)])
        self._log: tuple[Measurement, ...] = ()
        self.revealed: bool = False

    def __repr__(self) -> str:
        return f"<simulated probe station with {self.seconds_left:g} s of {self.budget:g} s left>"

    @property
    def log(self) -> list[Measurement]:
        """Every sweep that was taken, in order."""
        return list(self._log)

    @property
    def seconds_left(self) -> float:
        """What remains of the budget, in s."""
        return max(round(self.budget - sum(entry.seconds for entry in self._log), 9), 0.0)

    def cost(self, points: int, integration: float = DEFAULT_INTEGRATION) -> float:
        """The seconds that a sweep of so many points would take, with this integration time (s) for each."""
        count = _number("The number of points", points)
        if count < 1 or not count.is_integer():
            raise KitError(f"The number of points must be a whole number, 1 or more, but it is {count:g}.")
        integration = _number("The integration time", integration)
        _check_range("The integration time", integration, self.integration_range, "s")
        return round(self.setup + count * (self.settling + integration), 9)

    def transfer(
        self, vgs: ArrayLike, vds: float, length: float = DEFAULT_LENGTH, integration: float = DEFAULT_INTEGRATION
    ) -> Sweep:
        """Sweep the gate through ``vgs`` and hold the drain at ``vds`` (V). ``length`` is in m, the time in s."""
        gate = _swept("VGS", vgs)
        drain = np.full_like(gate, _number("A transfer sweep holds the drain voltage, so VDS", vds))
        return self._measure("transfer", gate, drain, length, integration)

    def output(
        self, vds: ArrayLike, vgs: float, length: float = DEFAULT_LENGTH, integration: float = DEFAULT_INTEGRATION
    ) -> Sweep:
        """Sweep the drain through ``vds`` and hold the gate at ``vgs`` (V). ``length`` is in m, the time in s."""
        drain = _swept("VDS", vds)
        gate = np.full_like(drain, _number("An output sweep holds the gate voltage, so VGS", vgs))
        return self._measure("output", gate, drain, length, integration)

    def measured(self, length: float = DEFAULT_LENGTH) -> Device:
        """The transistor of this length (m), with the sweeps that were taken on it so far."""
        length = self._on_wafer(length)
        sweeps = tuple(entry.sweep for entry in self._log if entry.length == length)
        return Device(f"{self.width * 1e6:g}/{length * 1e6:g}", sweeps, self.width, length, self.ci, simulated=True)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write a kit CSV for each measured transistor, and return the paths. No file is ever overwritten.

        The format has no field for the compliance. `clean` recognises it as a flat top of three or more points.
        """
        if not self._log:
            raise KitError("There is nothing to save, because no sweep has been taken yet.")
        lengths = sorted({entry.length for entry in self._log})
        paths = [Path(folder, f"simulated_w{self.width * 1e6:g}_l{length * 1e6:g}.csv") for length in lengths]
        for path in paths:
            if path.exists():
                raise KitError(f"{path} exists already, so nothing was saved. Choose another folder.")
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            for path, length in zip(paths, lengths, strict=True):
                with path.open("x", encoding="utf-8", newline="\n") as file:
                    file.write(to_kit_csv(self.measured(length)))
        except OSError as error:
            raise KitError(f"The measurements cannot be saved in {folder}: {error.strerror}.") from None
        return paths

    def reveal(self) -> Wafer:
        """The truth: the film, the contacts, the drift so far, and ``.transistor(length)`` for any length."""
        self.revealed = True
        wafer = draw_wafer(self._random(0))
        shifts = {length: wafer.threshold_shifts(*self._stress(length)) for length in self.lengths}
        return replace(wafer, drift={length: float(shifts[length].max(initial=0)) for length in self.lengths})

    def _measure(
        self, kind: Literal["transfer", "output"], vgs: Array, vds: Array, length: float, integration: float
    ) -> Sweep:
        """The log is the station's only memory. It grows last, so a refused sweep leaves no trace."""
        length = self._on_wafer(length)
        _check_range("VGS", vgs, self.vgs_range, "V")
        _check_range("VDS", vds, self.vds_range, "V")
        seconds = self.cost(len(vgs), integration)
        if seconds > self.seconds_left:
            raise KitError(
                f"This sweep would take {seconds:.10g} s, but only {self.seconds_left:.10g} s of the budget are left. "
                "Use fewer points or a shorter integration time."
            )
        i_d = self._read(vgs, vds, length, float(integration))
        label = f"transfer VDS={vds[0]:g}" if kind == "transfer" else f"output VGS={vgs[0]:g}"
        sweep = Sweep(label, vgs, vds, i_d, limit=self.compliance)
        self._log += (Measurement(sweep, kind, length, float(integration), seconds),)
        return sweep

    def _read(self, vgs: Array, vds: Array, length: float, integration: float) -> Array:
        """The readings (A) at these points, which follow all earlier points on the same transistor."""
        wafer = draw_wafer(self._random(0))
        past_vgs, past_seconds = self._stress(length)
        seconds = np.full(len(vgs), self.settling + integration)
        shifts = wafer.threshold_shifts(np.append(past_vgs, vgs), np.append(past_seconds, seconds))
        draws = self._random(1 + self.lengths.index(length)).standard_normal((len(shifts), 2))

        new = slice(len(past_vgs), None)
        current = wafer.transistor(length).current(vgs - shifts[new], vds)
        relative, absolute = draws[new].T / math.sqrt(integration)
        noisy = current * (1 + self.noise * relative) + self.floor * absolute
        five_digits = np.array([float(f"{value:.4e}") for value in noisy])
        return np.where(current >= self.compliance, self.compliance, np.minimum(five_digits, self.compliance))

    def _stress(self, length: float) -> tuple[Array, Array]:
        """The gate voltage (V) of each point so far on one transistor, and how long it was held (s)."""
        entries = [entry for entry in self._log if entry.length == length]
        vgs = [volts for entry in entries for volts in entry.sweep.vgs]
        seconds = [self.settling + entry.integration for entry in entries for _ in entry.sweep.vgs]
        return np.array(vgs), np.array(seconds)

    def _on_wafer(self, length: float) -> float:
        """The wafer's own value of a length, which forgives rounding such as that of 5 * 1e-6."""
        wanted = _number("The length", length)
        for known in self.lengths:
            if math.isclose(wanted, known, rel_tol=1e-6):
                return known
        choices = ", ".join(f"{known * 1e6:g}e-6" for known in self.lengths)
        raise KitError(f"The wafer has no transistor of length {wanted:g} m. Give one of these, in metres: {choices}.")


def _numbers(values: object) -> Array | None:
    """The values as an array, or None if they are not real numbers."""
    try:
        array = np.asarray(values)
    except ValueError:
        return None
    return array.astype(float) if array.dtype.kind in "iuf" else None


def _number(name: str, value: object) -> float:
    number = _numbers(value)
    if number is not None and number.ndim > 0:
        raise KitError(f"{name} must be one number, not a list or an array.")
    if number is None or not np.isfinite(number):
        raise KitError(f"{name} must be one finite number, but it is {value!r}.")
    return float(number)


def _swept(name: str, values: ArrayLike) -> Array:
    volts = _numbers(values)
    if volts is None or volts.ndim != 1:
        raise KitError(f"The swept voltage {name} comes first, and must be a list of numbers, such as [0, 1, 2].")
    if len(volts) == 0:
        raise KitError(f"The sweep has no points, because the list of {name} values is empty.")
    if not np.isfinite(volts).all():
        raise KitError(f"Every {name} must be a finite number, but one is {volts[~np.isfinite(volts)][0]}.")
    return volts


def _check_range(name: str, values: ArrayLike, limits: tuple[float, float], unit: str) -> None:
    low, high = limits
    for value in (np.min(values), np.max(values)):
        if not low <= round(float(value), 9) <= high:  # np.arange may overshoot its end by a rounding error
            raise KitError(f"{name} must be from {low:g} to {high:g} {unit}, but {value:.12g} {unit} was asked for.")
