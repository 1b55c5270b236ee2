"""Notebook 01: the measurements. A `Sweep` is one curve, and a `Device` holds all curves of one transistor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .errors import KitError
from .model import Array

Polarity = Literal["n", "p"]


@dataclass(frozen=True, eq=False)
class Sweep:
    """One measured curve, with its points in the order of measurement. Its arrays are read-only.

    Parameters
    ----------
    label, run : str
        The name of the curve, and the name of its run if the file holds several runs.
    vgs, vds : array or float
        The gate and drain voltages, in V. A voltage that was held may be given as one number.
    i_d, i_g : array
        The drain currents and, if they were measured, the gate currents, in A.
    limit : float, optional
        The largest current that the instrument allowed (its compliance), in A.

    Examples
    --------
    >>> curve = Sweep("a", vgs=[1.0, 2.0, 3.0], vds=10.0, i_d=[1e-6, 4e-6, 9e-6])
    >>> curve.kind, curve.bias, len(curve.take(curve.i_d > 2e-6))
    ('transfer', 10.0, 2)
    """

    label: str
    vgs: Array = field(repr=False)
    vds: Array = field(repr=False)
    i_d: Array = field(repr=False)
    i_g: Array | None = field(default=None, repr=False)
    limit: float | None = None
    run: str = ""

    def __post_init__(self) -> None:
        shape = np.shape(self.i_d)
        if len(shape) != 1 or shape == (0,):
            raise KitError(f"curve '{self.label}' has no points")
        for name, values in self._columns().items():
            if np.shape(values) not in (shape, ()):
                raise KitError(f"curve '{self.label}': {name} and i_d differ in length")
            column = np.array(np.broadcast_to(values, shape), dtype=float)
            if name != "i_g" and not np.isfinite(column).all():
                raise KitError(f"curve '{self.label}': {name} holds a value that is not a finite number")
            column.flags.writeable = False
            object.__setattr__(self, name, column)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Tell pickle and copy to build the curve anew, so that its arrays stay read-only."""
        return type(self), tuple(getattr(self, item.name) for item in fields(self))

    def _columns(self) -> dict[str, Any]:
        names = ("vgs", "vds", "i_d") if self.i_g is None else ("vgs", "vds", "i_d", "i_g")
        return {name: getattr(self, name) for name in names}

    def __len__(self) -> int:
        return len(self.i_d)

    @cached_property
    def kind(self) -> Literal["transfer", "output"]:
        """The kind is "transfer" if the gate voltage is swept, and "output" if the drain voltage is."""
        return "transfer" if np.ptp(self.vgs) >= 0.999 * np.ptp(self.vds) else "output"

    @property
    def swept(self) -> Array:
        """The voltage that is swept, in V."""
        return self.vgs if self.kind == "transfer" else self.vds

    @cached_property
    def bias(self) -> float:
        """The voltage that is held, in V: VDS of a transfer curve, VGS of an output curve."""
        return float(np.median(self.vds if self.kind == "transfer" else self.vgs))

    @property
    def bias_text(self) -> str:
        """The held voltage as text, such as "VDS = 10 V"."""
        held = "VDS" if self.kind == "transfer" else "VGS"
        return f"{held} = {self.bias + 0:.4g} V"  # adding 0 turns −0 into 0

    def take(self, points: ArrayLike | slice) -> Sweep:
        """Return the same curve with only some of its points, chosen by a mask, indices or a slice."""
        return replace(self, **{name: values[points] for name, values in self._columns().items()})

    def mirrored(self) -> Sweep:
        """Negate every voltage and current. This turns a p-type curve into an n-type curve, or back."""
        return replace(self, **{name: 0 - values for name, values in self._columns().items()})


@dataclass(frozen=True, eq=False)
class Device:
    """All curves of one transistor.

    Parameters
    ----------
    name, sweeps : str and tuple of Sweep
        The name of the transistor, and its curves.
    width, length, ci : float, optional
        The channel's width and length, in m, and the gate capacitance, in F/m².
    simulated, truth : bool and dict
        Whether the curves are simulated and, if so, the parameters of the simulated n-type channel, in SI units.
    warnings : tuple of str
        Anything that looked wrong when the files were read.

    Examples
    --------
    >>> curve = Sweep("a", vgs=[1.0, 2.0, 3.0], vds=10.0, i_d=[1e-6, 4e-6, 9e-6])
    >>> Device("B1", (curve,), width=10e-6, length=20e-6).summary
    'B1, n-type, W/L = 10/20 µm'
    """

    name: str
    sweeps: tuple[Sweep, ...] = field(repr=False)
    width: float | None = None
    length: float | None = None
    ci: float | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    truth: Mapping[str, float] | None = field(default=None, repr=False)

    @property
    def title(self) -> str:
        """The name, saying so if the device is simulated."""
        return f"{self.name} (simulated)" if self.simulated else self.name

    @property
    def summary(self) -> str:
        """One line about the device, such as "B1, n-type, W/L = 10/20 µm"."""
        size = f", W/L = {self.width * 1e6:.4g}/{self.length * 1e6:.4g} µm" if self.width and self.length else ""
        capacitance = f", Ci = {self.ci * 1e5:.3g} nF/cm²" if self.ci else ""
        return f"{self.title}, {self.polarity}-type{size}{capacitance}"

    @property
    def runs(self) -> list[str]:
        """The names of the runs that the curves belong to."""
        return list(dict.fromkeys(sweep.run for sweep in self.sweeps))

    @property
    def transfers(self) -> list[Sweep]:
        """The transfer curves, from the lowest |VDS| to the highest."""
        return sorted((s for s in self.sweeps if s.kind == "transfer"), key=lambda s: abs(s.bias))

    @property
    def outputs(self) -> list[Sweep]:
        """The output curves, from the lowest VGS to the highest."""
        return sorted((s for s in self.sweeps if s.kind == "output"), key=lambda s: s.bias)

    @property
    def polarity(self) -> Polarity:
        """The polarity is "p" if the drain is driven negative, and "n" otherwise."""
        drain_voltages = [s.bias for s in self.transfers if s.bias] or [float(np.mean(s.vds)) for s in self.sweeps]
        return "p" if sum(drain_voltages) < 0 else "n"

    def mirrored(self) -> Device:
        """The same transistor with the other polarity."""
        return replace(self, sweeps=tuple(s.mirrored() for s in self.sweeps))


def all_points(sweeps: Sequence[Sweep]) -> tuple[Array, Array, Array]:
    """Join several curves end to end, so that a model can be compared with all of them at once.

    Parameters
    ----------
    sweeps : sequence of Sweep
        The curves.

    Returns
    -------
    vgs, vds, i_d : array
        The gate and drain voltages, in V, and the drain currents, in A.

    Examples
    --------
    >>> all_points([Sweep("a", 5.0, [1.0, 2.0], [1e-6, 2e-6]), Sweep("b", 7.0, [1.0], [3e-6])])[0]
    array([5., 5., 7.])
    """
    vgs, vds, i_d = (np.concatenate([getattr(s, name) for s in sweeps]) for name in ("vgs", "vds", "i_d"))
    return vgs, vds, i_d
