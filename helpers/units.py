"""Symbols and units of the parameters, and numbers written with engineering prefixes."""

import math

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
    """The power of 1000 that suits ``value`` and its prefix: 2e-5 gives (1e-6, "µ")."""
    if value == 0 or not math.isfinite(value):
        return 1.0, ""
    exponent = min(max(3 * math.floor(math.log10(abs(value)) / 3), -15), 9)
    return 10.0**exponent, PREFIXES[exponent]


def engineering(value: float, unit: str, digits: int = 3) -> str:
    """``engineering(2.5e-8, "A")`` is "25 nA"."""
    rounded = float(f"{value:.{digits}g}")
    scale, prefix = prefix_for(rounded)
    return f"{rounded / scale:g} {prefix}{unit}"


def describe(name: str) -> tuple[str, str]:
    """Symbol and unit of a parameter; an unknown name stands for itself."""
    return PARAMETERS.get(name, (name, ""))


def format_parameter(name: str, value: float | None, error: float | None = None) -> str:
    """A value with its error and unit, such as "2.95 ± 0.12 kΩ"."""
    if value is None:
        return "not determined"
    unit = describe(name)[1]
    scale, prefix = prefix_for(value or error or 0) if unit.startswith(("A", "Ω", "V/", "m")) else (1.0, "")
    if unit == "m²/Vs":
        scale, prefix = 1e-4, "c"
    value /= scale
    if error and math.isfinite(error) and error / scale > 1e-5 * abs(value) and abs(value) < 1e6:
        decimals = min(max(0, 1 - math.floor(math.log10(error / scale))), 7)
        text = f"{value:.{decimals}f} ± {error / scale:.{decimals}f}"
    else:
        text = f"{value:.4g}"
    return f"{text} {prefix}{unit}".strip()
