"""Model-written notebooks whose work is right but out of place: `check` and `grade` both find it."""

import base64
import io
import shutil

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image

from tests.support import ROOT, cell_named, read, run
from tests.tftkit.grading.small_kit import make_kit
from tests.tftkit.grading.submissions import (
    FILE,
    RIGHT,
    WRONG,
    answered,
    as_bytes,
    by_student,
    hand_in,
    position,
    zipped,
)
from tftkit.notebook_files import parse_notebook
from tftkit.student.progress import check_work, read_work
from tftkit.work.pictures import Pictures
from tftkit.work.rebuild import rebuild

BLANK = read(ROOT / "notebooks" / FILE)
TEXT = "The knee bends the line, and noise scatters it."


def with_cell(notebook, cell, after=None):
    notebook.cells.insert(position(notebook, after) + 1 if after else len(notebook.cells), cell)
    return notebook


CODE = {
    "right_below": (with_cell(answered(WRONG), new_code_cell(RIGHT), "test_fit_lambda"), 10),
    "wrong_at_the_end": (with_cell(answered(), new_code_cell(WRONG)), 0),
    "bad_lines": (
        answered(f"%matplotlib widget\n%nonsense\ndata = open('../data/mine.csv')\nimport absent\n{RIGHT}"),
        10,
    ),
    "typo_elsewhere": (answered(f"print 'hello'\n{RIGHT}\nx = (1,"), 10),
    "typo_inside": (answered(RIGHT.replace("):", ")")), 0),
}


def picture(kind="png"):
    content = io.BytesIO()
    Image.new("RGB", (8, 8), "red").save(content, kind)
    return content.getvalue()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    kit = make_kit(tmp_path_factory.mktemp("kit"))
    pile = kit / "pile"
    for student, (notebook, _) in CODE.items():
        hand_in(pile, student, notebook)
    todo = answered(written="TODO")
    cell_named(todo, "gain").source = "TODO"
    hand_in(pile, "twice", zipped({FILE: todo}), "submission-2.zip")
    extras = {"sketch.jpg": picture("jpeg"), "loose.png": picture(), "report.pdf": b"%PDF", "more.7z": b"7z"}
    hand_in(pile, "twice", zipped({FILE: answered(written="Done: ![](sketch.jpg)"), **extras}), "submission-3.zip")
    (pile / "saana_101_9001_submission.zip").write_bytes(zipped({FILE: answered(WRONG, "More answers.")}))
    (pile / "saana_101_9500_submission.zip").write_bytes(zipped({FILE: answered()}))
    (pile / "loose.ipynb.json").write_bytes(as_bytes(with_cell(answered(), new_markdown_cell(TEXT))))
    run("tftkit", "grade", "pile", "--out", "out", cwd=kit)
    return kit / "out", by_student(kit / "out" / "grades.csv")


@pytest.mark.slow
@pytest.mark.parametrize("student", CODE)
def test_check_and_grade_judge_the_function_that_the_notebook_ends_with(graded, student, tmp_path):
    notebook, points = CODE[student]
    hand_in(tmp_path, "notebooks", notebook)
    work = read_work(tmp_path)
    ((_, lines),) = check_work(work, [stem for stem, found in work.notebooks.items() if found.name])
    assert lines[0].points == float(graded[1][student]["auto_points"]) == points


@pytest.mark.slow
def test_the_feedback_shows_the_real_error(graded):
    out, rows = graded
    assert "FileNotFoundError" in (out / "feedback" / "bad_lines.html").read_text("utf-8")
    page = (out / "feedback" / "typo_inside.html").read_text("utf-8")
    assert "its cell stops with SyntaxError" in page and "There is no function" not in page
    assert "answered more than once" in rows["wrong_at_the_end"]["note"]


def test_the_newest_upload_counts_and_every_other_file_is_named(graded):
    out, rows = graded
    answer = cell_named(read(out / "autograded" / "twice" / "tft" / FILE), "window")
    assert answer.source.startswith("Done") and len(answer.attachments) == 1
    assert f"submission-3.zip/{FILE} counts, and not submission-2.zip" in rows["twice"]["note"]
    assert all(name in rows["twice"]["note"] for name in ("loose.png", "report.pdf", "more.7z"))
    assert len(list((out / "pictures" / "twice").iterdir())) == 1
    assert rows["saana_101"]["auto_points"] == "10" and "9500" in rows["saana_101"]["note"]
    assert (rows["loose"]["auto_points"], rows["loose"]["to_mark"]) == ("10", "2")


def written(notebook, **options):
    rebuilt = rebuild(parse_notebook(as_bytes(notebook)), BLANK, **options)
    again = rebuild(rebuilt.notebook, BLANK)
    assert [cell.source for cell in again.notebook.cells] == [cell.source for cell in rebuilt.notebook.cells]
    return [cell_named(rebuilt.notebook, name) for name in ("window", "gain")], rebuilt.notes


@pytest.mark.parametrize("cell", [
    new_markdown_cell(TEXT), new_code_cell(TEXT), new_code_cell(f"# {TEXT}"), new_code_cell(f'"""{TEXT}"""'),
    new_code_cell(f'print("{TEXT}")'),
])  # fmt: skip
def test_added_text_reaches_the_marker_wherever_it_is(cell):
    (window, gain), notes = written(with_cell(answered(), cell, "window"))
    assert (window.source, gain.source, notes) == (TEXT, "YOUR ANSWER HERE", [])
    (window, gain), notes = written(with_cell(answered(written="Mine."), cell))
    assert window.source == "Mine." and TEXT in gain.source and "Question 4.B" in notes[0]


def test_text_goes_to_the_question_that_it_names_or_was_typed_under():
    notebook = with_cell(answered(written="First."), new_markdown_cell("**4.A** Second."))
    notebook.cells[position(notebook, "gain") - 1].source += "\n\nThe longest."
    notebook.cells.append(new_code_cell("# x = np.polyfit(vds, i_d, 1)\n# print(x, x, x, x)"))
    (window, gain), notes = written(notebook)
    assert (window.source, gain.source, notes) == ("First.\n\n**4.A** Second.", "The longest.", [])


DATA_URI = "data:image/png;base64," + base64.b64encode(picture()).decode()


@pytest.mark.parametrize("text", [
    f"![]({DATA_URI})", f'<img width=300 src="{DATA_URI}">', "<IMG src='My Photo.JPG'/>",
    '![a](pics/My%20Photo.jpg "x")', "![](My Photo.jpg)", "![](attachment:image.gif)",
])  # fmt: skip
def test_a_picture_becomes_an_attachment(text):
    notebook = answered(written=f"See {text} here.")
    cell_named(notebook, "window").attachments = {"image.gif": {"image/gif": base64.b64encode(picture("gif")).decode()}}
    (window, _), notes = written(notebook, pictures=Pictures({"s.zip/my photo.jpg": picture("jpeg")}))
    ((name, bundle),) = window.attachments.items()
    assert window.source == f"See ![picture](attachment:{name}) here." and not notes
    assert Image.open(io.BytesIO(base64.b64decode(*bundle.values()))).size == (8, 8)


def test_a_picture_that_is_not_there_is_named():
    assert "gone.png is not among the files" in written(answered(written="![](gone.png)"))[1][0]


def test_check_and_submit_know_a_notebook_by_its_cells(tftkit, tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    (tmp_path / "notebooks" / FILE).unlink()
    hand_in(tmp_path, "notebooks", with_cell(answered(), new_markdown_cell(TEXT), "window"), "Lab4 José.ipynb")
    copy = read(ROOT / "notebooks" / "05_k.ipynb")
    cell_named(copy, "unit_of_k").source = TEXT
    hand_in(tmp_path, "notebooks", copy, "05_k-Copy1.ipynb")
    shown = tftkit("check", tmp_path, "04").out
    assert "04_lambda, from Lab4 José.ipynb" in shown and "✓ Question 4.A: written" in shown
    assert "10 of 10 automatic points" in shown and "05_k" not in shown and "optional" not in shown
    assert "04_lambda" not in tftkit("check", tmp_path, "--part", 2).out
    warnings = tftkit("submit", tmp_path, "--part", 1).err
    assert (
        "05_k-Copy1.ipynb counts, and not 05_k.ipynb" in warnings
        and "missing" not in warnings
        and "08_" not in warnings
    )
