"""gm by centred differences, and the bias that a coarse voltage step gives it."""

import numpy as np

from .model import Array, gm_model, saturation_current


class CentredDifferences:
    """The derivative by VGS at the ``inner`` points of a curve, each from itself and a neighbour on either side.

    The steps may be uneven. A finely stepped curve takes its neighbours further away, or noise would swamp gm.
    """

    def __init__(self, vgs: Array) -> None:
        reach = 1 + len(vgs) // 60
        self.vgs = vgs
        self.inner = np.arange(reach, len(vgs) - reach)
        self.neighbours = np.array([self.inner - reach, self.inner, self.inner + reach])
        left, right = np.diff(vgs[self.neighbours], axis=0)
        self.weights = np.array([-right / left, right / left - left / right, left / right]) / (left + right)

    def of(self, i_d: Array) -> Array:
        """gm in A/V."""
        return np.sum(self.weights * i_d[self.neighbours], axis=0)

    def step_bias(self, vt: float, m: float) -> Array:
        """The factor by which these differences overstate the slope of (VGS − Vt)^m, all above threshold."""
        power_law = saturation_current(self.vgs, 1.0, vt, m)
        return self.of(power_law) / gm_model(self.vgs[self.inner], 1.0, vt, m)
