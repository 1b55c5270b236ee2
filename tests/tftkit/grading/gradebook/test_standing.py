"""Totals with lateness and adjustments, against arithmetic done here."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from helpers.errors import KitError
from tests.promises.stored import SECOND, STEM, unpacked
from tftkit.grading import late_uploads
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.lateness import (
    Deadline,
    HandIn,
    deadline_of,
    hand_ins_of,
    read_due,
    save_hand_ins,
    set_deadline,
)
from tftkit.grading.gradebook.marks import Mark
from tftkit.grading.gradebook.questions import Question
from tftkit.grading.gradebook.reasons import places_in
from tftkit.grading.gradebook.results import Item, NotebookResult, student_results
from tftkit.grading.gradebook.standing import remember_first_part, standing_of
from tftkit.grading.gradebook.ticks import has_same_items
from tftkit.grading.intake.uploads import Upload

ONE, TWO = "Student One_11", "Student Two_12"  # a pair
DUE = datetime(2027, 3, 1, 17, tzinfo=UTC)
PART_2 = "08_contact_resistance"


@pytest.fixture
def course(tmp_path):
    return CourseFolder(unpacked(SECOND, "graded", tmp_path))


def notebook(stem, points, answer="x"):
    return NotebookResult(stem, [Item("x", "", False, 50, Mark(points, False), answer, "", "")], [])


def after(**delay):
    return (DUE + timedelta(**delay)).isoformat()


@pytest.mark.parametrize(
    ("hand_in", "penalty", "words"),
    [
        (HandIn(submitted=after()), 0, ""),
        (HandIn(True, after(hours=-1), 3600), 0, ""),
        (HandIn(submitted="2027-03-01T18:00:00+01:00"), 0, ""),
        (HandIn(submitted=after(seconds=1)), 4, "1 minute late"),
        (HandIn(submitted=after(days=1)), 4, "1 started day at 10%"),
        (HandIn(submitted=after(days=1, minutes=1)), 8, "20% of the 40 points"),
        (HandIn(submitted=after(days=30)), 40, "100% of"),
        (HandIn(True, seconds_late=50 * 3600), 12, "2 days 2 hours late"),
        (HandIn(True), 0, "does not tell by how much"),
    ],
)
def test_each_started_day_costs_a_share_of_the_points_earned(course, hand_in, penalty, words):
    set_deadline(course, [STEM], DUE.isoformat(), 10)
    save_hand_ins(course, ONE, {STEM: hand_in})
    standing = standing_of(course, ONE, [notebook(STEM, 40), notebook("09_optional", 7)])
    assert (standing.earned, standing.late_penalty, standing.total, standing.most) == (40, penalty, 40 - penalty, 50)
    assert words in standing.late and bool(words) == bool(standing.late)


def test_a_deadline_is_remembered_changed_and_removed(course):
    save_hand_ins(course, ONE, {STEM: HandIn(submitted=after(hours=30))})
    for due, percent, penalty in [
        (after(), 10, 8),
        (None, None, 8),
        (after(days=1), None, 4),
        (None, 5, 2),
        ("", None, 0),
    ]:
        set_deadline(course, [STEM], due, percent)
        assert standing_of(CourseFolder(course.root), ONE, [notebook(STEM, 40)]).late_penalty == penalty


def test_a_notebook_that_is_added_later_has_the_deadline_of_its_part(course):
    set_deadline(course, list(course.releases), after(), 10)
    assert deadline_of(course, "07_added_later") == Deadline(after(), 10)


def test_an_extension_in_moodle_ends_the_penalty(course, tmp_path):
    set_deadline(course, [STEM], after(), 10)
    (tmp_path / "pile").mkdir()
    for told, penalty in [({"submitted": DUE + timedelta(hours=1)}, 1.2), ({}, 1.2), ({"late_by": timedelta()}, 0)]:
        uploads = [Upload(ONE, paths=[tmp_path / "pile"], **told), Upload(TWO, shared_with=ONE)]
        late_uploads.remember_lateness(course, uploads, [STEM], print)
        assert standing_of(course, TWO, dict(student_results(course))[TWO]).late_penalty == penalty


def test_the_forms_of_a_due_time():
    assert read_due("2027-03-01 18:00+01:00") == "2027-03-01T18:00:00+01:00"
    assert read_due("2027-03-01") == datetime(2027, 3, 1, 23, 59, 59).astimezone().isoformat()
    assert read_due("None") == ""
    for bad in ("", "1/3/2027", "2027-02-30 10:00", "tomorrow"):
        with pytest.raises(KitError, match="--due"):
            read_due(bad)


def test_an_adjustment_counts_in_one_part_only_and_no_total_is_negative(course):
    rows = f"student,points,reason,part\n{ONE},2,a,\n{ONE},0.5,b,\n{ONE},-1,c,2\n{TWO},-99,d,\n"
    (course.root / "adjustments.csv").write_text(rows)
    first, second = notebook(STEM, 40), notebook(PART_2, 10)
    assert [standing_of(course, ONE, given).total for given in ([first], [second], [first, second])] == [42.5, 9, 51.5]
    assert standing_of(course, TWO, [first]).total == 0
    del course.settings["notebooks"]
    for stem in (PART_2, STEM):  # in a folder that began with Part 2, they stay there
        remember_first_part(course, [stem])
    assert [standing_of(course, ONE, given).total for given in ([first], [second])] == [40, 11.5]


def test_nbgraders_penalty_replaces_the_kits_and_extra_credit_counts(course):
    set_deadline(course, [STEM], DUE.isoformat(), 50)
    save_hand_ins(course, ONE, {STEM: HandIn(submitted=after(hours=1))})
    with course.gradebook() as gradebook:
        gradebook.find_submission_notebook(STEM, "tft", ONE).late_submission_penalty = 3
        gradebook.find_grade("test_fit_lambda", STEM, "tft", ONE).extra_credit = 1
        gradebook.db.commit()
    results = dict(student_results(course))
    for student in (ONE, TWO):
        standing = standing_of(course, student, results[student])
        assert (standing.earned, standing.late_penalty, standing.total) == (13, 3, 10)
        assert "takes off 3 points" in standing.late


def test_ticks_are_given_only_while_they_add_up_to_the_mark(course):
    def ticks():
        return {item.name: item.ticks for item in dict(student_results(course))[TWO][0].items}

    assert ticks() == {"fit_lambda": None, "window": (1, 0.5), "gain": (0, 0.5)}
    with course.gradebook() as gradebook:
        gradebook.find_grade("window", STEM, "tft", ONE).manual_score = 1
        gradebook.db.commit()
    assert ticks()["window"] is None


@pytest.mark.parametrize(
    ("guide", "same"),
    [
        ("1 point: the trend is named. 1 point: a physical reason for it.", True),
        ("1 point: a physical reason. 1 point: the trend.", False),
        ("1 point: the trend. 1 point: correct units.", False),
        ("0.5 points: the trend. 1.5 points: a physical reason.", False),
    ],
)
def test_ticks_follow_only_a_reworded_guide(guide, same):
    old = Question(STEM, "why", "", 2, "", "", "1 point: the trend. 1 point: a physical reason.", {})
    assert has_same_items(old, replace(old, guide=guide)) == same


def test_part_1_keeps_its_time_when_it_comes_again_with_part_2(course, monkeypatch, tmp_path):
    def hand_in(days, *notebooks):
        monkeypatch.setattr(late_uploads, "student_results", lambda *_: [(ONE, list(notebooks))])
        upload = Upload(ONE, paths=[tmp_path / "pile"], submitted=DUE + timedelta(days=days))
        late_uploads.remember_lateness(course, [upload], [n.stem for n in notebooks], print)
        return {stem: stored.submitted for stem, stored in hand_ins_of(course, ONE).items()}

    (tmp_path / "pile").mkdir()
    set_deadline(course, [STEM], after(), 10)
    set_deadline(course, [PART_2], after(days=14), 10)
    first, second = notebook(STEM, 40), notebook(PART_2, 10)
    hand_in(0, first)
    assert hand_in(13, first, second) == {STEM: after(), PART_2: after(days=13)}
    assert hand_in(14, notebook(STEM, 40, "changed"), second) == dict.fromkeys([STEM, PART_2], after(days=14))


def test_two_tests_of_one_answer_keep_their_own_reasons():
    def cell(name, **flags):
        return new_code_cell(metadata={"nbgrader": {"grade_id": name, **flags}})

    cells = [cell("mean", solution=True), cell("visible", grade=True), cell("hidden", grade=True)]
    visible, hidden = places_in(new_notebook(cells=cells)).values()
    comment = hidden.with_reason(visible.with_reason("Neat.", "Only\nrounding."), "Unfair case.")
    assert (visible.answer, visible.reason_in(comment)) == ("mean", "Only rounding.")
    assert hidden.reason_in(comment) == "Unfair case."
    assert visible.with_reason(comment, "") == "Neat.\nhidden: Unfair case."
    assert replace(visible, shared=False).with_reason("Old.", "New.") == "New."
