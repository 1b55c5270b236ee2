"""Who handed in what: LMS downloads and the roster."""

import io
import zipfile

import pytest

from helpers import KitError
from tests.tftkit.grading.submissions import zipped
from tftkit.authoring.roster import read_roster, student_seed
from tftkit.grading.intake.contents import read_upload
from tftkit.grading.intake.people import opened_uploads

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


def contents(tmp_path, files, report=print):
    for name, content in files.items():
        (tmp_path / "pile" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "pile" / name).write_bytes(content)
    with opened_uploads(tmp_path / "pile", tmp_path / "out", None, report=report) as (upload,):
        assert not (tmp_path / "out").exists()
        return read_upload(upload)


def dated(year):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in ("04_lambda.ipynb", "05_k.ipynb"):
            archive.writestr(zipfile.ZipInfo(name, (year, 1, 1, 0, 0, 0)), "work")
    return content.getvalue()


@pytest.mark.parametrize(
    "oldest_first",
    [
        {"a/submission.zip": 2026, "a/submission-2.zip": 2025, "a/submission-9.zip": 2024, "a/submission-10.zip": 2023},
        {"a/submission.zip": 2026, "a/submission (2).zip": 2026},
        {"a/submission-2.zip": 2026, "a/submission-2-1.zip": 2026, "a/submission-3.zip": 2026},
        {"a_101_9001_submission-3.zip": 2026, "a_LATE_101_10500_submission.zip": 2025},
        {"a/work.zip": 2025, "a/final.zip": 2026},
    ],
)
def test_uploads_are_ranked_by_age(oldest_first, tmp_path):
    ages = contents(tmp_path, {name: dated(year) for name, year in oldest_first.items()}).ages
    assert ages == {
        f"{name.removeprefix('a/')}/{notebook}": age
        for age, name in enumerate(oldest_first)
        for notebook in ("04_lambda.ipynb", "05_k.ipynb")
    }


def test_zips_within_a_zip_are_ranked_too(tmp_path):
    ages = contents(tmp_path, {"a.zip": zipped({"submission-3.zip": INNER, "submission-2.zip": INNER})}).ages
    assert ages["a.zip/submission-3.zip/04_lambda.ipynb"] > ages["a.zip/submission-2.zip/04_lambda.ipynb"]


def test_every_file_is_used_or_named(tmp_path):
    inside = [
        "04_lambda.ipynb",
        "rest.7z",
        "a.JPG",
        "my_extraction.py",
        ".DS_Store",
        *(f"data/{n}.csv" for n in range(9)),
    ]
    read = contents(
        tmp_path,
        {
            "Ana_1_assignsubmission_file/s.zip": zipped(dict.fromkeys(inside, b"x")),
            "Ana_1_assignsubmission_file/notes.pdf": b"",
            "Ana_1_assignsubmission_onlinetext/onlinetext.html": b"",
        },
    )
    assert (read.files, read.pictures) == ([("s.zip/04_lambda.ipynb", b"x")], {"s.zip/a.JPG": b"x"})
    assert read.unused == ["notes.pdf", "s.zip/rest.7z", "s.zip/data/ (9 files)", "onlinetext.html"]


@pytest.mark.parametrize("name", ["ana.ipynb.json", "ana.ipynb.txt"])
def test_a_renamed_loose_notebook_is_an_upload_and_a_stray_file_is_reported(name, tmp_path):
    said = []
    assert contents(tmp_path, {name: b"work", "bo.pdf": b""}, said.append).files == [(name, b"work")]
    assert list(found(tmp_path / "pile", tmp_path)) == ["ana"]
    assert len(said) == 1 and "bo.pdf" in said[0]
