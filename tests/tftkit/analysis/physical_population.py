"""Seeded transistors computed from their physics, which obey none of the models that the kit fits."""

from dataclasses import replace

import numpy as np

from tftkit import Instrument, PhysicalTransistor, simulate_device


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
