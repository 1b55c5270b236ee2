"""The reference parameters: what the reference methods find in the course's data."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from helpers.errors import KitError
from tftkit.course import load_course

from .key import course_trial, load_key

Reference = dict[str, dict[str, Any]]  # exercise: device: parameter: {"value", "tolerance"}


def compute_reference(
    data: Path, exercise_names: Iterable[str], shown_as: Path | None = None, kit: Path | None = None
) -> Reference:
    """Raises a `KitError` that names the device and the exercise if the data cannot support one."""
    tfts, data = load_course(data), shown_as or data
    for tft in tfts:
        if tft.output is None or tft.vds_min is None:
            raise KitError(
                f"{data}: device {tft.name} has no output curve that turns on and saturates, "
                "which fit_lambda, fit_k and fit_alpha (notebooks 04–07) need"
            )
    reference: Reference = {}
    key = load_key(kit)
    exercises = [exercise for name in exercise_names if (exercise := key.find_exercise(name)).uses_course_devices]
    for tft in tfts:
        step = "the stepwise method"
        try:
            trial = course_trial(tft)
            for exercise in exercises:
                step = exercise.name
                case = exercise.case(trial)
                if not np.isfinite([case.expected, case.tolerance]).all():
                    raise KitError("the reference method gives no finite answer")
                if exercise.returns:
                    reference.setdefault(exercise.name, {})[tft.name] = {
                        name: {"value": float(f"{value:.6g}"), "tolerance": float(f"{tolerance:.3g}")}
                        for name, value, tolerance in zip(exercise.returns, case.expected, case.tolerance, strict=True)
                    }
        except ValueError as error:
            raise KitError(f"{data}: device {tft.name} cannot support {step}: {error}") from None
    return reference
