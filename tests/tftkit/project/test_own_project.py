"""A student's functions and Imin carry over to later notebooks, to the grader and to their script."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from tests.support import MASTERS, ROOT, TABLED_GLOBAL_ERROR, cell_named, igzo_files, measured, outputs_of, read
from tests.tftkit.grading.submissions import table
from tftkit import extract, load_course, read_device
from tftkit.notebook_files import nbgrader_id, role
from tftkit.project import EarlierWork, trying
from tftkit.project.earlier import FUNCTIONS
from tftkit.project.pieces import lift

# Model-written. A backward difference is valid, and gives a Vt that is clearly not the kit's.
BACKWARD = """def fit_vt_m(vgs, i_d, i_min):
    print("fitting")
    plt.plot(vgs, i_d)
    plt.show()
    slope, intercept = model(vgs[1:], i_d[1:] * np.diff(vgs) / np.diff(i_d), i_d[1:] > i_min)
    return {"m": 1 / slope, "Vt": -intercept / slope}"""
ITS_HELPER = "ORDER = 1\nprint(tfts)\ndef model(x, y, kept):\n    return np.polyfit(x[kept], y[kept], ORDER)"
SAME_NAME = """def model(x, y):
    return np.divide(*np.polyfit(x, y, deg=1))
def fit_lambda(vds, i_d, vds_min):
    return model(vds[vds >= vds_min], i_d[vds >= vds_min])"""
CHOSEN = 6e-6


def own_vt(tft, i_min):
    vgs, i_d = tft.transfer.vgs, tft.transfer.i_d
    kept = i_d[1:] > i_min
    return np.roots(np.polyfit(vgs[1:][kept], (i_d[1:] * np.diff(vgs) / np.diff(i_d))[kept], 1))[0]


def student_folder(folder, answers=None):
    """The released notebooks 01 to 09, with the masters' code but for these answers."""
    shutil.copytree(ROOT / "data", folder / "data")
    (folder / "notebooks").mkdir()
    for path in MASTERS[:9]:
        notebook, master = read(ROOT / "notebooks" / path.name), read(path)
        for cell in list(notebook.cells):
            if role(cell) == "answer":
                own = (answers or {}).get(nbgrader_id(cell), cell_named(master, nbgrader_id(cell)).source)
                cell.source = own or cell.source
            elif answers and cell.source.startswith("chosen_i_min"):
                cell.source = f'chosen_i_min = {{"50/10": {CHOSEN}, "50/20": 1e-12}}'
                notebook.cells.insert(3, new_code_cell(ITS_HELPER))
        nbformat.write(notebook, folder / "notebooks" / path.name)
    return folder


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    return student_folder(tmp_path_factory.mktemp("own"), {"fit_vt_m": BACKWARD, "fit_lambda": SAME_NAME})


def shown(notebook):
    return "\n".join(o.get("text", "") + o.get("data", {}).get("text/plain", "") for o in outputs_of(notebook))


def run_script(script, *arguments, status=0):
    done = subprocess.run(
        [sys.executable, script, *arguments], cwd=script.parent, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout) if "--json" in arguments else done


@pytest.mark.slow
def test_the_marker_sees_the_students_own_values_and_a_slip_costs_nothing_later(own, tftkit, tmp_path):
    shutil.copytree(own / "notebooks", tmp_path / "pile" / "own")
    for student, answer in (("blank", ""), ("dies", "def fit_vt_m(*arguments):\n    __import__('os')._exit(1)")):
        folder = student_folder(tmp_path / student, {"fit_vt_m": answer})
        shutil.copytree(folder / "notebooks", tmp_path / "pile" / student)
    tftkit(
        "grade", tmp_path / "pile", "--out", tmp_path / "out", "--timeout", 120, *(f"--notebook={n}" for n in "3457")
    )

    tfts = load_course()
    expected = [own_vt(tfts[0], tfts[0].i_min), own_vt(tfts[1], CHOSEN)]
    assert abs(expected[0] - extract(tfts[0])["vt"]) > 0.03
    rows = {(row["student"], row["notebook"]): row for row in table(tmp_path / "out" / "details.csv")}
    for stem in ("05_k", "07_validation"):
        texts = {
            s: shown(read(tmp_path / "out" / "autograded" / s / "tft" / f"{stem}.ipynb"))
            for s in ("own", "blank", "dies")
        }
        assert all(f"{vt:.4g} V" in texts["own"] for vt in expected) and "your code, from notebook 3" in texts["own"]
        assert "6 µA (your choice)" in texts["own"] and "your 1e-12 A gives a poor fit" in texts["own"]
        assert "fitting" not in texts["own"] and "This cell" not in "".join(texts.values())
        assert (
            "notebook 3 has no saved answer" in texts["blank"]
            and "your answer in notebook 3 is not right" in texts["dies"]
        )
        assert all(rows[student, stem]["auto_points"] == rows[student, stem]["auto_max"] for student in texts)


def test_an_endless_loop_in_an_earlier_notebook_gives_way_to_the_kits_step(tmp_path, monkeypatch):
    monkeypatch.setattr(trying, "SECONDS", 0.5)
    folder = student_folder(tmp_path, {"fit_vt_m": "def fit_vt_m(*arguments):\n    while True: pass"})
    assert "not right yet" in EarlierWork(folder / "notebooks").fit_vt_m.whose


def test_only_what_a_function_needs_is_lifted():
    cells = [
        ("import numpy as np\nfrom math import e, pi\ngiven = 1", False),
        ("a = 1\nb = 2\nprint(a)\n%time 1", True),
    ]
    cells += [
        ("def f(b):\n    return g(b) + a * pi", True),
        ("def g(x): return table[x]\ntable = {}\ntable[1] = a\nbad(", True),
    ]
    piece = lift("f", "03", cells)
    assert piece.run({})(1) == 1 + np.pi and not re.search("print|b = 2|numpy|given| e\\b", "\n".join(piece.statements))


def test_text_that_only_looks_like_code_is_left_alone():
    source = (
        'def f(a, b):\n    """\n    %s of mine.fit_k\n    """\n    %time 1\n    return "λ", (a\n    %b), mine.fit_k'
    )
    function = lift("f", "07", [(source, True)]).run({"fit_k": "given"})
    assert function(7, 4) == ("λ", 3, "given") and function.__doc__.strip() == "%s of mine.fit_k"


def test_a_students_kernel_never_imports_nbformat(own):
    """With jsonschema it can take 2 s. The child that tries a function must do without it too."""
    code = """import sys
sys.modules["nbformat"] = sys.modules["jsonschema"] = None  # importing either now fails
import tftkit.checks, tftkit.views.plots, tftkit.views.sliders
from tftkit.project import EarlierWork
print(EarlierWork().fit_vt_m.whose)"""
    done = subprocess.run([sys.executable, "-c", code], cwd=own / "notebooks", capture_output=True, text=True)
    assert done.stdout == "your code, from notebook 3\n", done.stderr


@pytest.mark.slow
def test_their_script_is_theirs_and_never_overwrites_their_edits(own, tftkit, tmp_path):
    script = tmp_path / "mine.py"
    assert "the kit's" not in tftkit("script", own, "--out", script).out
    text = script.read_text("utf-8")
    assert (
        "def model_04(" in text and "print(tfts)" not in text and "SOLUTION" not in text and "helpers.fit_" not in text
    )
    tft = load_course()[0]
    found = run_script(script, ROOT / "data" / "simulated_w50_l5.csv", "--json")
    assert list(found) == ["vt", "m", "k", "lam", "alpha", "rs"] and 800 < found["rs"] < 1500
    found = run_script(script, ROOT / "data" / "simulated_w50_l5.csv", "--json", "--i-min", str(CHOSEN))
    assert found["vt"] == pytest.approx(own_vt(tft, CHOSEN), abs=1e-9)
    assert "absent.csv" in run_script(script, "absent.csv", status=2).stderr

    script.write_text(text + "# mine\n", "utf-8")
    assert "holds edits" in tftkit("script", own, "--out", script, status=2).err
    tftkit("submit", own, "--out", tmp_path / "s.zip")
    assert zipfile.ZipFile(tmp_path / "s.zip").read("my_extraction.py").decode() == text


@pytest.mark.slow
def test_the_masters_script_agrees_with_the_kit_on_measured_devices(tftkit, tmp_path):
    tftkit("script", student_folder(tmp_path))
    script = tmp_path / "my_extraction.py"
    for name in [*TABLED_GLOBAL_ERROR, "A1_10_5_2", "A2_10_10_1"]:
        found, kits = (
            run_script(script, *igzo_files(name), "--json"),
            extract(read_device(igzo_files(name))),
        )
        assert abs(found["vt"] - kits["vt"]) < 0.5 and abs(found["m"] - kits["m"]) < 0.25, name
    assert "p-type" in run_script(script, measured("keithley-kite-p", "vgs-id#1@298K.xls")).stdout
    assert (tmp_path / "validation.png").stat().st_size > 10_000


def test_a_blank_students_script_says_that_it_is_the_kits(tftkit, tmp_path):
    tftkit("init", tmp_path)
    assert "your code" not in tftkit("script", tmp_path).out
    text = (tmp_path / "my_extraction.py").read_text("utf-8")
    assert text.count("# Not mine yet") == len(FUNCTIONS) and "helpers" not in text
    found = run_script(tmp_path / "my_extraction.py", tmp_path / "data" / "simulated_w50_l10.csv", "--json")
    assert found["vt"] == pytest.approx(extract(load_course()[1])["vt"])


@pytest.mark.slow
@pytest.mark.parametrize("path", MASTERS[:9], ids=lambda path: path.stem)
def test_given_cells_can_be_run_again_in_any_order(path, own):
    """With the measured devices present, and an answer that prints, plots and returns a dict."""
    notebook = read(own / "notebooks" / path.name)
    given = [
        new_code_cell(cell.source) for cell in notebook.cells if cell.cell_type == "code" and role(cell) == "given"
    ]
    given = [cell for cell in given if "explore" not in cell.source]
    notebook.cells = [cell for cell in notebook.cells if role(cell) != "test"]
    notebook.cells += random.Random(int(path.stem[:2])).sample(given, len(given))
    environment = {**os.environ, "NBGRADER_EXECUTION": "check", "TFTKIT_MEASURED": str(measured("igzo-stuttgart"))}
    NotebookClient(notebook, timeout=300).execute(cwd=str(own / "notebooks"), env=environment)
    text = shown(notebook)
    assert not re.findall("This cell.*|fitting", text)
    assert not [output for output in outputs_of(notebook) if output.get("name") == "stderr"]
    assert ("B1_10_20_1" in text) == (path.stem[:2] in ("07", "08"))
    assert ("$ python my_extraction.py" in text) == (path.stem[:2] == "08")
