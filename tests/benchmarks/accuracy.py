"""How well the methods fit the measured IGZO devices, and how well the networks do on held-out curves."""

import numpy as np
from sklearn.metrics import r2_score

from tests.support import TABLED_GLOBAL_ERROR, igzo_files
from tftkit import extract, read_device
from tftkit.analysis.methods.neural_network import (
    KP_AND_VT,
    KP_VT_AND_RC,
    Experiment,
    area_error,
    fit_level_1,
    train_network,
)


def scores(experiment, predict, noise):
    curves, true = experiment.sample(200, seed=77, noise=noise)
    predicted = np.array(predict(curves))
    modelled = experiment.curves(np.maximum(predicted, 0))
    area = np.mean([area_error(experiment.vgs, *pair) for pair in zip(modelled, curves, strict=True)])
    return f"R² {r2_score(true, predicted, multioutput='raw_values').round(4)}, area error {area:.2f} %"


if __name__ == "__main__":
    for name in TABLED_GLOBAL_ERROR:
        device = read_device(igzo_files(name))
        print(name, *(f"{m} {extract(device, m).fit_error:.2%}" for m in ("stepwise", "global", "umem")))
    for vds in (6.0, 0.1):
        experiment = Experiment(KP_AND_VT, vds)
        print(f"KP and Vt at VDS = {vds} V:", scores(experiment, train_network(experiment).predict, 0))
    contacts = Experiment(KP_VT_AND_RC)
    contestants = {
        "network": train_network(contacts).predict,
        "network trained with 1 % noise": train_network(contacts, noise=0.01).predict,
        "least squares": lambda curves: [list(fit_level_1(contacts, curve)) for curve in curves],
    }
    for name, predict in contestants.items():
        for noise in (0, 0.01):
            print(f"KP, Vt and Rc, {name}, {noise:.0%} noise:", scores(contacts, predict, noise))
