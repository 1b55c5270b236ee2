"""A course of two notebooks, one for each part, that a test may change."""

import contextlib
import shutil

import nbformat
from nbgrader.api import Gradebook

from tests.support import ROOT, cell_named, read

from .submissions import FILE, position

PART_2 = "08_contact_resistance"


def make_kit(folder, files=(FILE,)):
    shutil.copytree(ROOT / "data", folder / "data")
    (folder / "solutions").mkdir()
    for name in files:
        shutil.copy(ROOT / "solutions" / name, folder / "solutions")
    return folder


@contextlib.contextmanager
def editing(kit, name=FILE):
    master = read(kit / "solutions" / name)
    yield master
    nbformat.write(master, kit / "solutions" / name)


def drop_question(master, name):
    place = position(master, name)
    return [master.cells.pop(place - 1), master.cells.pop(place - 1)]


def set_points(master, name, points):
    cell = cell_named(master, name)
    cell.source = cell.source.replace(f"points={cell.metadata.nbgrader.points}", f"points={points}")
    cell.metadata.nbgrader.points = points


def give_mark(out, student, stem, name, points):
    with Gradebook(f"sqlite:///{out}/gradebook.db", "tft") as gradebook:
        grade = gradebook.find_grade(name, stem, "tft", student)
        grade.manual_score, grade.needs_manual_grade = points, False
        gradebook.db.commit()


def snapshot(folder):
    return {path: path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}
