"""How well each method finds Rs, each by itself and with its default window, and how often it takes a film for one."""

from dataclasses import replace

import numpy as np

import helpers
from tests.helpers.part_2_population import score
from tests.tftkit.analysis.physical_population import physical_devices
from tftkit import Instrument, PhysicalTransistor, extract, select, simulate_device

WIDE = {"vt": (-5, 5), "rs": (0, 1e6), "k": (1e-9, 1e-4)}


def on_arrays(fit):
    def run(device):
        tft = select(device)
        return fit(tft.transfer.vgs, tft.transfer.i_d, tft.i_min)

    return run


def wider_devices(count, seed, contacts):
    """Like `physical_devices`, with T0 of 330–600 K, sweeps to 5–30 V and noise up to 1 %. Half have one curve only."""
    for index in range(count):
        random = np.random.default_rng([seed, index])
        ci, n_t, noise = 10 ** random.uniform([-4, 24, -4], [-3, 26, -2])
        t_tail, top, share = random.uniform([330, 5, 0.1], [600, 30, 0.3])
        film = PhysicalTransistor(w=100e-6, l=10e-6, ci=ci, mobility=10e-4, n_t=n_t, t_tail=t_tail)
        if contacts:
            drop = share * (top - film.phi_0)
            film = replace(film, r_c=drop / float(film.current(top - drop, top)))
        sweeps = {"vgs": np.linspace(-2, top, random.integers(60, 200)), "vds": np.linspace(0, 1.3 * top, 66)}
        if index % 2:
            sweeps |= {"transfer_vds": [1.3 * top], "output_vgs": []}
        else:
            sweeps |= {"transfer_vds": [0.1, 1.3 * top], "output_vgs": [top / 2, top]}
        yield film, simulate_device(film, instrument=Instrument(noise), seed=random, **sweeps)


def sound_fits(devices, method):
    for truth, device in devices:
        try:
            fit = extract(device, method)
        except helpers.KitError:
            continue
        if fit.verdict == "sound":
            yield truth, fit


def print_physical_figures(population, count=200, seed=2100):
    bare, contacted = (list(population(count, seed, contacts)) for contacts in (False, True))
    for method in ("implicit", "h-function", "two-step"):
        false = sum(fit["rs"] > 2 * (fit.errors["rs"] or 0) for _, fit in sound_fits(bare, method))
        right = sum(abs(fit["rs"] / truth.r_c - 1) < 0.3 for truth, fit in sound_fits(contacted, method))
        print(f"{population.__name__}, {method}: {false / count:.1%}, {right / count:.1%}", flush=True)


if __name__ == "__main__":
    methods = {
        "implicit": lambda vgs, i_d, i_min: helpers.fit_implicit(vgs, i_d),
        "h-function": helpers.fit_h_function,
        "two-step, the paper's bounds": lambda vgs, i_d, i_min: helpers.fit_two_step(vgs, i_d),
        "two-step, wide bounds": lambda vgs, i_d, i_min: helpers.fit_two_step(vgs, i_d, bounds=WIDE),
    }
    print("method: Rs within 10 %, truth within two standard errors, false claims at Rs = 0")
    for name, fit in methods.items():
        print(f"{name}:", ", ".join(f"{share:.1%}" for share in score(on_arrays(fit))))
    print("physical devices: a sound Rs without contacts; sound and within 30 % with a drop of 10 to 30 %")
    print_physical_figures(physical_devices)
    print_physical_figures(wider_devices)
