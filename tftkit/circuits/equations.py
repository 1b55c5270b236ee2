"""The models as text that both SPICE and Verilog-A can read. Tests check that all three give the same current.

Each equation is a function of vg and vd, which are measured from the channel's source end with n-type signs, and of
vx, the size of the drain voltage that λ acts on. An equation may use the parameters and the equations above it.

To export a model with new terms, write its equations here, and add its Python function to `OWN_FORMS` in circuit.py.
The result's model must be a ``partial`` of that function. Its keyword arguments become the netlist's parameters, and
must include ``vt``, ``lam`` and ``alpha``. Give their units and ranges in `PARAMETERS` in verilog_a.py.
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
    """The size of the all-region current, from the higher and the lower end ("s" or "d") and the size of vd.

    Deep in saturation the lower end takes less than 1e-10 of the current away, so it is not computed there.
    """
    saturated = f"pow(f{high} + 1e-15, expo)"
    whole = f"pow(f{high} + 1e-15, expo - 2) * (pow(f{high}, 2) - pow(f{low}, 2))"
    return f"k * (1 + lam * {vds}) * ((u{low} + 12 * soft < min(u{high}, 0)) ? {saturated} : ({whole}))"


def _charge(near: str, far: str) -> str:
    """One end's share of the channel's charge. The first two branches are its limits, which are quicker to compute."""
    whole = f"(3 * {near} + ({near} + 2 * {far}) * pow({far} / (abs({near}) + abs({far}) + 1e-15), 2)) / 7.5"
    return f"({far} < 1e-4 * {near}) ? (0.4 * {near}) : (({near} < 1e-8 * {far}) ? ({far} / 3.75) : ({whole}))"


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
    # These equal es and ed, but get no nodes in SPICE: ngspice's iterations run away if the current depends on those.
    "fs": _soft("us"),
    "fd": _soft("ud"),
    "higher": "((1 + side) * fs + (1 - side) * fd) / 2 + 1e-15",
    "ichannel": _by_sign(
        _outside_the_swap("s", "d", "vd"),
        "k * (1 + lam * side * vd) * pow(higher, expo - 2) * (pow(fs, 2) - pow(fd, 2))",
        f"-({_outside_the_swap('d', 's', '(-vd)')})",
    ),
    "channel": f"ichannel + i_off * tanh(vd / {LEAK_KNEE})",
}
CHARGES: Equations = {  # in V: times W L Ci they are coulombs
    **SOFT,
    "qsource": _charge("es", "ed"),
    "qdrain": _charge("ed", "es"),
}
