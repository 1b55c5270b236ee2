"""Who handed in what: LMS downloads and the roster."""

import pytest

from helpers import KitError
from tftkit.authoring.roster import read_roster, student_seed
from tftkit.grading.people import opened_uploads
from tftkit.grading.uploads import read_upload

from .submissions import zipped

INNER = zipped({"04_lambda.ipynb": b"work"})
MOODLE_IDS = ["Ana Sá_101", "Bo de Vries_102"]
DOWNLOADS = {
    "moodle": (
        {"Ana Sá_101_assignsubmission_file/s.zip": INNER, "Bo de Vries_102_assignsubmission_file_/x.ipynb": b"work"},
        MOODLE_IDS,
    ),
    "moodle-flat": (
        {
            "Ana Sá_101_assignsubmission_file_s.zip": INNER,
            "Bo de Vries_102_assignsubmission_file_04_lambda.ipynb": b"work",
        },
        MOODLE_IDS,
    ),
    "canvas": (
        {
            "sáana_101_9001_submission-1.zip": INNER,
            "devriesbo_LATE_102_9002_04_lambda.ipynb": b"work",
            "devriesbo_LATE_102_9003_notes.pdf": b"",
        },
        ["devriesbo_102", "sáana_101"],
    ),
    "canvas-anonymous": (
        {"anon_Ab1x_9001_submission.zip": INNER, "LATE_anon_Zz9_9002_04_lambda.ipynb": b"work"},
        ["anon_Ab1x", "anon_Zz9"],
    ),
}


def found(submissions, tmp_path, roster=None):
    with opened_uploads(submissions, tmp_path / "out", roster) as uploads:
        return {upload.student: [content for _, content in read_upload(upload).files] for upload in uploads}


@pytest.mark.parametrize("form", ["zip", "zip in a folder", "unpacked"])
@pytest.mark.parametrize("lms", DOWNLOADS)
def test_bulk_downloads(lms, form, tmp_path):
    files, students = DOWNLOADS[lms]
    pile = tmp_path / "pile"
    for name, content in files.items() if form == "unpacked" else [("download.zip", zipped(files))]:
        (pile / name).parent.mkdir(parents=True, exist_ok=True)
        (pile / name).write_bytes(content)
    assert found(pile / "download.zip" if form == "zip" else pile, tmp_path) == dict.fromkeys(students, [b"work"])


@pytest.mark.parametrize("lms", ["moodle", "canvas"])
def test_a_roster_gives_lms_uploads_their_ids(lms, tmp_path):
    (tmp_path / "roster.csv").write_text("First name;Surname;ID\nAna;Sá;s1\nBo;de Vries;s2\nCy;Lee;s3\n", "cp1252")
    (tmp_path / "download.zip").write_bytes(zipped(DOWNLOADS[lms][0]))
    roster = read_roster(tmp_path / "roster.csv")
    assert found(tmp_path / "download.zip", tmp_path, roster) == {"s1": [b"work"], "s2": [b"work"], "s3": []}


def test_ids_with_numbers_are_not_taken_for_canvas_names(tmp_path):
    (tmp_path / "pile").mkdir()
    for student in ("2026_001_ana", "2026_002_bo"):
        (tmp_path / "pile" / f"{student}.zip").write_bytes(INNER)
    assert list(found(tmp_path / "pile", tmp_path)) == ["2026_001_ana", "2026_002_bo"]


def test_a_bulk_zip_that_leads_outside_is_refused(tmp_path):
    (tmp_path / "all.zip").write_bytes(zipped({"a/x.ipynb": b"", "..\\x.ipynb": b""}))
    with pytest.raises(KitError, match="leads outside"):
        found(tmp_path / "all.zip", tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id\na\nA\n", "twice"),
        ("id\n../a\n", "cannot be an id"),
        ("name,mail\na,b\n", "no column"),
        ("id\n", "no students"),
    ],
)
def test_bad_rosters(text, cause, tmp_path):
    (tmp_path / "roster.csv").write_text(text)
    with pytest.raises(KitError, match=cause):
        read_roster(tmp_path / "roster.csv")


def test_a_seed_needs_both_the_id_and_the_secret():
    assert len({student_seed(secret, student) for secret in "ab" for student in "xy"}) == 4


def test_grade_refuses_what_it_might_damage(tftkit, tmp_path):
    (tmp_path / "pile" / "ana").mkdir(parents=True)
    assert "no such folder" in tftkit("grade", tmp_path / "absent", "--out", tmp_path / "out", status=2).err
    assert (
        "among the submissions" in tftkit("grade", tmp_path / "pile", "--out", tmp_path / "pile" / "out", status=2).err
    )
    assert (
        "no notebook" in tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--notebook", "77", status=2).err
    )
    (tmp_path / "grades.csv").write_text("mine")
    assert "did not make" in tftkit("grade", tmp_path / "pile", "--out", tmp_path, status=2).err
    assert (tmp_path / "grades.csv").read_text() == "mine"
