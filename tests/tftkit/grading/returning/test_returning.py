"""`tftkit return`, on a small class that handed in notebook 04 through Canvas."""

import shutil
import zipfile

import pytest

from helpers import KitError
from tests.support import run
from tests.tftkit.grading.sheets import canvas, moodle
from tests.tftkit.grading.submissions import FILE, STEM, WRONG, answered, as_bytes, by_student, mark_by_hand
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.lateness import HandIn, save_hand_ins, set_deadline
from tftkit.grading.intake.class_list import read_class_list
from tftkit.grading.returning.lms import choose_column

CANVAS_HEAD = "Student,ID,SIS User ID,SIS Login ID,Section,{}\n,,,,,Manual Posting\n    Points Possible,,,,,50.00\n"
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
        output = tftkit("return", tmp_path / "graded", *files, *options, status=status)
        said = output.err + output.out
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
    assert "Upload worksheet.csv first" in said


def test_canvas_gets_one_column_and_files_named_by_attachment(give_back, share):
    sheet = canvas((101, "Sá, Ana"), (103, "Lee, Cy"), assignments=("Quiz (5)", "Lab (77)"))
    assert "'Quiz (5)', 'Lab (77)'" in give_back(sheet, status=2)
    written, pages, said = give_back(sheet, "--column", "77")
    assert written.decode() == CANVAS_HEAD.format("Lab (77)") + f'"Sá, Ana",101,s101,u101,Lab,{50 * share:.2f}\n'
    assert list(pages) == ["anasa_101_9001_feedback.html"]
    assert "koben_102: graded, but matches no row" in said
    assert "late policy" not in said and "Upload worksheet.csv first" not in said


def test_canvas_gets_no_cell_that_could_change_anything_else(give_back, share):
    sheet = (
        "\ufeffLastName;FirstName;ID;SIS Login ID;Section;Notes;Quiz (5);TFT (77);Override Score;group\r\n"
        "    Points Possible;;;;;;10,00;50,00;;\r\n"
        'Sá;Ana;101;u101;"A; B";"two\nlines";7,00;;80,00;\r\n'
        "Lee;Cy;103;u103;A;;8,00;12,00;;\r\n"
        "Student;Test;999;u999;A;;;;;\r\n"
    )
    mark = f"{50 * share:.2f}".replace(".", ",")
    assert give_back(sheet)[0].decode() == (
        "\ufeffLastName;FirstName;ID;SIS Login ID;Section;TFT (77)\r\n"
        f'    Points Possible;;;;;50,00\r\nSá;Ana;101;u101;"A; B";{mark}\r\n'
    )


def test_a_feedback_file_for_canvas_has_a_plain_name_in_any_script(give_back):
    assert list(give_back(canvas((101, "ใจดี, สมศักดิ์ ๒")))[1]) == ["student_101_9001_feedback.html"]


@pytest.mark.parametrize("bonus", [0.5, 40])
def test_the_sheet_and_the_page_have_the_same_final_mark(bonus, give_back, share, tmp_path):
    """Ana earned 11 points, and loses two started days at 10% a day. Only Moodle's mark stops at its maximum."""
    course = CourseFolder(tmp_path / "graded")
    set_deadline(course, [STEM], None, 10)
    save_hand_ins(course, "sáana_101", {STEM: HandIn(late=True, seconds_late=30 * 3600)})
    (course.root / "adjustments.csv").write_text(f"student,points,reason\nsáana_101,{bonus},Helped\n", "utf-8")
    part = (11 * 0.8 + bonus) / (11 / share)
    for sheet, mark, maximum in (
        (moodle(PEOPLE[0]), min(100, 100 * part), 100),
        (canvas((101, "Sá, Ana")), 50 * part, 50),
    ):
        written, pages, said = give_back(sheet)
        assert f",{mark:.2f}" in written.decode().split("Ana")[1]
        assert f"Your mark is {round(mark, 2):g} out of {maximum}." in "".join(pages.values())
        assert ("Canvas deducts a second one" in said) == (maximum == 50)


@pytest.mark.slow
def test_each_member_of_a_group_gets_the_marks_and_a_page(give_back, share, first_run, tmp_path, tftkit):
    (tmp_path / "groups.csv").write_text("name,group\nAna Sá,A\nDi Wu,A\n", "utf-8")
    options = "--out", tmp_path / "graded", "--notebook", STEM, "--class-list", tmp_path / "groups.csv"
    tftkit("grade", first_run.parent / "pile", *options)
    written, pages, _ = give_back(canvas((101, "Sá, Ana"), (104, "Wu, Di")))
    assert written.decode().count(f",Lab,{50 * share:.2f}\n") == 2
    assert list(pages) == ["anasa_101_9001_feedback.html", "diwu_104_9001_feedback.html"]
    assert all("The knee." in page for page in pages.values())


def test_a_damaged_folder_is_refused(give_back, tmp_path):
    shutil.rmtree(tmp_path / "graded" / "release")
    assert "graded" in give_back(moodle(*PEOPLE), status=2)


def test_an_excused_student_stays_excused(give_back):
    sheet = canvas((101, "Sá, Ana")).replace("Lab,,", "Lab,EX,")
    written, pages, said = give_back(sheet)
    assert (written.decode(), pages) == (CANVAS_HEAD.format("TFT lab (77)"), {}) and "excused" in said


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
