"""A simulated term for each LMS, from `demo` to `return`. Every mark is compared with a sum that is done here.

It has an added `assert` exercise, late work, overruled scores, adjustments, a pair, a resubmission, a regrade, a
dropped question and two deadlines. Moodle's term also runs the commands of the manual's walk through the demo.
"""

import re
import shlex
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from tests.support import ROOT, cell_named, read
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.questions import written_questions
from tftkit.grading.marking.answers import answers_to, save
from tftkit.grading.marking.exercises import exercises_in

from . import walk_through
from .small_kit import PART_2, drop_question, editing, give_mark, make_kit
from .submissions import FILE, RIGHT, by_student, table, zipped

pytestmark = pytest.mark.slow

NAMES = [*(f"Student {letter}" for letter in "ABCDE"), "Ana Sá", "Ben Ko"]  # the last two join later, as a pair
IDS = A, B, C, D, E, ANA, BEN = [f"{name}_{101 + n}" for n, name in enumerate(NAMES)]
KEYS = [f"student-{letter}" for letter in "abcdefg"]
GROUPS = [""] * 5 + ["Pair"] * 2
ANSWER = "def early_voltage(lam):\n    ### BEGIN SOLUTION\n    return 1 / lam\n    ### END SOLUTION"
ASSERTS = """assert early_voltage(0.5) == 2
### BEGIN HIDDEN TESTS
assert early_voltage(0.25) == 4
### END HIDDEN TESTS"""


class Moodle:
    name, number, column = "moodle", "Identifier", "Grade"

    def upload(self, part, student, attempt=0):
        n = IDS.index(student)
        folder = "Pair_12" if GROUPS[n] else f"{NAMES[n]}_{100 * part + 1 + n}"
        return f"{folder}_assignsubmission_file/submission{'-2' * attempt}.zip"

    def sheet(self, part):
        late = {C: ("1 day 2 hours", "Tuesday, 3 March 2026, 2:00 PM"), D: ("3 hours", "Monday, 2 March 2026, 3:00 PM")}
        lines = [
            "Identifier,Full name,ID number,Status,Group,Grade,Maximum Grade,Grade can be changed,"
            "Last modified (submission),Last modified (grade)"
        ]
        for n, student in enumerate(IDS):
            status, time = "Submitted for grading", "Monday, 2 March 2026, 9:00 AM"
            if student == E:
                status, time = "No submission", "-"
            elif student in late and part == 1:
                status, time = f"{status} - {late[student][0]} late", late[student][1]
            person = f"Participant {100 * part + 1 + n},{NAMES[n]},{KEYS[n]}"
            lines.append(f'{person},{status},{GROUPS[n] or "Default group"},,100.00,Yes,"{time}",-')
        return "\n".join(lines) + "\n"


class Canvas:
    name, number, column = "canvas", "ID", "TFT lab.*"

    def upload(self, part, student, attempt=0):
        n = IDS.index(student)
        user = "".join(reversed(NAMES[n].lower().replace("á", "a").split())) + "_LATE" * attempt
        return f"{user}_{101 + n}_{9001 + 100 * part + 10 * attempt + n}_submission.zip"

    def sheet(self, part):
        lines = [
            f"Student,ID,SIS User ID,Section,Group,TFT lab Part {part} (7{part})",
            "    Points Possible,,,,,100.00",
        ]
        for n, name in enumerate(NAMES):
            lines.append(f'"{", ".join(reversed(name.split()))}",{101 + n},{KEYS[n]},Demo,{GROUPS[n]},')
        return "\n".join(lines) + "\n"


def kit_with_an_assert_exercise(folder):
    """Student B's answer to it passes the visible `assert`, and fails the hidden one."""
    kit = make_kit(folder, [FILE, "05_k.ipynb", f"{PART_2}.ipynb"])
    flags = {"schema_version": 3, "task": False, "grade": False, "solution": False, "locked": False}
    answer = flags | {"grade_id": "early_voltage", "solution": True}
    test = flags | {"grade_id": "two_asserts", "grade": True, "locked": True, "points": 3}
    with editing(kit) as master:
        master.cells.append(nbformat.v4.new_code_cell(ANSWER, metadata={"nbgrader": answer}))
        master.cells.append(nbformat.v4.new_code_cell(ASSERTS, metadata={"nbgrader": test}))
    flawed = '[students.answers]\nearly_voltage = "def early_voltage(lam): return 4 * lam"'
    students = (ROOT / "solutions" / "demo.toml").read_text("utf-8").replace("[students.answers]", flawed, 1)
    (kit / "solutions" / "demo.toml").write_text(students, "utf-8")
    return kit


def handed_in(upload):
    return nbformat.reads(zipfile.ZipFile(upload).read(FILE).decode(), 4)


def part_2(written):
    notebook, master = (read(ROOT / folder / f"{PART_2}.ipynb") for folder in ("notebooks", "solutions"))
    cell_named(notebook, "current_with_rs").source = cell_named(master, "current_with_rs").source
    cell_named(notebook, "bias").source = written
    return {f"{PART_2}.ipynb": notebook}


def mark(graded, name, marks, reason=""):
    """Save marks as the marking screen does."""
    course = CourseFolder(graded)
    (question,) = [q for q in [*written_questions(course), *exercises_in(course)] if q.name == name]
    seen = {answer["student"]: answer["seen"] for answer in answers_to(course, question)}
    for student, points in marks.items():
        save(course, question, student, {"points": points, "comment": reason, "seen": seen[student]})


def stated(pattern, page):
    return [float(number) for number in re.search(pattern, page).groups()]


def owner(text):
    """The student whose number in the LMS, such as 103 or 203 for Student C, is the first in this text."""
    return IDS[int(re.search(r"\d+", text)[0]) % 100 - 1]


def check_reports(graded, totals, most):
    rows = by_student(graded / "grades.csv")
    assert {student: float(row["total"]) for student, row in rows.items()} == pytest.approx(totals)
    assert {float(row["total_max"]) for row in rows.values()} == {most}
    for student, total in totals.items():
        page = (graded / "feedback" / f"{student}.html").read_text("utf-8")
        assert stated(r"You have (\S+) of (\S+) points", page) == pytest.approx([total, most]), student
    return rows


def check_returned(lms, back, totals, most):
    """Only the students in ``totals`` may get a mark. Returns their pages."""
    expected = {student: round(100 * total / most, 2) for student, total in totals.items()}
    rows = [row for row in table(back / "worksheet.csv") if row[lms.number]]
    (column,) = [title for title in rows[0] if re.fullmatch(lms.column, title)]
    assert {owner(row[lms.number]): float(row[column]) for row in rows if row[column]} == expected
    archive = zipfile.ZipFile(back / "feedback.zip")
    pages = {owner(name): archive.read(name).decode() for name in archive.namelist()}
    assert set(pages) == set(expected)
    for student, page in pages.items():
        assert stated(r"Your mark is (\S+) out of (\d+)", page) == [expected[student], 100], student
    return pages


@pytest.mark.parametrize("lms", [Moodle(), Canvas()], ids=["moodle", "canvas"])
def test_a_term(lms, tftkit, tmp_path, monkeypatch):
    monkeypatch.chdir(kit := kit_with_an_assert_exercise(tmp_path / "kit"))
    demo, *later_steps = walk_through.commands()
    if lms.name == "canvas":
        demo = ["demo", "my term", "--lms", "canvas"]
    folder = Path(demo[1])
    graded, uploads, sheet = folder / "graded", folder / "uploads", kit / "sheet.csv"

    def grade(download, *options):
        (kit / "download.zip").write_bytes(zipped(download))
        return tftkit("grade", "download.zip", "--out", graded, "--timeout", 120, *options).out

    def returned(part, totals, most):
        sheet.write_text(lms.sheet(part), "utf-8")
        warnings = tftkit("return", graded, "--worksheet", sheet, "--out", f"back{part}", "--part", part).err
        assert "Student E" in warnings
        return check_returned(lms, kit / f"back{part}", totals, most)

    # The demo takes 10 % a day. Student C is in the second day, but Canvas does not tell by how much work is late.
    printed = tftkit(*demo).out
    kept_by_c, kept_by_d = (0.8, 0.9) if lms.name == "moodle" else (1, 1)
    totals = {A: 10 + 3 + 10, B: 10 + 0 + 0, C: (10 + 3 + 10) * kept_by_c, D: 0 + 3, E: 0}
    rows = check_reports(graded, totals, 31)
    assert [student for student, row in rows.items() if row["late"]] == [C]
    assert "model-written" in printed and shlex.join(["mark", str(graded)]) in printed
    command = shlex.split(printed.splitlines()[-1])
    tftkit(*command[command.index("return") :])
    check_returned(lms, folder / "back", {student: totals[student] for student in (A, B, C, D)}, 31)

    mark(graded, "window", {A: 2, B: 0, C: 1, D: 2})
    mark(graded, "gain", {A: 2, B: 0.5, C: 1})
    mark(graded, "unit_of_k", {A: 2, B: 1, C: 0})
    mark(graded, "correlation", {A: 1, B: 0, C: 2})
    mark(graded, "two_asserts", {B: 1}, "Right for one value.")
    mark(graded, "test_fit_k", {B: 6}, "Only one factor is missing.")
    adjustments = walk_through.adjustments() + f"{A},0.5,Found a misprint\n{C},-2,Broke a probe\n"
    (graded / "adjustments.csv").write_text(adjustments, "utf-8")
    shutil.rmtree(folder / "back")
    if lms.name == "moodle":
        marking, report, returning = later_steps
        assert "Exercise 5.1" in walk_through.questions_served_by(marking, tmp_path)
        tftkit(*report)
        tftkit(*returning)
        pages = check_returned(lms, folder / "back", {A: 30.5, B: 19.5, C: 27 * kept_by_c - 2, D: 5}, 31)
        assert "Found a misprint in notebook 04" in pages[B]
        shutil.rmtree(folder / "back")
    assert "name a new folder" in tftkit("demo", folder, status=2).err

    # A pair joins, Student D mends their code late, and all work is run again.
    download = {path.relative_to(uploads).as_posix(): path.read_bytes() for path in uploads.rglob("*.zip")}
    mended = handed_in(uploads / lms.upload(1, D))
    cell_named(mended, "fit_lambda").source = RIGHT
    download[lms.upload(1, D, attempt=1)] = zipped({FILE: mended})
    download[lms.upload(1, ANA)] = zipped({FILE: handed_in(uploads / lms.upload(1, A))})
    sheet.write_text(lms.sheet(1), "utf-8")
    assert "Graded 8 " in grade(download, "--part", 1, "--regrade", "--class-list", sheet)  # five of 04, three of 05
    mark(graded, "window", {ANA: 2})
    mark(graded, "gain", {ANA: 1})

    def part_1(with_gain):
        gain = {A: 2, B: 0.5, C: 1, ANA: 1} if with_gain else dict.fromkeys(IDS, 0)
        return {  # fit_lambda + early_voltage + window + gain + fit_k + unit_of_k + correlation
            A: 10 + 3 + 2 + gain[A] + 10 + 2 + 1 + 0.5,
            B: 10 + 1 + 0 + gain[B] + 6 + 1 + 0 + 1,
            C: (10 + 3 + 1 + gain[C] + 10 + 0 + 2) * kept_by_c - 2,
            D: (10 + 3 + 2) * kept_by_d,
            E: 0,
            ANA: 10 + 3 + 2 + gain[ANA],
            BEN: 10 + 3 + 2 + gain[ANA],
        }

    tftkit("report", graded)
    rows = check_reports(graded, part_1(with_gain=True), 31)
    assert {student for student, row in rows.items() if row["late"]} == {C, D}

    # A question is dropped, and Part 2 comes in with a plain class list.
    with editing(kit) as master:
        drop_question(master, "gain")
    people = [f"{key},{name},{group}\n" for key, name, group in zip(KEYS, NAMES, GROUPS, strict=True)]
    (kit / "class.csv").write_text("id,name,group\n" + "".join(people), "utf-8")
    download = {lms.upload(2, D): zipped(part_2("A bias.")), lms.upload(2, ANA): zipped(part_2("Not noise."))}
    grade(download, "--part", 2, "--class-list", "class.csv")
    for student, points in ((D, 3), (ANA, 1)):
        give_mark(graded, student, PART_2, "bias", points)

    tftkit("report", graded)
    first, second = part_1(with_gain=False), {D: 8 + 3, ANA: 8 + 1, BEN: 8 + 1}
    rows = check_reports(graded, {student: first[student] + second.get(student, 0) for student in IDS}, 29 + 30)
    for student, row in rows.items():
        found = [float(row[column]) for column in ("part_1", "part_2", "to_mark")]
        assert found == pytest.approx([first[student], second.get(student, 0), 0]), student
    pages = returned(1, {student: first[student] for student in IDS if student != E}, 29)
    assert "Found a misprint" in pages[A] and "Broke a probe" in pages[C] and "Handed in" in pages[C]
    assert "Right for one value." in pages[B] and "Only one factor is missing." in pages[B]
    returned(2, second, 30)
