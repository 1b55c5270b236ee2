"""Notebooks 01–08: the symbols and units of the parameters, and numbers written with engineering prefixes."""

import math

VACUUM_PERMITTIVITY = 8.8541878e-12  # F/m
PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}

# name: (symbol, SI unit)
PARAMETERS = {
    "vt": ("Vt", "V"),
    "m": ("m", ""),
    "k": ("K", "A/V^m"),
    "lam": ("λ", "1/V"),
    "alpha": ("α", ""),
    "rs": ("Rs", "Ω"),
    "rs_corrected": ("Rs corrected for λ", "Ω"),
    "gamma": ("γ", ""),
    "vaa": ("V_AA", "V"),
    "r": ("R", "Ω"),
    "knee": ("knee", ""),
    "r_ext": ("R_ext", "Ω"),
    "delta_l": ("ΔL", "m"),
    "kp": ("KP", "A/V²"),
    "rc": ("Rc", "Ω"),
    "swing": ("subthreshold swing", "V/decade"),
    "i_off": ("Ioff", "A"),
    "on_off": ("on/off ratio", ""),
    "off_current": ("off-current", "A"),
    "vt_sat": ("Vt by extrapolation, saturation", "V"),
    "vt_lin": ("Vt by extrapolation, linear", "V"),
    "vt_current": ("Vt at constant current", "V"),
    "vt_bend": ("Vt by second derivative", "V"),
    "mu_sat": ("saturation mobility", "m²/Vs"),
    "mu_lin": ("linear mobility", "m²/Vs"),
    "mu_eff": ("effective mobility", "m²/Vs"),
    "reliability_sat": ("reliability factor, saturation", ""),
    "reliability_lin": ("reliability factor, linear", ""),
    "hysteresis": ("hysteresis", "V"),
}


def prefix_for(value: float) -> tuple[float, str]:
    """Return the power of 1000 that suits ``value``, and its prefix. For 2e-5 they are 1e-6 and "µ"."""
    thousands = math.floor(math.log10(abs(value)) / 3) if 0 < abs(value) < math.inf else 0
    exponent = min(max(3 * thousands, -15), 9)
    return 10.0**exponent, PREFIXES[exponent]


def _scale_for(size: float, prefixed: bool) -> tuple[float, str]:
    """Return what to divide a number by, and what to write before its unit: a prefix, or else a power of ten."""
    scale, prefix = prefix_for(size) if prefixed else (1.0, "")
    if size == 0 or not math.isfinite(size) or 1e-3 <= size / scale < 1e5:
        return scale, f" {prefix}"
    exponent = max(int(f"{size:.3e}".split("e")[1]), -323)  # a float holds no smaller power of ten
    return 10.0**exponent, "×10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")) + " "


def engineering(value: float, unit: str, digits: int = 3) -> str:
    """Write a number with the prefix that puts it between 1 and 1000.

    Parameters
    ----------
    value, unit : float and str
        The number, in an SI unit, and the symbol of that unit.
    digits : int
        The number of significant digits.

    Returns
    -------
    str
        The number, its prefix and its unit.

    Examples
    --------
    >>> engineering(2.5e-8, "A")
    '25 nA'
    """
    rounded = float(f"{value:.{digits}g}")
    scale, ending = _scale_for(abs(rounded), prefixed=True)
    return f"{rounded / scale:g}{ending}{unit}"


def describe(name: str) -> tuple[str, str]:
    """Return the symbol and the SI unit of a parameter. An unknown name is its own symbol, and has no unit."""
    return PARAMETERS.get(name, (name, ""))


def format_parameter(name: str, value: float | None, error: float | None = None) -> str:
    """Write a parameter, given in SI units, with its error and its unit, such as "2.95 ± 0.12 kΩ"."""
    if value is None or not math.isfinite(value):
        return "not determined"
    unit = describe(name)[1]
    error = error if error and math.isfinite(error) else 0.0
    if unit == "m²/Vs":
        value, error, unit = 1e4 * value, 1e4 * error, "cm²/Vs"
    scale, ending = _scale_for(max(abs(value), error), prefixed=unit.startswith(("A", "Ω", "V/", "m")))
    value, error = value / scale, error / scale
    text = f"{float(f'{value:.4g}') + 0.0:g}"  # adding 0.0 turns −0 into 0
    if error > 1e-5 * abs(value):
        decimals = max(0, 1 - math.floor(math.log10(error)))  # enough for two digits of the error
        text = f"{round(value, decimals) + 0.0:.{decimals}f} ± {error:.{decimals}f}"
        text = f"({text})" if "×" in ending else text
    return f"{text}{ending}{unit}".strip()
