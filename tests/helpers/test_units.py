"""Numbers of any size are written legibly, and read back as what they were."""

import re

import numpy as np
import pytest

from helpers.units import PREFIXES, engineering, format_parameter

NUMBER = r"-?\d{1,6}(?:\.\d{1,9})?"
WRITTEN = re.compile(rf"\(?({NUMBER})(?: ± ({NUMBER}))?\)?(?:×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))? ?(.*)")
DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
FACTORS = {prefix: 10.0**power for power, prefix in PREFIXES.items()} | {"c": 1e-4}


def read_back(text, unit):
    value, error, power, ending = WRITTEN.fullmatch(text).groups()
    scale = float(f"1e{(power or '0').translate(DIGITS)}") * FACTORS[ending.removesuffix(unit)]
    return float(value) * scale, error and float(error) * scale


@pytest.mark.parametrize(("name", "unit"), [("k", "A/V^m"), ("vt", "V"), ("on_off", ""), ("mu_sat", "m²/Vs")])
def test_any_value_and_error_can_be_read_back(name, unit):
    random = np.random.default_rng(21)
    for reach in [3, 20, 300] * 500:
        value = random.choice([-1, 0, 1, 1]) * 10 ** random.uniform(-reach, reach)
        error = random.choice([0, 10 ** random.uniform(-reach, reach), abs(value) * 10 ** random.uniform(-6, 2)])
        text = format_parameter(name, value, error)
        shown, shown_error = read_back(text, unit)
        if shown_error is None:
            assert error <= 1.001e-5 * abs(value) and shown == pytest.approx(value, rel=6e-4, abs=0), text
        else:
            assert shown_error == pytest.approx(error, rel=0.051, abs=0) and abs(shown - value) < 0.051 * error, text
        assert read_back(engineering(value, "A"), "A")[0] == pytest.approx(value, rel=6e-3, abs=0)


@pytest.mark.parametrize(("name", "value", "error", "text"), [
    ("k", 3.2e-27, 4e-28, "(3.20 ± 0.40)×10⁻²⁷ A/V^m"),
    ("i_off", 1e-22, 2.16195e-7, "0 ± 216 nA"),
    ("on_off", 5.983e6, None, "5.983×10⁶"),
    ("on_off", 25432.0, None, "25430"),
    ("rs", 2950.0, 120.0, "2.95 ± 0.12 kΩ"),
    ("vt", -1e-4, 0.5, "0.00 ± 0.50 V"),
    ("vt", 1.0, np.inf, "1 V"),
    ("vt", np.nan, 1.0, "not determined"),
])  # fmt: skip
def test_examples(name, value, error, text):
    assert format_parameter(name, value, error) == text
