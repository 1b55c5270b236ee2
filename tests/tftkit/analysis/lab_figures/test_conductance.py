"""The output conductance and the total resistance, against the UMEM equation."""

import numpy as np
import sympy as sp

import helpers
from tftkit import UmemTransistor, voltages
from tftkit.analysis.lab_figures.conductance import output_conductance, total_resistance

A_SI = UmemTransistor(vt=4, gamma=0.3, vaa=140, r=6e4, alpha=0.5, knee=2.2, lam=3e-3, k=6e-8)
gate, drain = sp.symbols("gate drain", positive=True)
CHANNEL = A_SI.k / A_SI.vaa**A_SI.gamma * (gate - A_SI.vt) ** (1 + A_SI.gamma)
KNEE = (1 + (drain / (A_SI.alpha * (gate - A_SI.vt))) ** A_SI.knee) ** (1 / A_SI.knee)
CURRENT = drain * (1 + A_SI.lam * drain) / (A_SI.r + 1 / CHANNEL) / KNEE


def test_the_output_conductance_is_the_derivative_on_an_uneven_falling_sweep():
    swept = np.geomspace(15, 0.05, 600)
    vds, slope = output_conductance(swept, A_SI.current(12, swept))
    np.testing.assert_allclose(slope, sp.lambdify((gate, drain), CURRENT.diff(drain))(12, vds), rtol=1e-3)


def test_at_a_small_vds_the_total_is_the_series_resistance_plus_the_channels():
    swept = voltages(0, 15)
    curve = helpers.Sweep("linear", swept, np.full_like(swept, 1e-4), A_SI.current(swept, 1e-4))
    vgs, total = total_resistance(curve, 0.0)
    assert vgs[0] == 4.1
    np.testing.assert_allclose(total, A_SI.r + 1 / sp.lambdify(gate, CHANNEL)(vgs), rtol=1e-5)
