"""The models as text that both SPICE and Verilog-A can read. Tests check that all three give the same current.

Each equation is a function of vg and vd, which are measured from the channel's source end with n-type signs, and of
vx, the size of the drain voltage that λ acts on. An equation may use the parameters and the equations above it.
"""

from tftkit.simulation.models import LEAK_KNEE

Equations = dict[str, str]


def _soft(x: str) -> str:
    """s ln(1 + exp(x/s)), in a form that cannot overflow and never quite reaches zero."""
    return f"max({x}, 0) + soft * ln(1 + exp(-abs({x}) / soft)) + 1e-15"


# A negative vd swaps source and drain.
ENDS: Equations = {"drive": "vg - min(vd, 0) - vt0"}
SHARP: Equations = {"ov": "max(drive, 1e-9)"}
SOFT: Equations = {  # the overdrive at each end
    "es": _soft("drive + min(vd, 0) / pinch"),
    "ed": _soft("drive - (vd - min(vd, 0)) / pinch"),
}

PART_1: Equations = {
    **SHARP,
    "xs": "max(min(vd / (alpha * ov), 1), -1)",
    "channel": "k * pow(ov, expo) * xs * (2 - abs(xs)) * (1 + lam * vx)",
}
UMEM: Equations = {
    **SHARP,
    "gch": "g0 * pow(ov, 1 + gamma) * size",
    "vhi": "max(abs(vd), alpha * ov)",
    "vlo": "min(abs(vd), alpha * ov)",
    "rounded": "vd * alpha * ov / vhi / pow(1 + pow(vlo / vhi + 1e-12, knee), 1 / knee)",
    "channel": "gch / size / (1 + r / wide * gch) * rounded * (1 + lam * vx)",
}
ALL_REGION: Equations = {
    **SOFT,
    "ichannel": "k * pow(max(es, ed), expo - 2) * (pow(es, 2) - pow(ed, 2)) * (1 + lam * abs(vd))",
    "channel": f"ichannel + i_off * tanh(vd / {LEAK_KNEE})",
}
CHARGES: Equations = {  # in V: times W L Ci they are coulombs
    **SOFT,
    "qsource": "(3 * es + (es + 2 * ed) * pow(ed / (abs(es) + abs(ed) + 1e-15), 2)) / 7.5",
    "qdrain": "(3 * ed + (ed + 2 * es) * pow(es / (abs(es) + abs(ed) + 1e-15), 2)) / 7.5",
}
