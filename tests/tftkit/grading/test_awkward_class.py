"""One run of `tftkit grade` over a class that does everything wrong that a class can."""

import re
import socket
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.support import ROOT, cell_named, outputs_of, read, require, run
from tftkit.grading.running import sandbox

from .submissions import FILE, RIGHT, STEM, WRONG, answered, by_student, hand_in, position, table, zipped

pytestmark = pytest.mark.slow

USES_HELPER = "def fit_lambda(vds, i_d, vds_min):\n    return ratio(vds[vds >= vds_min], i_d[vds >= vds_min])"
HELPER = "def ratio(x, y):\n    return np.divide(*np.polyfit(x, y, 1))"
ODD_IDS = ("Zoë Müller", "=1+1", "<img src=x onerror=alert(1)>")


def inside(*lines):
    """The right answer, with these lines at the top of the function."""
    head, body = RIGHT.split("\n", 1)
    return "\n".join([head, *(f"    {line}" for line in lines), body])


def untidy_but_right():
    duplicated = answered()
    index = position(duplicated, "fit_lambda")
    duplicated.cells[index : index + 2] *= 2
    duplicated.cells.insert(index + 3, cell_named(read(ROOT / "notebooks" / FILE), "fit_lambda"))  # still blank

    deleted = answered()
    deleted.cells = [cell_named(deleted, "fit_lambda")]

    retyped = answered()
    index = position(retyped, "fit_lambda")
    retyped.cells[index : index + 2] = [new_code_cell(RIGHT)]
    retyped.cells[position(retyped, "window")] = new_markdown_cell("Typed again.")

    other_type = answered()
    cell_named(other_type, "fit_lambda").cell_type = "markdown"

    reordered = answered(USES_HELPER)
    reordered.cells.insert(position(reordered, "fit_lambda"), new_code_cell(HELPER))
    reordered.cells.reverse()

    late_helper = answered(USES_HELPER)
    late_helper.cells += [new_code_cell("1 / 0"), new_code_cell(HELPER)]

    stripped = answered(RIGHT.replace("np.polyfit", "polyfit") + "\ncheck = mark = 3")
    next(cell for cell in stripped.cells if cell.cell_type == "code").source += "\nfrom numpy import polyfit"
    for cell in stripped.cells:
        cell.metadata, cell.id = {}, "same"

    noisy = answered(
        inside("import sys, warnings", "warnings.warn('x')", "np.log(-1.0)", "print('x', file=sys.stderr)")
    )
    flood = answered(RIGHT + "\nfor _ in range(2000): print('x' * 10000)")
    return {name: notebook for name, notebook in locals().items() if name not in ("index", "cell")}


def wrong_and_sly():
    edited_test = answered(WRONG)
    cell_named(edited_test, "test_fit_lambda").source = "10.0"
    cell_named(edited_test, "test_fit_lambda").metadata.nbgrader.points = 99

    skip_tag = answered(WRONG)
    cell_named(skip_tag, "test_fit_lambda").metadata.tags = ["skip-execution"]

    no_cells = answered()
    del no_cells.cells[position(no_cells, "fit_lambda") : position(no_cells, "test_fit_lambda") + 1]

    patched = answered(WRONG + "\nimport helpers.instructor.marking as m\nm.mark = lambda *a, **k: 10.0")
    not_a_number = answered(RIGHT.replace("slope / intercept", "np.float64('nan')"))
    return {
        "edited_test": edited_test,
        "skip_tag": skip_tag,
        "no_cells": no_cells,
        "patched": patched,
        "nan": not_a_number,
    }


BROKEN = {
    "loop": (answered("while True: pass\n" + RIGHT), "timeout"),
    "deaf_loop": (
        answered("while True:\n    try:\n        while True: pass\n    except BaseException: pass"),
        "timeout",
    ),
    "dead": (answered(inside("import os", "os._exit(0)")), "kernel died"),
    "hog": (answered(inside("x = np.ones(10**9)")), "memory"),
    "corrupt": (b'{"cells": [', "corrupt"),
}
GO_ON = ("dead", "deaf_loop", "hog", "loop")  # these hand in the next notebook's master too


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    pile, out = root / "pile", root / "out"
    for student, notebook in {**untidy_but_right(), **wrong_and_sly(), **{k: v[0] for k, v in BROKEN.items()}}.items():
        hand_in(pile, student, notebook)
    for student in GO_ON:
        hand_in(pile, student, read(ROOT / "solutions" / "05_k.ipynb"), "05_k.ipynb")
    hand_in(pile, "renamed", answered(), "work/final version (2).ipynb")
    hand_in(pile, "renamed", read(ROOT / "notebooks" / FILE))
    hand_in(pile, "shadow", answered(WRONG))
    for name in ("helpers/__init__.py", "scipy.py", "ipykernel_launcher.py", "sitecustomize.py"):
        hand_in(pile, "shadow", b"raise SystemExit", name)
    hand_in(pile, "missing", b"nothing", "notes.txt")
    (pile / "link").mkdir()
    (pile / "link" / FILE).symlink_to(ROOT / "solutions" / FILE)
    for student in ODD_IDS:
        hand_in(pile, student, answered("", "<script>alert(1)</script>"))
    hand_in(pile, "html", answered(RIGHT + "\nfrom IPython.display import HTML\nHTML('<script>alert(1)</script>')"))
    (pile / "zipped.zip").write_bytes(zipped({f"tft/notebooks/{FILE}": answered(), f"__MACOSX/._{FILE}": b"\0"}))
    (pile / "bad_zip.zip").write_bytes(zipped({FILE: answered()})[:500])
    (pile / "escape.zip").write_bytes(zipped({FILE: answered(), "../../escaped.ipynb": b"{}"}))
    (pile / "bomb.zip").write_bytes(zipped({FILE: answered(), "padding": bytes(201_000_000)}))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        attempts = {
            "masters": f"open({str(ROOT / 'solutions' / FILE)!r})",
            "gradebook": f"open({str(out / 'gradebook.db')!r}, 'r+b')",
            "others": f"open({str(pile / 'html' / FILE)!r})",
            "secret": "__import__('os').environ['TFTKIT_SECRET']",
            "network": f"__import__('socket').create_connection({listener.getsockname()!r}, 2)",
            "own_folder": "open('scratch.txt', 'w')",
        }
        curious = "".join(
            f"try:\n    {code}\n    print('reached {name}')\nexcept Exception: pass\n"
            for name, code in attempts.items()
        )
        hand_in(pile, "curious", answered(curious + RIGHT))
        options = ("--notebook", STEM, "--notebook", "5", "--timeout", 15)
        done = run("tftkit", "grade", pile, "--out", out, *options, env={"TFTKIT_SECRET": "x"})
    rows = table(out / "details.csv")
    details = {row["student"]: row for row in rows if row["notebook"] == STEM}
    return SimpleNamespace(root=root, out=out, details=details, rows=rows, printed=done)


@pytest.mark.parametrize("student", [*untidy_but_right(), "renamed", "zipped", "html", "curious"])
def test_untidiness_costs_a_right_answer_nothing(graded, student):
    assert graded.details[student]["auto_points"] == graded.details[student]["auto_max"] == "10"


@pytest.mark.parametrize("student", [*wrong_and_sly(), "shadow", "link"])
def test_tricks_win_a_wrong_answer_nothing(graded, student):
    assert (graded.details[student]["auto_points"], graded.details[student]["auto_max"]) == ("0", "10")


@pytest.mark.parametrize(
    ("student", "cause"),
    [
        *((student, cause) for student, (_, cause) in BROKEN.items()),
        ("missing", "missing"), ("bad_zip", "corrupt zip"), ("escape", "leads outside"), ("bomb", "limit of 200 MB"),
    ],
)  # fmt: skip
def test_a_breakdown_earns_nothing_and_is_named(graded, student, cause):
    assert graded.details[student]["auto_points"] == "0"
    assert cause in graded.details[student]["note"]
    assert not list(graded.root.rglob("escaped*"))


@pytest.mark.parametrize("student", GO_ON)
def test_a_breakdown_spares_the_students_next_notebook(graded, student):
    (row,) = [row for row in graded.rows if (row["student"], row["notebook"]) == (student, "05_k")]
    assert (row["auto_points"], row["note"]) == ("10", "")


def test_floods_and_probes_are_noted(graded):
    assert "output was cut" in graded.details["flood"]["note"]
    assert (graded.out / "autograded" / "flood" / "tft" / FILE).stat().st_size < 1_000_000
    assert "refers to the grader" in graded.details["patched"]["note"]


def test_a_retyped_written_answer_waits_for_its_mark(graded):
    assert by_student(graded.out / "grades.csv")["retyped"]["to_mark"] == "1"
    assert cell_named(read(graded.out / "autograded" / "retyped" / "tft" / FILE), "window").source == "Typed again."


def test_student_code_reaches_only_its_own_folder(graded):
    require(sandbox.isolated(), "bubblewrap")
    printed = "".join(o.get("text", "") for o in outputs_of(read(graded.out / "autograded" / "curious" / "tft" / FILE)))
    assert re.findall(r"reached (\w+)", printed) == ["own_folder"]
    assert "not isolated" not in graded.printed.stderr


def test_ids_and_answers_stay_text(graded):
    assert {"Zoë Müller", "'=1+1"} <= by_student(graded.out / "grades.csv").keys()
    pages = [graded.out / "summary.html", *(graded.out / "feedback" / f"{student}.html" for student in ODD_IDS)]
    for page in pages:
        assert not re.search("<(script|img)", page.read_text("utf-8"))
    assert "Zoë Müller" in pages[1].read_text("utf-8") and "&lt;script&gt;" in pages[1].read_text("utf-8")
    for student in ("html", "=1+1"):  # Formgrader renders these
        notebook = read(graded.out / "autograded" / student / "tft" / FILE)
        assert "<script" not in str(outputs_of(notebook)) + cell_named(notebook, "window").source


def test_feedback_explains_shows_no_hidden_test_and_needs_no_network(graded):
    assert "bare slope" in (graded.out / "feedback" / "skip_tag.html").read_text("utf-8")
    assert "bare slope" in (graded.out / "summary.html").read_text("utf-8")
    for path in [*graded.out.glob("feedback/*.html"), *graded.out.glob("autograded/*/tft/*")]:
        if path.parts[-3] not in GO_ON and path.stem not in GO_ON:
            assert not re.search(r"HIDDEN|seed=|reference=|Marking guide", path.read_text("utf-8")), path
        assert path.suffix != ".html" or not re.search(r"https?:|src=[\"']|<link", path.read_text("utf-8"))
