"""How released/ was made. Run it with the Python of a checkout of commit ef56f35, from that checkout's folder.

The student's answers, the marks and the comments are model-written; the devices are simulated.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import nbformat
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


def store_graded(scratch):
    notebook = nbformat.read(f"notebooks/{STEM}.ipynb", 4)
    for cell in notebook.cells:
        cell.source = ANSWERS.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    (scratch / "pile" / "student1").mkdir(parents=True)
    for path in (OUT / "student.ipynb", scratch / "pile" / "student1" / f"{STEM}.ipynb"):
        nbformat.write(notebook, path)
    shutil.copyfile(f"solutions/{STEM}.ipynb", OUT / "master.ipynb")
    graded = scratch / "graded"
    subprocess.check_call([sys.executable, "-m", "helpers", "grade", scratch / "pile", "--out", graded])
    with Gradebook(f"sqlite:///{graded}/gradebook.db", "tft") as gradebook:
        for cell, (points, comment) in MANUAL.items():
            grade = gradebook.find_grade(cell, STEM, "tft", "student1")
            grade.manual_score, grade.needs_manual_grade = points, False
            gradebook.find_comment(cell, STEM, "tft", "student1").manual_comment = comment
        gradebook.db.commit()
    subprocess.check_call([sys.executable, "-m", "helpers", "report", graded])
    marked = nbformat.read(path := graded / "autograded" / "student1" / "tft" / f"{STEM}.ipynb", 4)
    for cell in (cell for cell in marked.cells if "outputs" in cell):  # the figures would double the archive
        cell.outputs = [output for output in cell.outputs if "image/png" not in output.get("data", {})]
    nbformat.write(marked, path)
    settings = json.loads((graded / "tftkit.json").read_text())
    (graded / "tftkit.json").write_text(json.dumps(settings | {"kit": "kit"}, indent=1))
    with tarfile.open(OUT / "graded.tar.xz", "w:xz") as archive:
        for path in sorted(graded.rglob("*")):
            if path.is_file() and "feedback" not in path.parts:  # the pages are large, and `report` writes them
                assert not any(bytes(folder) in path.read_bytes() for folder in (Path.cwd(), scratch)), path
                archive.add(path, path.relative_to(graded))


if __name__ == "__main__":
    store_listings()
    with tempfile.TemporaryDirectory() as folder:
        store_graded(Path(folder))
