"""Seeded transistors computed from their physics, which obey none of the models that the kit fits."""

from dataclasses import replace

import numpy as np

from helpers import KitError
from tftkit import Instrument, PhysicalTransistor, extract, simulate_device


def physical_devices(count, seed, contacts):
    """Yield (transistor, simulated Device) pairs, each with two transfer curves and five output curves.

    With ``contacts``, the source contact drops 10 to 30 % of the overdrive at the top of the saturated sweep.
    A seed gives the same films and sweeps with contacts as without.
    """
    for index in range(count):
        yield _physical_device(np.random.default_rng([seed, index]), contacts, f"physical {seed}-{index}")


def _physical_device(random, contacts, name):
    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    transistor = PhysicalTransistor(
        w=100e-6,
        l=spread(5e-6, 50e-6),
        ci=spread(1.5e-4, 7e-4),
        mobility=spread(5e-4, 30e-4),
        n_t=spread(1e24, 1e26),
        t_tail=random.uniform(350, 520),
        v_fb=random.uniform(-1, 1),
    )
    top, share = round(spread(7, 20)), random.uniform(0.1, 0.3)
    saturated = 1.5 * top
    if contacts:
        drop = share * (top - transistor.v_fb - transistor.phi_0)
        transistor = replace(transistor, r_c=drop / float(transistor.current(top - drop, saturated - 2 * drop)))
    return transistor, simulate_device(
        transistor,
        name=name,
        vgs=np.linspace(-3, top, 101),
        transfer_vds=(0.1, saturated),
        vds=np.linspace(0, saturated, 76),
        output_vgs=np.linspace(0.4, 1, 5) * top,
        instrument=Instrument(noise=spread(3e-4, 3e-3)),
        seed=random,
    )


def film_exponent(transistor, top):
    """The exponent of the saturated current without contacts, from a quarter of the overdrive up to VGS = ``top``.

    For a power law ID/gm = (VGS − Vt)/m, so the slope of ID/gm gives m with no need for a Vt. It is 2 T0/T where
    the traps hold most of the charge, and nearer to 2 where they do not.
    """
    overdrive = top - transistor.v_fb - transistor.phi_0
    vgs = top - np.linspace(0.75, 0, 200) * overdrive
    i_d = replace(transistor, r_c=0).current(vgs, 2 * top)
    return 1 / np.polyfit(vgs, i_d / np.gradient(i_d, vgs, edge_order=2), 1)[0]


def physical_outcomes(pairs, method):
    """For each question, an array that tells for which devices the answer is yes. "Right" means within 10 %.

    The predicted currents lie at gate voltages that no output curve has. Those "between" cover the linear region,
    the knee and saturation, and their rms error counts. The one "beyond" is saturated, 25 % above the top VGS.
    """
    rows = []
    for transistor, device in pairs:
        try:
            fit = extract(device, method)
        except KitError:
            rows.append([False] * 5)
            continue
        top = device.transfers[0].vgs.max()
        between = np.meshgrid(top * np.array([0.48, 0.63, 0.78, 0.93]), top * np.array([0.05, 0.15, 0.4, 0.8, 1.2]))
        m = fit["m"] if "m" in fit else 2 + fit["gamma"] if "gamma" in fit else np.nan
        errors = [m / film_exponent(transistor, top) - 1]
        for vgs, vds in (between, (1.25 * top, 1.5 * top)):
            errors.append(np.sqrt(np.mean((fit.current(vgs, vds) / transistor.current(vgs, vds) - 1) ** 2)))
        rows.append([True, fit.verdict == "sound", *(np.abs(errors) < 0.1)])
    return dict(zip(("fitted", "sound", "m", "between", "beyond"), np.array(rows).T, strict=True))
