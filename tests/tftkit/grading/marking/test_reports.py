"""What marks, groups and changed points come to in the CSVs and pages."""

import re
from dataclasses import replace

import nbformat
import pytest

from helpers.errors import KitError
from tests.support import cell_named, read
from tests.tftkit.grading.large_class import change_record, rewrite
from tests.tftkit.grading.submissions import FILE, STEM, mark_by_hand
from tftkit.grading.gradebook.course_folder import CourseFolder, Record, digest
from tftkit.grading.gradebook.questions import written_questions
from tftkit.grading.gradebook.results import student_results, waiting_answers
from tftkit.grading.marking.answers import save
from tftkit.grading.returning.reports import feedback_page, write_reports

pytestmark = pytest.mark.slow


def rows_of(course):
    return {row["student"]: row for row in write_reports(CourseFolder(course.root))}


def page(course, name):
    return (course.root / name).read_text("utf-8")


def test_no_points_and_a_mark_above_the_maximum(course):
    mark_by_hand(course.root, "s01", "window", 2)
    path = course.root / "release" / "tft" / FILE
    release = read(path)
    for name in ("window", "test_fit_lambda"):
        cell_named(release, name).metadata.nbgrader.points = 0
    nbformat.write(release, path)
    rows = rows_of(course)
    assert (rows["s01"]["manual_points"], rows["s01"]["to_mark"], rows["s02"]["to_mark"]) == (2, 1, 0)
    assert "is marked 2, above the maximum of 0" in rows["s01"]["note"]


def test_a_group_shares_its_leads_marks_and_counts_once(course):
    for member, lead in (("s01", "s05"), ("s02", "s05"), ("s06", "s07")):
        course.save_record(member, STEM, Record(notes=["missing"], shared_with=lead))
    with course.gradebook() as gradebook:
        rewrite(course, gradebook, "s05", "We drew $x^2$: ![it](attachment:a.png)", ["a.png"])
    mark_by_hand(course.root, "s05", "window", 2)
    mark_by_hand(course.root, "s02", "window", 0.5)
    rows = rows_of(course)
    assert [rows[student]["total"] for student in ("s05", "s01", "s02")] == [12, 12, 10.5]
    assert rows["s01"]["note"] == f"{STEM}: group work, marked under s05"
    assert (rows["s06"]["to_mark"], waiting_answers(course)) == (1, 56)
    assert re.search(r'<msup>.*<img src="data:.*Good &lt;point', page(course, "feedback/s01.html"), re.DOTALL)
    assert "100 % of 57" in page(course, "summary.html")


def test_notes_parts_slips_and_who_is_absent(course):
    course.save_upload_notes("s01", [STEM], ["old.zip was not used"])
    course.save_record("s02", STEM, Record(notes=["missing"]))
    for student, right in (("s03", 1), ("s04", 2)):
        message = f"That is the bare slope. It is right on {right} of the 9 devices tried."
        change_record(course, student, slips={"test_fit_lambda": "bare-slope"}, messages={"test_fit_lambda": message})
    row = rows_of(course)["s01"]
    assert list(row.items())[10:13] == [("note", "old.zip was not used"), ("part_1", 10), ("part_2", 0)]
    assert "old.zip was not used" in page(course, "feedback/s01.html")
    summary = page(course, "summary.html")
    assert "Handed in nothing: s02<" in summary and "2 ×</b> That is the bare slope.<" in summary
    assert re.search(r"<b>59</b>.*70–80 %", summary)  # 10 of 14


def test_ticks_lateness_and_adjustments_reach_the_reports(course):
    seen = digest(course.record("s01", STEM).texts["window"])
    save(course, written_questions(course)[0], "s01", {"points": 1.5, "ticks": [1, 0.5], "seen": seen})
    (course.root / "adjustments.csv").write_text("student,points,reason\ns01,2,Found a slip\ns01,-0.25,No name\n")
    with course.gradebook() as gradebook:
        gradebook.find_submission_notebook(STEM, "tft", "s01").late_submission_penalty = 3
        gradebook.db.commit()
    change_record(course, "s02", disagreements={"test_fit_lambda": "it ran out of memory"})
    row = rows_of(course)["s01"]
    columns = ("auto_points", "manual_points", "late_penalty", "adjustment", "total", "part_1", "part_2")
    assert [row[column] for column in columns] == [10, 1.5, 3, 1.75, 10.25, 10.25, 0]
    feedback = page(course, "feedback/s01.html")
    assert "You have 10.25 of 14 points." in feedback and "Model answer" not in feedback
    assert re.search("✓ Met.*◐ Half met", feedback, re.DOTALL)
    assert "looked for" not in page(course, "feedback/s02.html")
    assert re.search("it ran out of memory.*Late work.*Found a slip", page(course, "summary.html"), re.DOTALL)


def test_feedback_leaves_out_untouched_optional_work(course):
    student, (notebook,) = next(student_results(course))
    tried = replace(notebook, stem="09_tried")
    untouched = replace(notebook, stem="10_untouched", items=notebook.items[2:])
    feedback = feedback_page(course, student, [notebook, tried, untouched])
    assert (feedback.count("Question 4.A"), feedback.count("Question 4.B")) == (2, 1)
    assert "10_untouched" not in feedback


@pytest.mark.parametrize("points", [2.5, -1, float("nan"), "1", True])
def test_an_impossible_mark_is_refused(course, points):
    seen = digest(course.record("s00", STEM).texts["window"])
    with pytest.raises(KitError, match="from 0 to 2"):
        save(course, written_questions(course)[0], "s00", {"points": points, "seen": seen})
    assert waiting_answers(course) == 60
