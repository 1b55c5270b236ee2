"""An overruled score, an adjustment and lateness, through a regrade, a resubmission and a changed course."""

import pytest

from helpers.errors import KitError
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.lateness import HandIn, hand_ins_of, save_hand_ins
from tftkit.grading.gradebook.results import student_results
from tftkit.grading.gradebook.standing import standing_of
from tftkit.grading.marking import answers
from tftkit.grading.marking.exercises import exercises_in

from .small_kit import editing, make_kit, set_points, snapshot
from .submissions import FILE, STEM, WRONG, answered, as_bytes, by_student, hand_in

pytestmark = pytest.mark.slow
ANA = "ana_7"


def test_they_all_last(tmp_path, monkeypatch, tftkit):
    kit = make_kit(tmp_path / "kit")
    monkeypatch.chdir(kit)
    out = kit / "out"
    (kit / "canvas").mkdir()
    (kit / "canvas" / f"ana_LATE_7_70_{FILE}").write_bytes(as_bytes(answered(WRONG)))
    said = tftkit("grade", "canvas", "--out", "out", "--due", "2027-03-01 17:00Z", "--late-per-day", 10).err
    assert f"Late by an unknown time, so --late-per-day takes nothing off; use adjustments.csv for: {ANA}" in said

    course = CourseFolder(out)
    (exercise,) = exercises_in(course)
    (answer,) = answers.answers_to(course, exercise)
    with pytest.raises(KitError, match="only with a reason"):
        answers.save(course, exercise, ANA, {"points": 8, "seen": answer["seen"]})
    answers.save(course, exercise, ANA, {"points": 8, "comment": "A small slip.", "seen": answer["seen"]})
    assert hand_ins_of(course, ANA)[STEM].late
    save_hand_ins(course, ANA, {STEM: HandIn(True, "2027-03-02T18:00:00+00:00")})  # as Moodle's worksheet would tell

    (out / "adjustments.csv").write_text(f"student,points,reason\n{ANA},1,Bonus\nbob,1,Bonus\n")
    hand_in(kit / "pile", ANA, answered(WRONG + "\n# second try"))
    before = snapshot(out)
    for command in (["grade", "pile", "--out", "out"], ["report", "out"], ["mark", "out"]):
        assert "adjustments.csv, line 3: there is no student 'bob'" in tftkit(*command, status=2).err
    assert snapshot(out) == before

    mine = f"student;points;reason\r\n{ANA};+1,5;Bonus\r\n".encode("utf-16")
    (out / "adjustments.csv").write_bytes(mine)
    with editing(kit) as master:
        set_points(master, "window", 1)
    for flags in ([], ["--regrade"]):
        assert "Graded 1 " in tftkit("grade", "pile", "--out", "out", *flags).out
        course = CourseFolder(out)
        notebooks = dict(student_results(course))[ANA]
        item, total = notebooks[0].items[0], 8 * (1 - 2 * 0.1) + 1.5
        assert (item.mark.points, item.automatic, item.reason) == (8, answer["automatic"], "A small slip.")
        assert item.flags == ("changed after it was marked",)
        assert standing_of(course, ANA, notebooks).total == pytest.approx(total)
        assert float(by_student(out / "grades.csv")[ANA]["total"]) == pytest.approx(total)
    assert (out / "adjustments.csv").read_bytes() == mine
