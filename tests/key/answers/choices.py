"""Model-written answers to the choice of Imin and of the saturated points."""

import numpy as np

from .first_set import add

add(
    "choose_i_min",
    {
        "low": lambda i_d: 0.005 * i_d.max(),
        "high": lambda i_d: max(i_d) / 10,
        "last": lambda i_d: 0.02 * i_d[-1],
        "above noise": lambda i_d: max(0.01 * i_d.max(), 10 * np.std(i_d[:10])),
    },
    {
        "typed-in": lambda i_d: 1e-6,
        "typed-in share": lambda i_d: 0.02,
        "too-high": lambda i_d: 0.5 * i_d.max(),
        "too-low": lambda i_d: 1e-4 * i_d.max(),
        "nothing-left": lambda i_d: 2 * i_d.max(),
        "return-count": lambda i_d: 0.02 * i_d,
    },
)

add(
    "saturated_points",
    {
        "no margin": lambda vgs, vds, vt: vgs - vt < vds,
        "factor": lambda vgs, vds, vt: 1.5 * (vgs - vt) <= vds,
        "volts": lambda vgs, vds, vt: vgs < vds + vt - 0.5,
        "list": lambda vgs, vds, vt: [0 < v - vt < 0.8 * vds for v in vgs],
    },
    {
        "reversed": lambda vgs, vds, vt: 1.3 * (vgs - vt) >= vds,
        "no-vt": lambda vgs, vds, vt: 1.3 * vgs <= vds,
        "margin-reversed": lambda vgs, vds, vt: vgs - vt <= 1.3 * vds,
        "only-on": lambda vgs, vds, vt: vgs > vt,
        "not-a-mask indices": lambda vgs, vds, vt: np.where(vgs - vt <= vds),
        "not-a-mask voltages": lambda vgs, vds, vt: vgs[vgs - vt <= vds],
    },
)
