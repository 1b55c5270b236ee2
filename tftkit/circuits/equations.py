"""The models as text that both SPICE and Verilog-A can read. Tests check that all three give the same current.

Each equation is a function of vg and vd, which are measured from the channel's source end with n-type signs, and of
vx, the size of the drain voltage that λ acts on. An equation may use the parameters and the equations above it.
"""

from tftkit.simulation.models import LEAK_KNEE, SWAP_WIDTH

Equations = dict[str, str]


def _soft(x: str) -> str:
    """s ln(1 + exp(x/s)), in a form that cannot overflow."""
    return f"({x} > 30 * soft) ? {x} : (soft * ln(1 + exp({x} / soft)))"


def _by_sign(positive: str, between: str, negative: str) -> str:
    """Choose by vd. A simulator computes only the chosen branch, so the gradual swap costs nothing outside it."""
    return f"(vd > {SWAP_WIDTH}) ? ({positive}) : ((vd < -{SWAP_WIDTH}) ? ({negative}) : ({between}))"


def _outside_the_swap(high: str, low: str, vds: str) -> str:
    """The size of the all-region current, from the larger and the smaller overdrive and the size of vd.

    While ngspice iterates, an overdrive on a node can be negative, or the smaller one can be the larger.
    Without the guards, the current could then flow uphill, and the iteration would run away.
    """
    current = f"k * (1 + lam * {vds}) * pow({high}, expo - 2) * ({high} * {high} - pow(max({low}, 0), 2))"
    return f"({high} > max({low}, 0)) ? ({current}) : 0"


# A negative vd swaps source and drain.
ENDS: Equations = {"drive": "vg - min(vd, 0) - vt0"}
SHARP: Equations = {"ov": "(drive > 1e-9) ? drive : 1e-9"}
SOFT: Equations = {  # the overdrive at each end, before and after it is rounded
    "vn": f"vd / {SWAP_WIDTH}",
    "side": "vn * (15 - vn * vn * (10 - 3 * vn * vn)) / 8",  # the smooth sign of vd, inside the swap only
    "us": _by_sign("vg - vt0", "vg - vt0 + (1 - side) / 2 * vd * (1 / pinch - 1)", "vg - vt0 + vd * (1 / pinch - 1)"),
    "ud": "us - vd / pinch",
    "es": _soft("us"),
    "ed": _soft("ud"),
}

PART_1: Equations = {
    **SHARP,
    "xs": "vd / (alpha * ov)",
    "isat": "k * (1 + lam * vx) * pow(ov, expo)",
    "channel": "(xs > 1) ? isat : ((xs < -1) ? (-isat) : (isat * xs * (2 - abs(xs))))",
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
    # Near vd = 0 the current is a small difference, so it does not use es and ed, which ngspice knows only to 1 µV.
    "fs": _soft("us"),
    "fd": _soft("ud"),
    "higher": "((1 + side) * fs + (1 - side) * fd) / 2 + 1e-15",
    "ichannel": _by_sign(
        _outside_the_swap("es", "ed", "vd"),
        "k * (1 + lam * side * vd) * pow(higher, expo - 2) * (pow(fs, 2) - pow(fd, 2))",
        f"-({_outside_the_swap('ed', 'es', '(-vd)')})",
    ),
    "channel": f"ichannel + i_off * tanh(vd / {LEAK_KNEE})",
}
CHARGES: Equations = {  # in V: times W L Ci they are coulombs
    **SOFT,
    "qsource": "(3 * es + (es + 2 * ed) * pow(ed / (abs(es) + abs(ed) + 1e-15), 2)) / 7.5",
    "qdrain": "(3 * ed + (ed + 2 * es) * pow(es / (abs(es) + abs(ed) + 1e-15), 2)) / 7.5",
}
