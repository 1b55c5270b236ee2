"""The Verilog-A module, compiled by VerilogAE, against the Python model."""

import shutil
from functools import partial
from importlib.util import find_spec

import numpy as np
import pytest

from tests.support import require
from tftkit import extract, load_course, to_kit_csv
from tftkit.circuits.circuit import circuit_model
from tftkit.simulation.models import channel_charges

pytestmark = pytest.mark.slow

VGS, VDS = (grid.ravel() for grid in np.meshgrid(np.linspace(-4, 9, 27), np.linspace(-3, 15, 25)))


@pytest.mark.parametrize(("method", "sign"), [
    ("all-region", 1), ("all-region", -1), ("stepwise", -1), ("umem", 1), ("implicit", 1), ("implicit", -1),
])  # fmt: skip
def test_it_compiles_and_matches_python(method, sign, tftkit, tmp_path, monkeypatch):
    require(find_spec("verilogae"), "verilogae")
    require(shutil.which("ld"), "a linker")
    import verilogae

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    device = load_course()[1].device
    device = device if sign > 0 else device.mirrored()
    (tmp_path / "a.csv").write_text(to_kit_csv(device))
    tftkit("extract", tmp_path / "a.csv", "--method", method, "--verilog-a", tmp_path / "tft.va")
    module, model = verilogae.load(str(tmp_path / "tft.va")), circuit_model(extract(device, method), device)
    expected, p = model(VGS, VDS), model.keywords
    gate, drain = VGS - p.get("rs", 0) * expected, VDS - (p.get("rs", 0) + p.get("rd", 0)) * expected
    branches = {"br_gs": gate, "br_gsi": gate, "br_ds": VDS, "br_disi": drain}

    def evaluate(name, **changes):
        function = module.functions[name]
        given = {key: module.modelcard[key].default for key in function.parameters} | changes
        return sign * function.eval(
            temperature=300.0, voltages={b: sign * branches[b] for b in function.voltages}, **given
        )

    close = partial(np.testing.assert_allclose, rtol=1e-6, atol=1e-18)
    close(evaluate("ids"), expected)
    close(evaluate("ids", W=3 * device.width), 3 * expected)
    softness = p["m"] * p["swing"] / np.log(10) if "swing" in p else 0.05
    charges = channel_charges(gate, drain, p["vt"], p["alpha"] * (2 if method == "umem" else 1), softness)
    for name, charge in zip(("qgs", "qgd"), charges, strict=True):
        close(evaluate(name) / (device.width * device.length * device.ci), charge, atol=1e-12)
