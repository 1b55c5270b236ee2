"""How well sensible and careless plans for the probe station fit and predict, over 100 wafers."""

import numpy as np

from tests.tftkit.simulation.station_plans import PLANS, outcome

if __name__ == "__main__":
    for plan in PLANS:
        misfits, errors = np.array([outcome(plan, seed) for seed in range(100)]).T
        print(
            f"{plan}: median residual {np.median(misfits):.1%}, "
            f"prediction error {np.median(errors):.1%} in the median and {errors.max():.1%} at worst"
        )
