"""Run answers on a probe station. A case stores the station's ``seed``, which an answer never gets."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from helpers.model import Array

from .answers import Mistake, as_numbers, as_parts
from .exercise import Arguments, Exercise
from .plans import inspect_plan

if TYPE_CHECKING:
    from tftkit.simulation.probe_station import ProbeStation

PLAN = "measure_wafer"  # the answer that takes the sweeps for the later ones
CAUSES = ("film", "contacts")


def new_station(seed: int) -> ProbeStation:
    from tftkit.simulation.probe_station import ProbeStation  # it loads much of SciPy, which other checks do not need

    return ProbeStation(seed)


class _LentStation:
    """A station as an answer gets it: it measures, but it cannot be revealed, saved, copied or changed."""

    __slots__ = ("_station",)

    def __init__(self, station: ProbeStation) -> None:
        self._station = station

    def __getattribute__(self, name: str) -> Any:
        station = object.__getattribute__(self, "_station")
        if name == "__class__":
            return type(station)
        if name == "save":
            raise Mistake("saves", "Your code saves the check's station. Call `save` outside your function.")
        if name == "reveal" or (name.startswith("_") and hasattr(station, name)):
            raise Mistake("hidden-truth", f"Your code uses `station.{name}`. An answer may only measure the wafer.")
        return getattr(station, name)


def on_a_station(function: Callable[..., Any], arguments: Arguments) -> ProbeStation:
    """Let a plan take its sweeps on a new station, and return that station."""
    station = new_station(arguments["seed"])
    function(_LentStation(station))
    return station


def after_the_plan(function: Callable[..., Any], arguments: Arguments) -> Any:
    """Call an answer that has been through `with_its_plan`."""
    seed, *others = arguments.values()
    return function(_LentStation(new_station(seed)), *others)


def uses_a_station(exercise: Exercise) -> bool:
    return exercise.caller in (on_a_station, after_the_plan)


def plan_beside(function: Callable[..., Any]) -> Any:
    """The plan in the notebook in which this answer was written, or None."""
    return getattr(inspect.unwrap(function), "__globals__", {}).get(PLAN)


def with_its_plan(function: Callable[..., Any], exercise: Exercise) -> Callable[..., Any]:
    """If the answer takes measured devices, make it a function of a station, on which the student's plan runs first."""
    return _after(plan_beside(function), function) if exercise.caller is after_the_plan else function


def _after(plan: Any, function: Callable[..., Any]) -> Callable[..., Any]:
    def measure_and_answer(station: ProbeStation, *others: Any) -> Any:
        if not callable(plan):
            raise Mistake("no-plan", f"This check runs your `{PLAN}` first. Write that function and run its cell.")
        plan(station)
        return function([device for device in map(station.measured, station.lengths) if device.sweeps], *others)

    return measure_and_answer


def arguments_on_a_station(function: Callable[..., Any], exercise: Exercise, arguments: Arguments) -> tuple[Any, ...]:
    """The arguments as the answer gets them: a new station, or the devices that the student's plan measures on it."""
    seed, *others = arguments.values()
    station = new_station(seed)
    if exercise.caller is on_a_station:
        return (station,)
    return tuple(_after(plan_beside(function), lambda *given: given)(station, *others))


def fault_of_plan(function: Callable[..., Any], arguments: Arguments) -> Mistake | None:
    """The first rule that the plan beside this answer breaks. A plan that stops leaves no log to judge."""
    try:
        station = on_a_station(plan_beside(function), arguments)
    except (Exception, SystemExit):
        return None
    try:
        inspect_plan(station)
    except Mistake as fault:
        return fault
    return None


def read_log(station: ProbeStation, arguments: Arguments) -> Array:
    inspect_plan(station)
    return np.empty(0)


def read_contacts(returned: Any, arguments: Arguments) -> Array:
    """The resistance is the number to compare. The cause must be the wafer's own."""
    resistance, cause = as_parts(returned, ("rc", "cause"))
    if isinstance(resistance, str):
        raise Mistake("swapped", "The first value that you return is text. Return the resistance, and then the cause.")
    if not isinstance(cause, str) or cause.strip().lower() not in CAUSES:
        raise Mistake("not-a-cause", 'The second value that you return must be the text "contacts" or "film".')
    numbers = as_numbers([resistance], ("rc",))
    truth = CAUSES[int(new_station(arguments["seed"]).reveal().contacts_matter)]
    if cause.strip().lower() != truth:
        raise Mistake(
            "wrong-cause",
            f'Your function answers "{cause}" for a wafer on which the bend comes from the {truth}. Decide by the '
            "part of the resistance that stays the same when the length changes.",
        )
    return numbers
