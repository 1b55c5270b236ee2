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
    if value == 0 or not math.isfinite(value):
        return 1.0, ""
    exponent = min(max(3 * math.floor(math.log10(abs(value)) / 3), -15), 9)
    return 10.0**exponent, PREFIXES[exponent]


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
    scale, prefix = prefix_for(rounded)
    return f"{rounded / scale:g} {prefix}{unit}"


def describe(name: str) -> tuple[str, str]:
    """Return the symbol and the SI unit of a parameter. An unknown name is its own symbol, and has no unit."""
    return PARAMETERS.get(name, (name, ""))


def format_parameter(name: str, value: float | None, error: float | None = None) -> str:
    """Write a parameter, given in SI units, with its error and its unit, such as "2.95 ± 0.12 kΩ"."""
    if value is None:
        return "not determined"
    unit = describe(name)[1]
    scale, prefix = 1.0, ""
    if unit == "m²/Vs":
        scale, prefix = 1e-4, "c"
    elif unit.startswith(("A", "Ω", "V/", "m")):
        scale, prefix = prefix_for(value or error or 0)
    value /= scale
    error = (error or 0) / scale
    text = f"{value:.4g}"
    if math.isfinite(error) and error > 1e-5 * abs(value) and abs(value) < 1e6:
        decimals = min(max(0, 1 - math.floor(math.log10(error))), 7)  # enough for two digits of the error
        text = f"{value:.{decimals}f} ± {error:.{decimals}f}"
    return f"{text} {prefix}{unit}".strip()
