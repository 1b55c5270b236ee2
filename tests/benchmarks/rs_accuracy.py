"""How well each method finds Rs, each by itself and with its default window."""

import helpers
from tests.helpers.part_2_population import score
from tftkit import select

WIDE = {"vt": (-5, 5), "rs": (0, 1e6), "k": (1e-9, 1e-4)}


def on_arrays(fit):
    def run(device):
        tft = select(device)
        return fit(tft.transfer.vgs, tft.transfer.i_d, tft.i_min)

    return run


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
