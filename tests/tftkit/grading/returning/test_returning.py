"""`tftkit return`, on a small class that handed in notebook 04 through Canvas."""

import shutil
import zipfile

import pytest

from helpers import KitError
from tests.support import run
from tests.tftkit.grading.sheets import canvas, moodle
from tests.tftkit.grading.submissions import FILE, STEM, WRONG, answered, as_bytes, by_student, mark_by_hand
from tftkit.grading.intake.class_list import read_class_list
from tftkit.grading.returning.lms import choose_column

PEOPLE = [(11, "Ana Sá", "", ""), (12, "Ben Ko", "", ""), (13, "Cy Lee", "", ""), (14, "Di Wu", "", "")]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("returning")
    (root / "pile").mkdir()
    for name, content in {
        f"sáana_101_9001_{FILE}": answered(written="The knee."),
        f"koben_102_9002_{FILE}": answered(WRONG, written="No idea."),
        "leecy_103_9003_notes.pdf": b"",
        f"eve_105_9005_{FILE}": b"{",
    }.items():
        (root / "pile" / name).write_bytes(as_bytes(content))
    run("tftkit", "grade", root / "pile", "--out", root / "graded", "--notebook", STEM)
    mark_by_hand(root / "graded", "sáana_101", "window", 1)
    run("tftkit", "report", root / "graded")
    return root / "graded"


@pytest.fixture(scope="module")
def share(first_run):
    """Ana's part of the notebook's points, by grades.csv."""
    row = by_student(first_run / "grades.csv")["sáana_101"]
    return float(row["total"]) / float(row["total_max"])


def test_the_class_is_graded_from_uploads_to_marks_and_feedback(first_run):
    """The quick suite's one run of `tftkit grade`. It needs neither Chromium nor bubblewrap."""
    rows = by_student(first_run / "grades.csv")
    totals = {student: row["total"] for student, row in rows.items()}
    assert totals == {"sáana_101": "11", "koben_102": "0", "leecy_103": "0", "eve_105": "0"}
    assert rows["koben_102"]["to_mark"] == "1" and "corrupt" in rows["eve_105"]["note"]
    feedback = (first_run / "feedback" / "sáana_101.html").read_text("utf-8")
    assert "The knee." in feedback and "Good &lt;point&gt;." in feedback


@pytest.fixture
def give_back(first_run, tmp_path, tftkit):
    shutil.copytree(first_run, tmp_path / "graded")

    def call(sheet, *options, status=0):
        (tmp_path / "sheet.csv").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
        files = "--worksheet", tmp_path / "sheet.csv", "--out", tmp_path / "back"
        said = tftkit("return", tmp_path / "graded", *files, *options, status=status).err
        if status:
            assert not (tmp_path / "back").exists()
            return said
        with zipfile.ZipFile(tmp_path / "back" / "feedback.zip") as archive:
            pages = {name: archive.read(name).decode() for name in archive.namelist()}
        return (tmp_path / "back" / "worksheet.csv").read_bytes(), pages, said

    return call


@pytest.mark.parametrize(
    ("language", "encoding", "maximum"),
    [("en", "utf-8-sig", ",100.00"), ("de", "cp1252", ";20,00"), ("ru", "utf-16", "\t10,00")],
)
def test_moodle_gets_its_own_sheet_back_with_only_the_marks_changed(language, encoding, maximum, give_back, share):
    sheet = moodle(*PEOPLE, language=language)
    written, pages, said = give_back(sheet.encode(encoding))
    ana, ben, rest = sheet.split(maximum, 2)
    marks = [f"{part * float(maximum[1:-3]):.2f}".replace(".", maximum[-3]) for part in (share, 0)]
    assert 0 < share < 1
    assert written == f"{ana}{marks[0]}{maximum}{ben}{marks[1]}{maximum}{rest}".encode(encoding)
    assert list(pages) == [f"{name}_assignsubmission_file/feedback.html" for name in ("Ana Sá_11", "Ben Ko_12")]
    assert ["The knee." in page for page in pages.values()] == [True, False]
    for warning in ("koben_102: unmarked", "Cy Lee_13: handed in nothing", "Di Wu_14: matches nobody"):
        assert warning in said
    assert "sáana_101: unmarked" not in said


def test_canvas_gets_one_column_and_files_named_by_attachment(give_back, share):
    sheet = canvas((101, "Sá, Ana"), (103, "Lee, Cy"), assignments=("Quiz (5)", "Lab (77)"))
    assert "'Quiz (5)', 'Lab (77)'" in give_back(sheet, status=2)
    written, pages, said = give_back(sheet, "--column", "77")
    assert written.decode() == sheet.replace("u101,Lab,,", f"u101,Lab,,{50 * share:.2f}")
    assert list(pages) == ["anasa_101_9001_feedback.html"]
    assert "koben_102: graded, but matches no row" in said


@pytest.mark.slow
def test_each_member_of_a_group_gets_the_marks_and_a_page(give_back, share, first_run, tmp_path, tftkit):
    (tmp_path / "groups.csv").write_text("name,group\nAna Sá,A\nDi Wu,A\n", "utf-8")
    options = "--out", tmp_path / "graded", "--notebook", STEM, "--class-list", tmp_path / "groups.csv"
    tftkit("grade", first_run.parent / "pile", *options)
    written, pages, _ = give_back(canvas((101, "Sá, Ana"), (104, "Wu, Di")))
    assert written.decode().count(f",Lab,{50 * share:.2f},") == 2
    assert list(pages) == ["anasa_101_9001_feedback.html", "diwu_104_9001_feedback.html"]
    assert all("The knee." in page for page in pages.values())


def test_a_damaged_folder_is_refused(give_back, tmp_path):
    shutil.rmtree(tmp_path / "graded" / "release")
    assert "graded" in give_back(moodle(*PEOPLE), status=2)


def test_an_excused_student_stays_excused(give_back):
    sheet = canvas((101, "Sá, Ana")).replace("Lab,,", "Lab,EX,")
    written, pages, said = give_back(sheet)
    assert (written.decode(), pages) == (sheet, {}) and "excused" in said


def test_a_mark_above_its_maximum_is_reported(give_back, tmp_path):
    mark_by_hand(tmp_path / "graded", "sáana_101", "window", 90)
    written, _, said = give_back(moodle(PEOPLE[0]))
    assert "90 points, above its maximum" in said and b",100.00,100.00," in written


@pytest.mark.parametrize(
    ("sheet", "options", "cause"),
    [
        ("id,name\ns1,Ana Sá\n", (), "neither Moodle's"),
        (moodle(PEOPLE[3]), (), "none of its people"),
        (moodle(*PEOPLE), ("--part", "2"), "Part 2"),
        (moodle(*PEOPLE).replace("100.00", "Pass"), (), "no maximum"),
        (moodle(PEOPLE[0], (15, "Ana Sá", "", "")), (), "'Ana Sá_11' or 'Ana Sá_15'"),
    ],
)
def test_a_refusal_writes_nothing(sheet, options, cause, give_back):
    assert cause in give_back(sheet, *options, status=2)


def test_the_download_is_never_overwritten(first_run, tmp_path, tftkit):
    sheet = tmp_path / "worksheet.csv"
    sheet.write_bytes(moodle(*PEOPLE).encode())
    assert "overwritten" in tftkit("return", first_run, "--worksheet", sheet, "--out", tmp_path, status=2).err
    assert list(tmp_path.iterdir()) == [sheet] and sheet.read_bytes() == moodle(*PEOPLE).encode()


def test_a_title_that_names_the_lab_and_the_part_is_chosen(tmp_path):
    titles = "Essay part 2 (4)", "TFT part 1 (5)", "TFT part 2 (6)"
    (tmp_path / "sheet.csv").write_text(canvas((1, "Ko, Ben"), assignments=titles))
    listed = read_class_list(tmp_path / "sheet.csv")
    assert [listed.sheet.rows[0][choose_column(listed, None, part)] for part in (1, 2)] == list(titles[1:])
    with pytest.raises(KitError, match="--column"):
        choose_column(listed, None, None)
