"""How each folder of released/ was made. Run it with the Python of a checkout of that release, from that checkout.

The students' answers, the marks and the comments are model-written; the students are made up, and the devices are
simulated. Files that no test needs are left out, to keep the fixtures small.
"""

import ast
import contextlib
import dataclasses
import importlib
import inspect
import json
import os
import pickle
import pkgutil
import re
import shutil
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import nbformat
import numpy as np
from nbgrader.api import Gradebook

RELEASE = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], text=True).strip()
OUT = Path(__file__).resolve().parent / "released" / RELEASE
PACKAGES = [name for name in ("helpers", "tftkit") if Path(name).is_dir()]
API = ("helpers.methods", "helpers.plots", "helpers.readers", "helpers.sliders", "tftkit.checks")
STEM = "04_lambda"
ANSWERS = {
    "fit_lambda": "def fit_lambda(vds, i_d, vds_min):\n    x, y = vds[vds >= vds_min], i_d[vds >= vds_min]\n"
    "    rise = np.sum((x - x.mean()) * y) / np.sum((x - x.mean()) ** 2)\n"
    "    return rise / (y.mean() - rise * x.mean())",
    "window": "Below the knee the current still rises, so λ comes out too large.",
    "gain": "The output resistance, and so the gain, goes as 1/λ.",
}
MANUAL = {"window": (1.5, "Say where the knee is, too."), "gain": (0.5, "Which λ? Give a number.")}
WRONG = {"fit_lambda": "def fit_lambda(vds, i_d, vds_min):\n    return 1.0", "window": "It is noise."}
SECRET = "a secret for tests"
WORKSHEET = """\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed,Feedback comments
Participant 11,Student One,student1@example.org,Submitted,Pair A,,100.00,Yes,
Participant 12,Student Two,student2@example.org,Submitted,Pair A,,100.00,Yes,
Participant 13,Student Three,student3@example.org,Submitted,,,100.00,Yes,
"""


def signature(function):
    """As in Python, without annotations and with `...` for each default."""
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def offered_values(module):
    """The names that the module assigns or lists, and those that a package takes from its own modules."""
    names = set(getattr(module, "__all__", ()))
    for node in ast.parse(Path(module.__file__).read_text("utf-8")).body:
        if isinstance(node, ast.Assign | ast.AnnAssign):
            names |= {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        elif isinstance(node, ast.ImportFrom) and node.level == 1 and node.module and module.__name__ in API:
            names |= {alias.asname or alias.name for alias in node.names}
    return names


def names_of(module):
    """Name: signature, or None for what is not called."""
    offered = offered_values(module)
    for name, value in vars(module).items():
        if name.startswith("_"):
            continue
        own = getattr(value, "__module__", None) == module.__name__
        if own and inspect.isfunction(inspect.unwrap(value)):
            yield name, signature(value)
        elif own and inspect.isclass(value):
            yield name, signature(value) if inspect.isfunction(value.__init__) or hasattr(value, "_fields") else None
            for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
                if not field.name.startswith("_"):
                    yield f"{name}.{field.name}", None
            for member in (member for member in vars(value) if not member.startswith("_")):
                found = getattr(value, member)
                yield f"{name}.{member}", signature(found) if inspect.isroutine(found) and callable(found) else None
        elif name in offered:
            yield name, None


def write(name, content):
    (OUT / name).write_text(json.dumps(content, indent=0, ensure_ascii=False) + "\n", "utf-8")


def store_listings():
    modules = [*PACKAGES, *(m.name for name in PACKAGES for m in pkgutil.walk_packages([name], f"{name}."))]
    write("names.json", {m: dict(names_of(importlib.import_module(m))) for m in modules if "._" not in m})
    program = importlib.import_module(f"{PACKAGES[-1]}.cli").tftkit
    commands = {
        command.name: {
            " ".join(p.opts + p.secondary_opts): [p.required, p.nargs, p.multiple, getattr(p, "is_flag", False)]
            + [list(getattr(p.type, "choices", []))]
            for p in command.params
        }
        for command in program.commands.values()
    }
    write("commands.json", {name: {k: json.dumps(v) for k, v in ps.items()} for name, ps in commands.items()})
    files = importlib.import_module(f"{PACKAGES[-1]}.notebook_files")
    cells = {}
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        listed = cells[path.name] = {}
        for cell in nbformat.read(path, 4).cells:
            role = files.role(cell)
            head = re.findall(r"^def .*?\):", cell.source, re.MULTILINE | re.DOTALL) if role == "answer" else []
            listed[cell.id] = "|".join([cell.cell_type, role or "", files.nbgrader_id(cell) or "", *head])
    write("cells.json", cells)


def kit(*arguments, cwd=None):
    command = [sys.executable, "-m", PACKAGES[-1], *map(str, arguments)]
    subprocess.check_call(command, cwd=cwd, env=os.environ | {"TFTKIT_SECRET": SECRET})


def answer(source, target, answers):
    notebook = nbformat.read(source, 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def is_needed(path):
    """The feedback pages and the other exercises' checks are large."""
    return "feedback" not in path.parts and (path.parent.name != "checks" or path.stem == "fit_lambda")


def pack(folder):
    with tarfile.open(OUT / f"{folder.name}.tar.xz", "w:xz") as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and is_needed(path):
                assert not any(bytes(here) in path.read_bytes() for here in (Path.cwd(), folder.parent)), path
                entry = tarfile.TarInfo(path.relative_to(folder).as_posix())
                entry.size = path.stat().st_size
                with path.open("rb") as content:
                    archive.addfile(entry, content)


def drop_other_notebooks_blobs(graded):
    """The ungraded notebooks' pictures and hidden cases, which the gradebook holds too, are very large."""

    def without_blobs(text):
        return text and re.sub(r"[A-Za-z0-9+/=]{500,}", "", text)

    for path in graded.glob("*/tft/*.ipynb"):
        if path.stem != STEM:
            path.write_text(without_blobs(path.read_text("utf-8")), "utf-8")
    with contextlib.closing(sqlite3.connect(graded / "gradebook.db", isolation_level=None)) as gradebook:
        gradebook.create_function("without_blobs", 1, without_blobs)
        others = "notebook_id IN (SELECT id FROM notebook WHERE name != ?)"
        gradebook.execute(f"UPDATE source_cell SET source = without_blobs(source) WHERE {others}", [STEM])
        gradebook.execute("VACUUM")


def pack_graded(graded):
    for path in graded.glob("autograded/*/tft/*.ipynb"):
        marked = nbformat.read(path, 4)
        for cell in (cell for cell in marked.cells if "outputs" in cell):  # the figures would double the archive
            cell.outputs = [output for output in cell.outputs if "image/png" not in output.get("data", {})]
        nbformat.write(marked, path)
    drop_other_notebooks_blobs(graded)
    settings = json.loads((graded / "tftkit.json").read_text())
    (graded / "tftkit.json").write_text(json.dumps(settings | {"kit": "kit"}, indent=1))
    pack(graded)


def store_notebooks():
    answer(f"notebooks/{STEM}.ipynb", OUT / "student.ipynb", ANSWERS)
    shutil.copyfile(f"solutions/{STEM}.ipynb", OUT / "master.ipynb")


def store_graded_in_format_1(scratch):
    graded = scratch / "graded"
    answer(f"notebooks/{STEM}.ipynb", scratch / "pile" / "student1" / f"{STEM}.ipynb", ANSWERS)
    kit("grade", scratch / "pile", "--out", graded)
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        for cell, (points, comment) in MANUAL.items():
            grade = gradebook.find_grade(cell, STEM, "tft", "student1")
            grade.manual_score, grade.needs_manual_grade = points, False
            gradebook.find_comment(cell, STEM, "tft", "student1").manual_comment = comment
        gradebook.db.commit()
    kit("report", graded)
    pack_graded(graded)


def store_graded_in_format_2(scratch):
    """A pair who are marked as the marking page does it, and a student whose written answer still waits."""
    from tftkit.grading.course_folder import CourseFolder

    from tftkit.grading.marking import answers, questions

    graded, worksheet = scratch / "graded", OUT / "worksheet.csv"
    worksheet.write_text(WORKSHEET)
    for student, written in (("Student One_11", ANSWERS), ("Student Three_13", WRONG)):
        upload = scratch / "pile" / f"{student}_assignsubmission_file"
        answer(f"notebooks/{STEM}.ipynb", upload / f"{STEM}.ipynb", written)
    kit("grade", scratch / "pile", "--out", graded, "--notebook", STEM, "--class-list", worksheet)
    course = CourseFolder(graded)
    for question in questions.written_questions(course):
        (shown,) = (one for one in answers.answers_to(course, question) if one["student"] == "Student One_11")
        points, comment = MANUAL[question.name]
        ticks = {"window": [1, 0.5], "gain": [0, 0.5]}[question.name]
        change = {"points": points, "comment": comment, "ticks": ticks, "seen": shown["seen"]}
        answers.save(course, question, shown["student"], change)
    kit("report", graded)
    kit("return", graded, "--worksheet", worksheet, "--out", scratch / "returned")
    shutil.copyfile(scratch / "returned" / "worksheet.csv", OUT / "returned.csv")
    pack_graded(graded)


def store_handouts(scratch):
    """The data of a roster's handout and of a --data handout, and the work that each one's own `submit` zipped."""
    kept = scratch / "handouts"
    kept.mkdir()
    (kept / "roster.csv").write_text("id\nstudent1\n")

    def work_in_handout(name, *options):
        kit("handout", "--out", scratch / name, *options)
        with zipfile.ZipFile(next((scratch / name).glob("*.zip"))) as archive:
            archive.extractall(scratch / name)
        handout = scratch / name / "tft-course"
        for path in handout.glob("notebooks/*.ipynb"):
            answer(path, path, ANSWERS) if path.stem == STEM else path.unlink()
        (kept / name / "uploads").mkdir(parents=True)
        kit("submit", "--out", kept / name / "uploads" / "student1.zip", cwd=handout)
        for folder in ("data", "notebooks"):
            shutil.copytree(handout / folder, kept / name / folder)

    work_in_handout("roster", "--roster", kept / "roster.csv")
    (kept / "measurements").mkdir()
    shutil.copy(min(kept.glob("roster/data/*.csv")), kept / "measurements")
    work_in_handout("data", "--data", kept / "measurements")
    pack(kept)


def store_scripts(scratch):
    """One script of the masters' answers, one mostly of the kit's stand-ins, and the numbers that they print."""
    shutil.copytree("solutions", scratch / "finished" / "notebooks", ignore=shutil.ignore_patterns("key", "*.json"))
    answer(f"notebooks/{STEM}.ipynb", scratch / "begun" / "notebooks" / f"{STEM}.ipynb", ANSWERS)
    (measurement,) = scratch.glob("handouts/measurements/*.csv")
    numbers = {}
    for name in ("finished", "begun"):
        script = scratch / name / "my_extraction.py"
        kit("script", script.parent)
        shutil.copyfile(script, OUT / f"my_extraction_{name}.txt")  # not .py, which linters would rewrite
        numbers[name] = json.loads(subprocess.check_output([sys.executable, script, measurement, "--json"]))
    write("scripts.json", numbers)


def store_pickle():
    import helpers

    transfer = helpers.Sweep("transfer", *np.array([[1.0, 2.0, 3.0], [5.0, 5.0, 5.0], [1e-6, 4e-6, 9e-6]]))
    objects = [transfer, helpers.Device("made up", (transfer,)), helpers.Instrument(), helpers.extract]
    (OUT / "objects.pickle").write_bytes(pickle.dumps(objects))


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    store_listings()
    store_notebooks()
    with tempfile.TemporaryDirectory() as folder:
        if RELEASE == "ef56f35":
            store_graded_in_format_1(Path(folder))
        else:
            store_pickle()
            store_graded_in_format_2(Path(folder))
            store_handouts(Path(folder))
            store_scripts(Path(folder))
