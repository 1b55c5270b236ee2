"""The simulated devices in data/. ``python -m tftkit.authoring.course_devices data`` rewrites them."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from tftkit.analysis.curves.selection import BRIEF_OUTPUT_VGS
from tftkit.readers import to_kit_csv
from tftkit.readers.manifest import write_manifest
from tftkit.simulation.simulator import Transistor, simulate_device

SEED = 2021
WIDTH_UM = 50
CI = 1.5e-3  # F/m²
TRANSFER_VDS = (0.1, 10.0)

# By length in µm. Vt, m, K and Rs of the first two are from Table I of Fino's paper; the rest is ours.
# K is as the saturated transfer curve shows it, with its (1 + λ VDS).
TRANSISTORS = {
    5: Transistor(-0.909, 2.624, 2.037e-6, lam=0.012, alpha=0.82, rs=1004.292, rd=1000, swing=0.22),
    10: Transistor(0.959, 2.414, 1.8752e-6, lam=0.007, alpha=0.90, rs=2947.76, rd=2950, swing=0.18),
    20: Transistor(0.550, 2.350, 0.950e-6, lam=0.004, alpha=0.95, rs=2400.0, rd=2400, swing=0.16),
}


def _vary(typical: Transistor, random: np.random.Generator) -> Transistor:
    """Change the parameters so that another student's numbers are wrong, but the lessons still hold."""
    draw = random.uniform
    contacts = draw(0.9, 1.4)
    return replace(
        typical,
        vt=typical.vt + draw(-0.5, 0.5),
        m=typical.m + draw(-0.12, 0.12),
        k=typical.k * draw(0.85, 1.35),
        lam=typical.lam * draw(0.8, 1.25),
        alpha=typical.alpha * draw(0.85, 1.08),
        rs=typical.rs * contacts,
        rd=typical.rd * contacts,
    )


def write_course_devices(folder: Path, seed: int = SEED, varied: bool = False) -> None:
    """Write a CSV file for each device, and their manifest. ``varied`` draws other parameters, for one student."""
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(seed)
    listed = []
    for length, transistor in TRANSISTORS.items():
        if varied:
            transistor = _vary(transistor, random)
        transistor = replace(transistor, k=transistor.k / (1 + transistor.lam * TRANSFER_VDS[-1]))
        name, file = f"{WIDTH_UM}/{length}", f"simulated_w{WIDTH_UM}_l{length}.csv"
        device = simulate_device(transistor, name=name, transfer_vds=TRANSFER_VDS, seed=random)
        device = replace(device, width=WIDTH_UM * 1e-6, length=length * 1e-6, ci=CI)
        (folder / file).write_text(to_kit_csv(device), encoding="utf-8", newline="\n")
        listed.append({"name": name, "files": [file]})
    write_manifest(folder, listed, output_vgs=BRIEF_OUTPUT_VGS)


if __name__ == "__main__":
    write_course_devices(Path(sys.argv[1]))
