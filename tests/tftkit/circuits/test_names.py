"""Named exports, which can share a netlist, and what the exports say of their parameters."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from helpers import KitError
from tftkit import METHODS, extract, load_course, to_spice, to_verilog_a
from tftkit.circuits.circuit import circuit_model

from .circuits import ngspice

N_TYPE, P_TYPE = load_course()[0].device, load_course()[1].device.mirrored()


@pytest.mark.slow
@pytest.mark.parametrize("names", [("ntft", "ptft"), ("nmos", "pmos"), ("k", "size")])
def test_two_devices_share_a_netlist_with_the_users_own_names(names, tmp_path):
    n_fit, p_fit = extract(N_TYPE, "all-region"), extract(P_TYPE, "umem")
    circuit = ".options vntol=1e-10\n.param vt0=7 alpha=9 soft=3\n.func channel(x) {2 * x}\nVes nes 0 3\n"
    circuit += to_spice(n_fit, N_TYPE, names[0]) + to_spice(p_fit, P_TYPE, names[1])
    circuit += f"Vdd vdd 0 10\nVin in 0 0\nX1 out in 0 {names[0]}\nX2 out in vdd {names[1]}"
    vin, out, supplied = ngspice(tmp_path, circuit, "dc Vin 0 10 0.25", "v(in)", "v(out)", "i(Vdd)")
    assert out[0] > 9.9 and out[-1] < 0.1
    for current in (circuit_model(n_fit, N_TYPE)(vin, out), circuit_model(p_fit, P_TYPE)(10 - vin, 10 - out)):
        np.testing.assert_allclose(-supplied, current, rtol=1e-3, atol=1e-12)


@pytest.mark.parametrize("export", [to_spice, to_verilog_a])
@pytest.mark.parametrize("name", ["", "2t", "n-type", "tft\n", "größe"])
def test_a_name_that_is_no_identifier_is_refused_in_one_line(name, export):
    with pytest.raises(KitError, match="cannot name") as error:
        export(extract(N_TYPE), name=name)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize("name", ["nmos", "module", "electrical"])
def test_a_reserved_word_cannot_name_a_module(name):
    with pytest.raises(KitError, match="reserves"):
        to_verilog_a(extract(N_TYPE), name=name)


@pytest.mark.parametrize("method", METHODS)
def test_every_verilog_a_parameter_is_described(method):
    text = to_verilog_a(extract(P_TYPE, method), P_TYPE)
    declared = re.findall(r'desc = "(.+?)", units = "(.*?)".* parameter real (\w+) = \S+ from [(\[]', text)
    assert len(declared) == text.count("parameter real") and all(" " in description for description, *_ in declared)
    units = {name: unit for _, unit, name in declared}
    assert units.items() >= {"W": "m", "vt0": "V", "lam": "1/V", "alpha": "", "ci": "F/m^2"}.items()


def test_w_and_l_have_no_unit_when_the_size_is_unknown():
    assert 'units = "m"' not in to_verilog_a(extract(N_TYPE))


def test_a_parameter_that_is_not_determined_is_exported_and_said():
    fit = extract(N_TYPE, "all-region")
    model = partial(fit.n_type_model, lam=-0.001)
    text = to_spice(replace(fit, values={**fit.values, "swing": None, "lam": None}, n_type_model=model), N_TYPE)
    assert re.search("do not determine.*swing", text) and ".param swing=" in text and ".param lam=0\n" in text
