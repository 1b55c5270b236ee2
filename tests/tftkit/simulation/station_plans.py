"""Plans for the probe station, and a plain fit that shows how well each one predicts."""

import numpy as np
from scipy.optimize import least_squares

from tftkit import ProbeStation, Transistor

# Each plan takes one saturated transfer curve on each length: (lengths, highest voltage, points, integration time).
PLANS = {
    "two lengths": ((5e-6, 40e-6), 20, 81, 0.5),
    "three lengths": ((5e-6, 10e-6, 40e-6), 18, 61, 1.0),
    "fastest": ((5e-6, 40e-6), 20, 81, 0.001),
    "highest and slowest": ((5e-6, 40e-6), 30, 53, 5.0),
}


def saturated(parameters, length, vgs):
    vt, m, log_k, kilohms = parameters
    return Transistor(vt, m, np.exp(log_k) * 10e-6 / length, rs=1e3 * kilohms).current(vgs, 100)


def outcome(plan, seed):
    """The fit's rms residual, and its worst error from 8 to 18 V at the unmeasured length of 20 µm. Both are shares."""
    lengths, top, points, integration = PLANS[plan]
    station = ProbeStation(seed)
    curves = {length: station.transfer(np.linspace(0, top, points), top, length, integration) for length in lengths}
    curves = {length: curve.take(curve.vgs >= 6) for length, curve in curves.items()}

    def residuals(parameters):
        return np.concatenate([np.log(saturated(parameters, length, c.vgs) / c.i_d) for length, c in curves.items()])

    fit = least_squares(residuals, [0, 2.5, -17, 5], bounds=([-9, 1, -30, 0], [5, 5, -5, 1e3]))
    vgs = np.linspace(8, 18, 6)
    errors = saturated(fit.x, 20e-6, vgs) / station.reveal().transistor(20e-6).current(vgs, 20) - 1
    return np.sqrt(np.mean(fit.fun**2)), np.abs(errors).max()
