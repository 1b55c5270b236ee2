"""Model-written answers to the graded exercises, right and wrong, for testing the checks."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    """``slips`` names the diagnoses that fit a wrong answer; a right one has none."""

    exercise: str
    function: Callable
    slips: tuple[str, ...]

    def __str__(self):
        return f"{self.function.__module__.rpartition('.')[2]}.{self.function.__name__}"


ANSWERS: list[Answer] = []


def registry(answers):
    """The decorators `right` and `wrong`, which add to this list."""

    def wrong(exercise, *slips):
        def register(function):
            answers.append(Answer(exercise, function, slips))
            return function

        return register

    return wrong, wrong


right, wrong = registry(ANSWERS)
