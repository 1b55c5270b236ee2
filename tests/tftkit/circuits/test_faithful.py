"""The export refuses a model that it cannot write, whatever the method and its parameters are called."""

from dataclasses import replace

import numpy as np
import pytest

import helpers
from tftkit import extract, load_course, to_spice, to_verilog_a

DEVICE = load_course()[0].device
EXTRA_TERMS = {
    "falling mobility": lambda current, vgs, vds: current / (1 + 0.001 * np.abs(vgs)),
    "leak": lambda current, vgs, vds: current + 1e-13,
    "only at a low VDS": lambda current, vgs, vds: current * np.tanh(vds / 0.05),
    "no number": lambda current, vgs, vds: current * np.nan,
}


@pytest.mark.parametrize("term", EXTRA_TERMS)
@pytest.mark.parametrize("method", ["stepwise", "implicit", "all-region"])
def test_an_extra_term_is_refused_under_a_known_name(method, term):
    for device in (DEVICE, DEVICE.mirrored()):
        fit = extract(device, method)
        model = fit.n_type_model
        changed = replace(fit, n_type_model=lambda vgs, vds, law=model: EXTRA_TERMS[term](law(vgs, vds), vgs, vds))
        for export in (to_spice, to_verilog_a):
            with pytest.raises(helpers.KitError, match=f"the {method} method cannot be exported"):
                export(changed, device)


@pytest.mark.parametrize("method", ["stepwise", "implicit"])
def test_the_same_current_is_exported_under_another_name_and_with_other_values(method):
    fit = extract(DEVICE.mirrored(), method)
    other = replace(
        fit, method="new", values={**fit.values, "mobility": 1e-3}, n_type_model=lambda g, d: fit.n_type_model(g, d)
    )
    assert to_spice(other, DEVICE) == to_spice(fit, DEVICE).replace(method, "new")


def test_a_model_without_the_exports_parameters_is_refused():
    fit = helpers.Result("new", {"vt": 1.0, "gain": 1e-6}, n_type_model=lambda vgs, vds: 1e-6 * vgs)
    with pytest.raises(helpers.KitError, match="gives no m or k"):
        to_spice(fit)
