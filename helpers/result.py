"""Notebooks 03–08: the `Result` that every fit returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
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
    """The parameters that a fit found. Look one up as ``result["vt"]``, or unpack them all as ``vt, m = result``.

    Parameters
    ----------
    method, points, i_min : str, int and float
        The name of the method, the number of points that it used, and its cut-off current in A.
    values, errors : dict
        Each parameter and its standard error, in SI units. They are None, and not ``in`` the result, if not determined.
    correlations : dict
        A number from −1 to 1 for each pair of parameters.
    doubts, warnings, notes : tuple of str
        The reasons not to trust the fit, all warnings (the doubts come first), and other remarks.
    polarity, n_type_model : str and function
        "n" or "p", and the n-type model's ID (A) as a function of VGS and VDS (V). `current` uses both.
    curves, window : tuple of Sweep, and Sweep
        The curves that the model describes, and the fitted part of the transfer curve if only a part was used.
    noise, misfit : float
        The relative rms noise of one reading, and the relative rms of the residuals that noise does not explain.
    wide_errors : dict
        The errors if misfit is counted as noise too. The verdict reads them through `wide_error`.

    Examples
    --------
    >>> result = Result("by hand", {"vt": 1.2, "lam": None}, {"vt": 0.05})
    >>> result["vt"], result.errors["vt"], "lam" in result
    (1.2, 0.05, False)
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
    window: Sweep | None = None
    noise: float | None = None
    misfit: float | None = None
    wide_errors: Mapping[str, float | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for attribute, given in (("values", self.values), ("errors", self.errors)):
            numbers = {name: _finite_or_none(given.get(name)) for name in self.values}
            object.__setattr__(self, attribute, MappingProxyType(numbers))  # the way to set a frozen field
        object.__setattr__(self, "noise", _finite_or_none(self.noise))
        object.__setattr__(self, "misfit", _finite_or_none(self.misfit))
        object.__setattr__(self, "doubts", tuple(dict.fromkeys(self.doubts)))
        object.__setattr__(self, "warnings", tuple(dict.fromkeys([*self.doubts, *self.warnings])))

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Tell pickle and copy to build the result anew from plain dicts, as they cannot take read-only views."""
        contents = {**vars(self), "values": dict(self.values), "errors": dict(self.errors)}
        return type(self), tuple(contents[item.name] for item in fields(self))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.values.get(name) is not None

    def __getitem__(self, name: str) -> float:
        value = self.values[name]
        if value is None:
            raise KitError(f"the data do not determine {describe(name)[0]}")
        return value

    def __iter__(self) -> Iterator[float]:
        return (self[name] for name in self.values)

    def wide_error(self, name: str) -> float | None:
        """Return a parameter's error with misfit counted as noise, or its plain error if the fit gives only that."""
        return _finite_or_none(self.wide_errors.get(name, self.errors[name]))

    def current(self, vgs: ArrayLike, vds: ArrayLike) -> Array:
        """Return the fitted model's ID (A) at ``vgs`` and ``vds`` (V). All three are negative for a p-type device."""
        if self.n_type_model is None:
            raise KitError(f"'{self.method}' is a single step and gives no whole model")
        sign = 1.0 if self.polarity == "n" else -1.0
        return sign * self.n_type_model(sign * np.asarray(vgs, float), sign * np.asarray(vds, float))

    @property
    def verdict(self) -> Literal["sound", "doubtful"]:
        """A fit is "doubtful" if it has any doubts, and "sound" otherwise."""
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
        residuals = self.current(vgs, vds) - i_d
        return _finite_or_none(np.sqrt(np.mean(residuals**2)) / np.abs(i_d).max())

    def for_p_type(self) -> Result:
        """Give a result that was found on mirrored curves the real signs of its p-type device."""
        values = {**self.values, "vt": -self["vt"]} if "vt" in self else self.values
        correlations = {pair: -r if "vt" in pair else r for pair, r in self.correlations.items()}
        curves = tuple(curve.mirrored() for curve in self.curves)
        window = self.window and self.window.mirrored()
        return replace(self, polarity="p", values=values, correlations=correlations, curves=curves, window=window)

    def as_dict(self, figures: Result | None = None) -> dict[str, Any]:
        """Return plain data that is ready for JSON, with the figures of merit if they are given."""
        figures = figures or Result("no figures", {})
        return {
            "method": self.method,
            "polarity": self.polarity,
            "verdict": self.verdict,
            "parameters": {n: {"value": v, "stderr": self.errors[n]} for n, v in self.values.items()},
            "warnings": [*self.warnings, *figures.warnings],
            "fit_error": self.fit_error,
            "noise": self.noise,
            "misfit": self.misfit,
            "curves": [{"label": c.label, "error": e} for c, e in zip(self.curves, self.curve_errors, strict=True)],
            "notes": [*self.notes, *figures.notes],
            "i_min": self.i_min,
            "points": self.points,
            "figures": dict(figures.values),
            "correlations": {f"{a},{b}": r for (a, b), r in self.correlations.items()},
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return two texts for each parameter: its symbol, and its value with the error and the unit."""
        symbols = {name: describe(name)[0] for name in self.values} | {"swing": "model's swing"}
        return [(symbols[n], format_parameter(n, v, self.errors[n])) for n, v in self.values.items()]

    def _summary(self) -> str:
        parts = [self.method, f"{self.points} points"] if self.points else [self.method]
        if self.i_min is not None:
            parts.append(f"Imin = {engineering(self.i_min, 'A')}")
        if (error := self.fit_error) is not None:
            parts.append(f"fit error {100 * error:.2f} %")
        if self.noise is not None and self.misfit is not None:
            parts.append(f"noise {100 * self.noise:.2f} %, misfit {100 * self.misfit:.2f} %")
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
        width = max((len(symbol) for symbol, _ in self.rows()), default=0)
        rows = [f"  {symbol:<{width}}  {text}" for symbol, text in self.rows()]
        return "\n".join([self._summary(), *self._verdict_lines(), *rows, *self._remarks()])

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><th>{escape(s)}</th><td>{escape(text)}</td></tr>" for s, text in self.rows())
        verdict = "".join(f"<div>{escape(line)}</div>" for line in self._verdict_lines())
        remarks = "".join(f"<div>{escape(line)}</div>" for line in self._remarks())
        return f"<div><b>{escape(self._summary())}</b>{verdict}<table>{rows}</table>{remarks}</div>"


def _finite_or_none(value: Any) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None
