"""Where the reason for an overruled score is kept.

nbgrader has a comment for each answer cell, but none for a test. So the reason is the comment on the test's answer.
If that comment serves several marks, each reason is one line of it that starts with the test's id.
"""

from collections.abc import Collection
from dataclasses import dataclass

from nbformat import NotebookNode

from tftkit.notebook_files import nbgrader_id, role


@dataclass(frozen=True)
class Place:
    """``answer`` is the id of the cell that has the comment, or "" in a notebook with no answer cell."""

    test: str
    answer: str
    tests: Collection[str]  # all the tests of that answer
    shared: bool

    def reason_in(self, comment: str) -> str:
        for line in comment.splitlines():
            if line.startswith(f"{self.test}: "):
                return line.removeprefix(f"{self.test}: ")
        labels = tuple(f"{test}: " for test in self.tests)
        return "\n".join(line for line in comment.splitlines() if not line.startswith(labels))

    def with_reason(self, comment: str, reason: str) -> str:
        """The comment with this test's reason replaced. An empty reason removes it."""
        if not self.shared:
            return reason
        lines = [line for line in comment.splitlines() if not line.startswith(f"{self.test}: ")]
        if reason:
            lines.append(f"{self.test}: {' '.join(reason.split())}")
        return "\n".join(lines)


def places_in(notebook: NotebookNode) -> dict[str, Place]:
    """By test. The answer to `test_x` is the cell `x`, or else the nearest code answer above the test."""
    solutions = {nbgrader_id(cell): cell for cell in notebook.cells if role(cell) in ("answer", "written")}
    answers, nearest = {}, next(iter(solutions), "")
    for cell in notebook.cells:
        if role(cell) == "test":
            named = nbgrader_id(cell).removeprefix("test_")
            answers[nbgrader_id(cell)] = named if named in solutions else nearest
        elif role(cell) == "answer" or (role(cell) == "written" and cell.cell_type == "code"):
            nearest = nbgrader_id(cell)
    places = {}
    for test, answer in answers.items():
        tests = [other for other in answers if answers[other] == answer]
        has_own_mark = answer in solutions and role(solutions[answer]) == "written"
        places[test] = Place(test, answer, tests, shared=len(tests) > 1 or has_own_mark)
    return places
