"""Extraction by a neural network, trained on simulated level 1 curves, and by least squares for comparison.

After the method in J. Mater. Sci.: Mater. Electron. 34, 555 (2023).
It is imported only when needed, since scikit-learn is slow to load.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from sklearn.compose import TransformedTargetRegressor
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from threadpoolctl import threadpool_limits

from helpers.errors import KitError
from helpers.model import Array
from helpers.numerics import above_i_min, as_curve, covariance, named, standard_errors
from helpers.result import Result
from helpers.units import describe
from tftkit.simulation.simulator import level_1_curves, voltages

# The paper's ranges. It prints the steps of KP in A/V² for µA/V², and Vt from 1.0 V where its text has 1.5 V.
KP_AND_VT = {"kp": (1e-6, 4.2e-6), "vt": (1.0, 4.2)}
KP_VT_AND_RC = {"kp": (1e-6, 3.8e-6), "vt": (1.5, 3.6), "rc": (0.0, 6e3)}


@dataclass(frozen=True, eq=False)
class Experiment:
    """Which parameters vary, over which ranges (SI units), and how their transfer curves are measured."""

    ranges: Mapping[str, tuple[float, float]]
    vds: float = 6.0
    w_over_l: float = 8.0
    vgs: Array = field(default_factory=lambda: voltages(-6, 6, 0.2), repr=False)

    def curves(self, parameters: ArrayLike) -> Array:
        """Noise-free currents (A): a row for each row of parameters, which are in the order of ``ranges``."""
        columns = dict(zip(self.ranges, np.transpose(parameters), strict=True))
        return level_1_curves(self.vgs, self.vds, self.w_over_l, **columns)

    def sample(self, count: int, seed: int, noise: float = 0.0) -> tuple[Array, Array]:
        """(curves, parameters) of random devices, with this relative noise."""
        random = np.random.default_rng(seed)
        low, high = np.transpose(list(self.ranges.values()))
        parameters = random.uniform(low, high, (count, len(self.ranges)))
        curves = self.curves(parameters)
        return curves * (1 + noise * random.standard_normal(curves.shape)), parameters


@dataclass(frozen=True, eq=False)
class Network:
    """A trained network. ``predict`` takes a row a curve, and returns a row of parameters a curve."""

    experiment: Experiment
    regressor: TransformedTargetRegressor

    def predict(self, curves: ArrayLike) -> Array:
        curves = np.atleast_2d(np.asarray(curves, dtype=float))
        if curves.shape[1] != len(self.experiment.vgs) or not np.isfinite(curves).all():
            raise KitError(f"the network needs {len(self.experiment.vgs)} finite currents, at its own gate voltages")
        return np.asarray(self.regressor.predict(curves))

    @property
    def size(self) -> int:
        """How many weights and biases the training adjusts."""
        layers = self.regressor.regressor_[-1]
        return sum(array.size for array in (*layers.coefs_, *layers.intercepts_))

    def extract(self, i_d: ArrayLike) -> Result:
        """One curve's parameters, with a warning if the curve is unlike those of the training."""
        i_d, ranges = np.asarray(i_d, dtype=float), self.experiment.ranges
        (found,) = self.predict(i_d)
        outside = [
            describe(name)[0]
            for (name, (low, high)), value in zip(ranges.items(), found, strict=True)
            if abs(value - (low + high) / 2) > 0.52 * (high - low)
        ]
        doubts = [f"{' and '.join(outside)} came out beyond the training range."] if outside else []
        nearest = np.clip(found, *np.transpose(list(ranges.values())))
        misfit = np.sqrt(np.mean((self.experiment.curves(nearest) - i_d) ** 2)) / max(np.abs(i_d).max(), 1e-30)
        if misfit > 0.015:
            doubts.append(
                f"These values miss the curve by {100 * misfit:.1f} % of its top: it lies outside the training range, "
                "or it is noisy, or it does not follow the level 1 model."
            )
        return Result("neural network", named(list(ranges), found), points=len(i_d), warnings=tuple(doubts))


def _root(curves: Array) -> Array:
    return np.sqrt(np.maximum(curves, 0))


def train_network(
    experiment: Experiment, count: int = 1500, noise: float = 0.0, seed: int = 0, neurons: Sequence[int] = (32, 32)
) -> Network:
    """Train on ``count`` random curves, with these ``neurons`` in each hidden layer. A seed fixes the network.

    The square root nearly straightens a curve. Its few principal components are then given equal weight,
    so that the faint bend which Rc causes counts as much as the height does.
    """
    solver = {"solver": "lbfgs", "alpha": 1e-3, "max_iter": 400, "tol": 0}
    layers = MLPRegressor(hidden_layer_sizes=tuple(neurons), activation="tanh", random_state=seed, **solver)
    components = PCA(2 * len(experiment.ranges) + 2, whiten=True, svd_solver="full")
    pipeline = make_pipeline(FunctionTransformer(_root), components, layers)
    regressor = TransformedTargetRegressor(pipeline, transformer=StandardScaler())
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning), threadpool_limits(1):
        regressor.fit(*experiment.sample(count, seed, noise))  # max_iter is the training's budget, not a failure
    return Network(experiment, regressor)


def fit_level_1(experiment: Experiment, i_d: ArrayLike) -> Result:
    """The same parameters by least squares on one curve (A), from the middle of their ranges and unbounded above."""
    i_d = np.asarray(i_d, dtype=float)
    middle = np.mean(list(experiment.ranges.values()), axis=1)
    scale = np.abs(i_d) + 0.01 * np.abs(i_d).max()  # the noise is relative

    def with_slopes(x: Array) -> Array:  # the curve and its neighbours in one call
        rows = (experiment.curves((x + np.vstack([0 * x, 1e-6 * np.eye(len(x))])) * middle) - i_d) / scale
        return np.vstack([rows[0], (rows[1:] - rows[0]) / 1e-6])

    lower = [-np.inf if name == "vt" else 0 for name in experiment.ranges]
    fit = least_squares(
        lambda x: with_slopes(x)[0], np.ones(len(middle)), lambda x: with_slopes(x)[1:].T, (lower, np.inf)
    )
    names = list(experiment.ranges)
    errors = standard_errors(names, covariance(fit.jac / middle, fit.fun))
    return Result("least squares", named(names, fit.x * middle), errors, len(i_d))


def fit_root_line(experiment: Experiment, i_d: ArrayLike) -> Result:
    """KP (A/V²) and Vt (V) analytically, from the line √ID = √(KP W/(2L)) (VGS − Vt) through a saturated curve (A).

    It takes the points above a tenth of the largest current, and knows nothing of contacts.
    """
    vgs, i_d = as_curve(experiment.vgs, i_d)
    window = above_i_min(i_d, 0.1 * np.abs(i_d).max(), at_least=3)
    slope, intercept = np.polyfit(vgs[window], np.sqrt(i_d[window]), 1)
    values = named(("kp", "vt"), [2 * slope**2 / experiment.w_over_l, -intercept / slope])
    return Result("√ID line", values, points=len(vgs[window]))


def area_error(vgs: ArrayLike, modelled: ArrayLike, measured: ArrayLike) -> float:
    """The paper's error (its eq. 31): the difference of the areas under two curves, in per cent of the measured one."""
    model_area, area = (
        np.trapezoid(np.asarray(curve, float), np.asarray(vgs, float)) for curve in (modelled, measured)
    )
    return float(100 * abs(model_area - area) / area)
