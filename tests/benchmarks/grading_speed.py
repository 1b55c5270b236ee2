"""`tftkit grade` against plain nbgrader on notebooks 01–08. Argument: the number of students (20)."""

import compileall
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np
from nbgrader.api import Gradebook

from tests.support import ROOT, cell_named, read, run
from tests.tftkit.grading.submissions import table
from tftkit.authoring.reference import compute_reference
from tftkit.authoring.staging import exercise_names, read_masters, stage
from tftkit.notebook_files import is_optional, nbgrader_id, role
from tftkit.package import PACKAGES


def submission(stem, master, number):
    """The master's answers; every fourth notebook has a function that returns a constant."""
    notebook = read(ROOT / "notebooks" / f"{stem}.ipynb")
    for cell in notebook.cells:
        if role(cell) == "answer":
            wrong = f"def {nbgrader_id(cell)}(*arguments):\n    return 1.0"
            right = cell_named(master, nbgrader_id(cell)).source
            cell.source = f"# student {number}\n" + (right if (number + int(stem[:2])) % 4 else wrong)
    return notebook


def timed(*command, cwd=ROOT):
    """The wall time and the CPU time, in s."""
    start, before = time.perf_counter(), os.times()
    run(*command, cwd=cwd)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return np.array([time.perf_counter() - start, cpu])


def main(students, root):
    for package in PACKAGES:  # `grade` does this for itself, and nbgrader must gain from it too
        compileall.compile_dir(package, quiet=2)
    masters = {stem: master for stem, master in read_masters(ROOT).items() if not is_optional(stem)}
    for number in range(students):
        (folder := root / "pile" / f"s{number:03}" / "tft").mkdir(parents=True)
        for stem, master in masters.items():
            nbformat.write(submission(stem, master, number), folder / f"{stem}.ipynb")
    stage(root / "plain", masters, compute_reference(ROOT / "data", exercise_names(masters)))
    shutil.copytree(root / "pile", root / "plain" / "submitted")

    plain = sum(timed("nbgrader", step, "tft", cwd=root / "plain") for step in ("autograde", "generate_feedback"))
    command = ("tftkit", "grade", root / "pile", "--out", root / "out")
    ours = timed(*command)
    with Gradebook(f"sqlite:///{root}/plain/gradebook.db") as gradebook:
        for row in table(root / "out" / "details.csv"):
            if row["notebook"] in masters:
                theirs = gradebook.find_submission_notebook(row["notebook"], "tft", row["student"]).code_score
                assert abs(theirs - float(row["auto_points"])) < 1e-9, row
    nbformat.write(submission("04_lambda", masters["04_lambda"], 1), root / "pile" / "s000" / "tft" / "04_lambda.ipynb")
    again = timed(*command)
    print(f"The marks of {students} students are the same.")
    for clock, theirs, full, change in zip(("wall", "CPU"), plain, ours, again, strict=True):
        print(f"{clock} time: nbgrader {theirs:.0f} s, tftkit {full:.0f} s: {theirs / full:.2f} times as fast")
        print(f"  after one change {change:.1f} s: {change / full:.3f} of the full time")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 20, Path(scratch))
