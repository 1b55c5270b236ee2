"""The one result type that every extraction method returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .device import Polarity, Sweep, all_points
from .errors import KitError
from .model import Array
from .units import describe, engineering, format_parameter


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Fitted parameters in SI units: ``result["vt"]``, or unpack them all: ``vt, m = result``.

    A value or error is None where the data cannot give it. ``points`` counts the measured points
    used. ``curves`` are the measurements that the model describes, and `current` evaluates it.
    ``doubts`` are the reasons not to trust the fit. They also open ``warnings``, which holds every warning.
    """

    method: str
    values: Mapping[str, float | None]
    errors: Mapping[str, float | None] = field(default_factory=dict)
    points: int = 0
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    i_min: float | None = None
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    polarity: Polarity = "n"
    curves: tuple[Sweep, ...] = ()
    n_type_model: Callable[[Array, Array], Array] | None = None
    doubts: tuple[str, ...] = ()
    window: Sweep | None = None  # of a method that fits only part of a transfer curve, that part

    def __post_init__(self) -> None:
        for attribute in ("values", "errors"):
            given = getattr(self, attribute)
            numbers = {name: _finite_or_none(given.get(name)) for name in self.values}
            object.__setattr__(self, attribute, MappingProxyType(numbers))
        object.__setattr__(self, "doubts", tuple(dict.fromkeys(self.doubts)))
        object.__setattr__(self, "warnings", tuple(dict.fromkeys([*self.doubts, *self.warnings])))

    def __getstate__(self) -> dict[str, Any]:
        """For pickle and copy, which cannot take a read-only view."""
        return {**vars(self), "values": dict(self.values), "errors": dict(self.errors)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.values.get(name) is not None

    def __getitem__(self, name: str) -> float:
        value = self.values[name]
        if value is None:
            raise KitError(f"the data do not determine {describe(name)[0]}")
        return value

    def __iter__(self) -> Iterator[float]:
        return (self[name] for name in self.values)

    def current(self, vgs: ArrayLike, vds: ArrayLike) -> Array:
        """The fitted model's drain current in A, with real signs."""
        if self.n_type_model is None:
            raise KitError(f"'{self.method}' is a single step and gives no whole model")
        sign = 1.0 if self.polarity == "n" else -1.0
        return sign * self.n_type_model(sign * np.asarray(vgs, float), sign * np.asarray(vds, float))

    @property
    def verdict(self) -> Literal["sound", "doubtful"]:
        return "doubtful" if self.doubts else "sound"

    @property
    def fit_error(self) -> float | None:
        """The rms residual over ``curves``, divided by their largest current."""
        return self._error_over(self.curves) if self.curves else None

    @property
    def curve_errors(self) -> tuple[float | None, ...]:
        """For each of ``curves``, its rms residual divided by its own largest current."""
        return tuple(self._error_over([curve]) for curve in self.curves)

    def _error_over(self, curves: Sequence[Sweep]) -> float | None:
        vgs, vds, i_d = all_points(curves)
        if not i_d.any():
            return None
        return _finite_or_none(np.sqrt(np.mean((self.current(vgs, vds) - i_d) ** 2)) / np.abs(i_d).max())

    def for_p_type(self) -> Result:
        """This result, found on mirrored curves, with the real signs of the p-type device."""
        values = {**self.values, "vt": -self["vt"]}
        correlations = {pair: -r if "vt" in pair else r for pair, r in self.correlations.items()}
        curves = tuple(curve.mirrored() for curve in self.curves)
        window = self.window and self.window.mirrored()
        return replace(self, polarity="p", values=values, correlations=correlations, curves=curves, window=window)

    def as_dict(self, figures: Result | None = None) -> dict[str, Any]:
        """Plain data, ready for JSON, with the figures of merit if given."""
        return {
            "method": self.method,
            "polarity": self.polarity,
            "verdict": self.verdict,
            "parameters": {n: {"value": v, "stderr": self.errors[n]} for n, v in self.values.items()},
            "warnings": [*self.warnings, *(figures.warnings if figures else ())],
            "fit_error": self.fit_error,
            "curves": [{"label": c.label, "error": e} for c, e in zip(self.curves, self.curve_errors, strict=True)],
            "notes": [*self.notes, *(figures.notes if figures else ())],
            "i_min": self.i_min,
            "points": self.points,
            "figures": dict(figures.values) if figures else {},
            "correlations": {f"{a},{b}": r for (a, b), r in self.correlations.items()},
        }

    def rows(self) -> list[tuple[str, str]]:
        """(symbol, value with error and unit) for each parameter."""
        return [(describe(n)[0], format_parameter(n, v, self.errors[n])) for n, v in self.values.items()]

    def _summary(self) -> str:
        parts = [self.method, f"{self.points} points"] if self.points else [self.method]
        if self.i_min is not None:
            parts.append(f"Imin = {engineering(self.i_min, 'A')}")
        if (error := self.fit_error) is not None:
            parts.append(f"fit error {100 * error:.2f} %")
        return ", ".join(parts)

    def _verdict_lines(self) -> list[str]:
        """A single step has no curves to be judged against, so it is not called sound."""
        if self.doubts:
            return ["Verdict: doubtful", *(f"  - {doubt}" for doubt in self.doubts)]
        return ["Verdict: sound"] if self.curves else []

    def _remarks(self) -> list[str]:
        pairs = [f"{describe(a)[0]}–{describe(b)[0]} {r:+.3f}" for (a, b), r in self.correlations.items()]
        correlations = [f"Correlations: {', '.join(pairs)}."] if pairs else []
        routine = [f"Warning: {warning}" for warning in self.warnings if warning not in self.doubts]
        return [*self.notes, *correlations, *routine]

    def __repr__(self) -> str:
        width = max(len(symbol) for symbol, _ in self.rows())
        rows = [f"  {symbol:<{width}}  {text}" for symbol, text in self.rows()]
        return "\n".join([self._summary(), *self._verdict_lines(), *rows, *self._remarks()])

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><th>{escape(s)}</th><td>{escape(text)}</td></tr>" for s, text in self.rows())
        verdict, remarks = (
            "".join(f"<div>{escape(line)}</div>" for line in lines)
            for lines in (self._verdict_lines(), self._remarks())
        )
        return f"<div><b>{escape(self._summary())}</b>{verdict}<table>{rows}</table>{remarks}</div>"


def _finite_or_none(value: Any) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None
