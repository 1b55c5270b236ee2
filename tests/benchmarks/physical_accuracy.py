"""PhysicalTransistor against a two-dimensional drift-diffusion solution by DEVSIM.

It needs `pip install devsim` and a BLAS library, such as Debian's libopenblas-dev. The kit depends on neither.
"""

import contextlib
import io

import devsim
import numpy as np
from scipy import constants

from tftkit import PhysicalTransistor

TFT = PhysicalTransistor(w=100e-6, l=20e-6, ci=3.45e-4, mobility=15e-4, n_t=5e25, t_tail=405)
OXIDE, FILM, MARGIN = 100e-9, 200e-9, 10e-9  # thicknesses, in m
BIASES = [(2, 0.1), (5, 0.1), (10, 0.1), (10, 3), (10, 12), (5, 12), (2, 12)]  # (VGS, VDS), in the order of the ramp
DEVICE = {"device": "tft"}
IN_FILM, IN_OXIDE = {**DEVICE, "region": "film"}, {**DEVICE, "region": "oxide"}


def build_mesh():
    """The gate lies below the oxide, and the source and the drain cover the two ends of the film."""
    mesh = {"mesh": "tft"}
    devsim.create_2d_mesh(**mesh)
    along = [(-MARGIN, MARGIN), (0, 1e-8), (TFT.l / 2, TFT.l / 15), (TFT.l, 1e-8), (TFT.l + MARGIN, MARGIN)]
    across = [(-OXIDE - MARGIN, MARGIN), (-OXIDE, 5e-8), (0, 5e-11), (FILM, 4e-8)]
    for direction, lines in (("x", along), ("y", across)):
        for position, spacing in lines:
            below = 3e-8 if (direction, position) == ("y", 0) else spacing
            devsim.add_2d_mesh_line(**mesh, dir=direction, pos=position, ps=spacing, ns=below)
    devsim.add_2d_region(**mesh, region="air", material="air")  # DEVSIM puts contacts only between two regions
    devsim.add_2d_region(**mesh, region="oxide", material="oxide", xl=0, xh=TFT.l, yl=-OXIDE, yh=0)
    devsim.add_2d_region(**mesh, region="film", material="film", xl=0, xh=TFT.l, yl=0, yh=FILM)
    devsim.add_2d_interface(**mesh, name="surface", region0="film", region1="oxide", yl=0, yh=0, bloat=1e-12)
    contact = {**mesh, "material": "metal", "bloat": 1e-12}
    devsim.add_2d_contact(**contact, name="gate", region="oxide", yl=-OXIDE, yh=-OXIDE)
    devsim.add_2d_contact(**contact, name="source", region="film", xl=0, xh=0)
    devsim.add_2d_contact(**contact, name="drain", region="film", xl=TFT.l, xh=TFT.l)
    devsim.finalize_mesh(**mesh)
    devsim.create_device(**mesh, **DEVICE)


def add_model(create, where, name, formula, variables):
    create(**where, name=name, equation=formula)
    for variable in variables:
        create(**where, name=f"{name}:{variable}", equation=f"diff({formula}, {variable})")


def add_unknown(where, name):
    devsim.node_solution(**where, name=name)
    devsim.edge_from_node_model(**where, node_model=name)


def hold(contact, equation, variable, value, **current):
    where, name = {**DEVICE, "contact": contact}, f"{contact}_{variable}"
    add_model(devsim.contact_node_model, where, name, f"{variable} - ({value})", [variable])
    devsim.contact_equation(**where, name=equation, node_model=name, **current)


def add_poisson():
    """Poisson's equation for the band bending psi, with the electrons in equilibrium. The contacts hold n = Nc."""
    ratio = TFT.temperature / TFT.t_tail
    parameters = {"q": constants.e, "kt": constants.k * TFT.temperature / constants.e, "mu": TFT.mobility}
    parameters |= {"nc": TFT.n_c, "traps": TFT.n_t * np.pi * ratio / np.sin(np.pi * ratio), "ratio": ratio}
    for name, value in {**parameters, "phi0": TFT.phi_0, "vgs": BIASES[0][0], "vds": 0}.items():
        devsim.set_parameter(name=name, value=value)
    for where, permittivity in ((IN_FILM, TFT.eps_s), (IN_OXIDE, TFT.ci * OXIDE)):
        add_unknown(where, "psi")
        flux = f"{permittivity} * (psi@n0 - psi@n1) * EdgeInverseLength"
        add_model(devsim.edge_model, where, "flux", flux, ["psi@n0", "psi@n1"])
    charge = "q * (nc * exp((psi - phi0) / kt) + traps * exp(ratio * (psi - phi0) / kt))"
    add_model(devsim.node_model, IN_FILM, "charge", charge, ["psi"])
    poisson = {"name": "poisson", "variable_name": "psi", "edge_model": "flux"}
    devsim.equation(**IN_FILM, **poisson, node_model="charge", variable_update="log_damp")
    devsim.equation(**IN_OXIDE, **poisson)
    surface = {**DEVICE, "interface": "surface"}
    add_model(devsim.interface_model, surface, "step", "psi@r0 - psi@r1", ["psi@r0", "psi@r1"])
    devsim.interface_equation(**surface, name="poisson", interface_model="step", type="continuous")
    for contact, value in (("gate", "vgs"), ("source", "phi0"), ("drain", "phi0 + vds")):
        hold(contact, "poisson", "psi", value)


def add_transport():
    """Free the electrons from equilibrium, and let them drift and diffuse (Scharfetter and Gummel's flux)."""
    add_unknown(IN_FILM, "n")
    devsim.node_model(**IN_FILM, name="at_rest", equation="nc * exp((psi - phi0) / kt)")
    devsim.set_node_values(**IN_FILM, name="n", init_from="at_rest")
    add_model(devsim.node_model, IN_FILM, "loaded", "q * (n + traps * pow(n / nc, ratio))", ["n"])
    devsim.equation(**IN_FILM, name="poisson", variable_name="psi", edge_model="flux", node_model="loaded")
    rise = "(psi@n1 - psi@n0) / kt"
    flow = f"q * mu * kt * EdgeInverseLength * (n@n1 * B({rise}) - n@n0 * B(-{rise}))"
    add_model(devsim.edge_model, IN_FILM, "flow", flow, ["psi@n0", "psi@n1", "n@n0", "n@n1"])
    devsim.equation(**IN_FILM, name="electrons", variable_name="n", edge_model="flow", variable_update="positive")
    for contact in ("source", "drain"):
        hold(contact, "electrons", "n", "nc", edge_current_model="flow")


def solve(iterations=25):
    devsim.solve(type="dc", absolute_error=1e30, relative_error=1e-5, maximum_iterations=iterations)


def ramp(start, end, halvings=8):
    """Go from one bias to another, by way of their middle if the step is too large to converge."""
    for name, value in zip(("vgs", "vds"), end, strict=True):
        devsim.set_parameter(name=name, value=float(value))
    try:
        solve()
    except devsim.error:
        if halvings == 0:
            raise
        middle = np.add(start, end) / 2
        ramp(start, middle, halvings - 1)
        ramp(middle, end, halvings - 1)


if __name__ == "__main__":
    with contextlib.redirect_stdout(io.StringIO()):
        build_mesh()
        add_poisson()
        solve(iterations=200)
        add_transport()
    last = (BIASES[0][0], 0)
    for vgs, vds in BIASES:
        with contextlib.redirect_stdout(io.StringIO()):
            ramp(last, (vgs, vds))
        last = (vgs, vds)
        theirs = TFT.w * devsim.get_contact_current(**DEVICE, contact="drain", equation="electrons")
        ours = TFT.current(vgs, vds)
        print(f"VGS {vgs:2g} V, VDS {vds:3g} V: DEVSIM {theirs:.4g} A, the kit {ours:.4g} A ({ours / theirs - 1:+.1%})")
