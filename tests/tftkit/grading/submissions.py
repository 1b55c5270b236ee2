"""Model-written submissions of notebook 04, for the grading tests."""

import csv
import io
import zipfile

import nbformat
from nbgrader.api import Gradebook

from tests.support import ROOT, cell_named, read

STEM = "04_lambda"
FILE = f"{STEM}.ipynb"
RIGHT = """def fit_lambda(vds, i_d, vds_min):
    slope, intercept = np.polyfit(vds[vds >= vds_min], i_d[vds >= vds_min], 1)
    return slope / intercept"""
WRONG = RIGHT.replace("slope / intercept", "slope")


def answered(code=RIGHT, written=None):
    notebook = read(ROOT / "notebooks" / FILE)
    cell_named(notebook, "fit_lambda").source = code
    if written:
        cell_named(notebook, "window").source = written
    return notebook


def position(notebook, grade_id):
    return notebook.cells.index(cell_named(notebook, grade_id))


def as_bytes(notebook):
    return notebook if isinstance(notebook, bytes) else nbformat.v4.writes(notebook).encode()


def hand_in(folder, student, notebook, name=FILE):
    (folder / student / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / student / name).write_bytes(as_bytes(notebook))


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(name, as_bytes(member))
    return content.getvalue()


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def by_student(path):
    return {row["student"]: row for row in table(path)}


def mark_by_hand(out, student, grade_id, points):
    """What Formgrader does when a mark is typed in."""
    with Gradebook(f"sqlite:///{out}/gradebook.db", "tft") as gradebook:
        grade = gradebook.find_grade(grade_id, STEM, "tft", student)
        grade.manual_score, grade.needs_manual_grade = points, False
        gradebook.find_comment(grade_id, STEM, "tft", student).manual_comment = "Good <point>."
        gradebook.db.commit()
