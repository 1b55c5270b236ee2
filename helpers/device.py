"""The data types: a `Sweep` is one measured curve, a `Device` is all curves of one transistor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .errors import KitError
from .model import Array

Polarity = Literal["n", "p"]


@dataclass(frozen=True, eq=False)
class Sweep:
    """One curve, in measured order: ``vgs`` and ``vds`` in V, ``i_d`` (and gate current ``i_g``) in A.

    The arrays are read-only and have one entry a point. ``limit`` is the instrument's compliance in A, and
    ``run`` tells the runs of one file apart.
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        """For pickle and copy, which would give arrays that can be written to."""
        vars(self).update(state)
        self.__post_init__()

    def _columns(self) -> dict[str, Any]:
        names = ("vgs", "vds", "i_d") if self.i_g is None else ("vgs", "vds", "i_d", "i_g")
        return {name: getattr(self, name) for name in names}

    def __len__(self) -> int:
        return len(self.i_d)

    @cached_property
    def kind(self) -> Literal["transfer", "output"]:
        """ "transfer" if the gate voltage is swept, "output" if the drain voltage is."""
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
        """Such as "VDS = 10 V"."""
        return f"{'VDS' if self.kind == 'transfer' else 'VGS'} = {self.bias + 0:.4g} V"

    def take(self, points: ArrayLike | slice) -> Sweep:
        """The same curve with only these points: a mask, indices or a slice."""
        return replace(self, **{name: values[points] for name, values in self._columns().items()})

    def mirrored(self) -> Sweep:
        """Every voltage and current negated: p-type to n-type, or back."""
        return replace(self, **{name: 0 - values for name, values in self._columns().items()})


@dataclass(frozen=True, eq=False)
class Device:
    """All curves of one transistor. ``width`` and ``length`` in m, gate capacitance ``ci`` in F/m²."""

    name: str
    sweeps: tuple[Sweep, ...] = field(repr=False)
    width: float | None = None
    length: float | None = None
    ci: float | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    truth: Mapping[str, float] | None = field(default=None, repr=False)  # parameters of a simulated n-type channel

    @property
    def title(self) -> str:
        """The name, saying so if the device is simulated."""
        return f"{self.name} (simulated)" if self.simulated else self.name

    @property
    def summary(self) -> str:
        """Such as "B1, n-type, W/L = 10/20 µm"."""
        size = f", W/L = {self.width * 1e6:.4g}/{self.length * 1e6:.4g} µm" if self.width and self.length else ""
        capacitance = f", Ci = {self.ci * 1e5:.3g} nF/cm²" if self.ci else ""
        return f"{self.title}, {self.polarity}-type{size}{capacitance}"

    @property
    def runs(self) -> list[str]:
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
        """ "p" if the drain is driven negative, else "n"."""
        held = [s.bias for s in self.transfers if s.bias]
        return "p" if sum(held or [float(np.mean(s.vds)) for s in self.sweeps]) < 0 else "n"

    def mirrored(self) -> Device:
        """The same transistor with the other polarity."""
        return replace(self, sweeps=tuple(s.mirrored() for s in self.sweeps))


def all_points(sweeps: Sequence[Sweep]) -> tuple[Array, Array, Array]:
    """(VGS, VDS, ID) of several curves, joined end to end."""
    vgs, vds, i_d = (np.concatenate([getattr(s, name) for s in sweeps]) for name in ("vgs", "vds", "i_d"))
    return vgs, vds, i_d
