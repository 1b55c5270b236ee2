"""Lateness from Moodle's worksheet, Canvas's file names and nbgrader's timestamps. The sheets are model-written."""

import unicodedata
import zipfile
from datetime import UTC, datetime, timedelta

import pytest

from tests.tftkit.grading.sheets import canvas, moodle
from tftkit.grading.intake.contents import read_upload
from tftkit.grading.intake.moodle_times import read_date, read_duration
from tftkit.grading.intake.people import opened_uploads

WORK = "04_lambda.ipynb"
ANA, BEN = (101, "Ana Sá", "", ""), (102, "Ben Ko", "", "")
FROM_ANA = f"Ana Sá_101_assignsubmission_file/{WORK}"
WRITTEN, TIME = "Monday, 1 June 2026, 2:05 PM", datetime(2026, 6, 1, 14, 5).astimezone()
EXTENSION = "Extension granted until: Friday, 29 May 2026, 11:59 PM"


def worksheet(*rows, language="en"):
    """Each row is (person, status, time of the submission)."""
    sheet = moodle(*(person for person, _, _ in rows), language=language)
    for _, status, modified in rows:
        sheet = sheet.replace("Submitted", f'"{status}"'.replace("Submitted", "\0"), 1)
        sheet = sheet.replace('"Monday, 1 June"', f'"{modified}"', 1)
    return sheet.replace("\0", "Submitted")


@pytest.fixture
def intake(tmp_path):
    """Takes the files of a bulk download, with their texts, and returns the uploads by student."""

    def call(files, class_list=None):
        with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
            for name in files:
                archive.writestr(name, files[name] if isinstance(files, dict) else name)
        (tmp_path / "list.csv").write_text(class_list or "", "utf-8")
        listed = class_list and tmp_path / "list.csv"
        with opened_uploads(tmp_path / "download.zip", tmp_path / "out", None, listed) as uploads:
            call.contents = {upload.student: read_upload(upload) for upload in uploads}
            return {upload.student: upload for upload in uploads}

    return call


def timing(upload):
    return upload.late, upload.submitted, upload.late_by


@pytest.mark.parametrize(
    ("status", "late", "late_by"),
    [
        ("Submitted for grading", False, None),
        ("Submitted for grading - Graded", False, None),
        ("Submitted for grading - 2 days 3 hours late", True, timedelta(days=2, hours=3)),
        ("Draft (not submitted) - 1 min 5 secs late - Graded", True, timedelta(seconds=65)),
        ("Submitted for grading - 2 hours early", False, None),
        ("No submission - Assignment is overdue by: 3 days", False, None),
        (f"Submitted for grading - {EXTENSION}", False, timedelta(0)),
        (f"Submitted for grading - 2 days 14 hours late - {EXTENSION}", True, timedelta(days=2, hours=14)),
    ],
)
def test_moodles_status_gives_the_lateness(status, late, late_by, intake):
    uploads = intake([FROM_ANA], worksheet((ANA, status, WRITTEN)))
    assert timing(uploads["Ana Sá_101"]) == (late, None if EXTENSION in status else TIME, late_by)


@pytest.mark.parametrize(
    ("language", "status", "modified", "expected"),
    [
        ("de", "Abgegeben - 2 Tage 3 Stunden später", "Montag, 1. Juni 2026, 14:05", (True, TIME, timedelta(hours=51))),
        ("de", "Keine Abgabe - Abgabe ist überfällig seit: 2 Tage", "-", (False, None, None)),
        ("ru", "Отправлено - Срок закончился 2 xx 3 час. назад", "понедельник, 1 июня 2026, 14:05", (True, TIME, None)),
        ("ru", "Xx - 2 xx", "Xx, 1 Xx 2026, 14:05", (True, None, None)),
    ],
)
def test_other_languages_are_read_by_shape_and_no_number_is_guessed(language, status, modified, expected, intake):
    uploads = intake([FROM_ANA], worksheet((ANA, status, modified), language=language))
    assert timing(uploads["Ana Sá_101"]) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Monday, 1 June 2026, 12:05 AM", (6, 1, 0, 5)),
        ("Monday, June 1, 2026, 12:05 PM", (6, 1, 12, 5)),
        ("lunes, 1 de junio de 2026, 14:05", (6, 1, 14, 5)),
        ("martes, 3 de marzo de 2026, 2:05 p. m.", (3, 3, 14, 5)),
        ("lundi 1 juin 2026, 09:05", (6, 1, 9, 5)),
        ("2026年 06月 1日(月曜日) 14:05", (6, 1, 14, 5)),
        ("2026年11月2日 星期一 14:05", (11, 2, 14, 5)),
        ("poniedziałek, 2 listopada 2026, 14:05", (11, 2, 14, 5)),
        ("petak, 2. listopada 2026., 14:05", (10, 2, 14, 5)),
        ("Tuesday, 1 June 2026, 2:05 PM", None),
        ("Monday, 31 June 2026, 2:05 PM", None),
        ("01/06/2026 14:05", None),
    ],
)
def test_a_date_is_read_only_where_it_is_certain(text, expected):
    assert read_date(text)[0] == (expected and datetime(2026, *expected).astimezone())


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("1 year 2 days late", 367 * 24),
        ("1 jour 2 heures en retard", 26),
        ("'3 horas 30 minutos' atrasado", 3.5),
        ("2 天 3 小时之后", 51),
        ("Срок закончился 2 дн. 3 час. назад", 51),
        ("2 days 3 mins late", None),
        ("2 fortnights late", None),
        ("1 година", None),  # an hour in Ukrainian, and a year in Bulgarian
    ],
)
def test_a_length_of_time_is_read_only_where_it_is_certain(text, hours):
    assert read_duration(text) == (hours and timedelta(hours=hours))


@pytest.mark.parametrize(("cell", "late"), [("Xx - 2 Tage später", True), ("Labor - 2 Montag", False)])
def test_a_column_with_an_unknown_title_is_the_status_only_if_it_tells_a_time(cell, late, intake):
    sheet = worksheet((ANA, cell, "Montag, 1. Juni 2026, 14:05"), language="de").replace("Status", "Xx")
    assert intake([FROM_ANA], sheet)["Ana Sá_101"].late == late


def test_another_assignments_worksheet_makes_nobody_late(intake):
    (upload,) = intake([FROM_ANA], worksheet(((201, *ANA[1:]), "Submitted - 2 days late", WRITTEN))).values()
    assert timing(upload) == (False, None, None) and "different assignments" in upload.notes[0]


@pytest.mark.parametrize(
    ("bens", "expected"),
    [("2 days late", (True, TIME, timedelta(days=2))), (EXTENSION, (False, None, timedelta(0)))],
)
def test_a_moodle_group_shares_its_lateness_and_its_extension(bens, expected, intake):
    ana, ben = (*ANA[:3], "Group A"), (*BEN[:3], "Group A")
    sheet = worksheet((ana, "Submitted - 2 days late", WRITTEN), (ben, f"Submitted - {bens}", WRITTEN))
    uploads = intake([f"Group A_7_assignsubmission_file/{WORK}"], sheet)
    assert [timing(upload) for upload in uploads.values()] == [expected, expected]


@pytest.mark.parametrize(
    ("starts", "late"),
    [
        (["sáana_LATE_101_9001"], True),
        (["LATE_anon_x7Kq2_9001"], True),
        (["sáana_101_9001_LATE_1_2"], False),
        (["late_101_9001"], False),
        (["sáana_101_9001", "sáana_LATE_101_9002"], True),
    ],
)
def test_canvas_tells_that_work_is_late_but_not_when_it_came(starts, late, intake):
    (upload,) = intake([f"{start}_{WORK}" for start in starts]).values()
    assert timing(upload) == (late, None, None)


def test_a_canvas_group_shares_its_lateness(intake):
    uploads = intake([f"koben_LATE_102_9001_{WORK}"], "id,name,group\ns1,Ana Sá,A\ns2,Ben Ko,A\ns3,Cy Lee,B\n")
    assert {student: upload.late for student, upload in uploads.items()} == {"s1": True, "s2": True, "s3": False}


@pytest.mark.parametrize("place", ["ana", "ana/tft"])
@pytest.mark.parametrize(
    "text",
    [
        "2026-06-01 14:05:00.000000 UTC",
        "2026-06-01 14:05",
        "2026-06-01 16:05:00 Europe/Paris",
        "2026-06-01 09:05 -0500",
    ],
)
def test_nbgraders_timestamp_gives_the_time(place, text, intake):
    uploads = intake({f"{place}/{WORK}": "", f"{place}/timestamp.txt": text + "\n"})
    assert timing(uploads["ana"]) == (False, datetime(2026, 6, 1, 14, 5, tzinfo=UTC), None)
    assert intake.contents["ana"].unused == []


@pytest.mark.parametrize("text", ["yesterday", "2026-06-01 14:05:00 Nowhere", ""])
def test_an_unreadable_timestamp_is_noted(text, intake):
    upload = intake({f"ana/{WORK}": "", "ana/timestamp.txt": text})["ana"]
    assert upload.submitted is None and "timestamp.txt" in upload.notes[0]


def test_a_timestamp_that_a_student_uploaded_is_ignored(intake):
    uploads = intake({FROM_ANA: "", FROM_ANA.replace(WORK, "timestamp.txt"): "2026-06-01 14:05:00 UTC"})
    assert uploads["Ana Sá_101"].submitted is None


@pytest.mark.parametrize("sortable", ["ใจดี, สมศักดิ์", "शर्मा, प्रिया", unicodedata.normalize("NFD", "Ọ̀ṣun, Adébáyọ̀")])
@pytest.mark.parametrize("gradebook", [True, False])
def test_a_canvas_name_with_combining_marks_finds_its_student(sortable, gradebook, intake):
    surname, name = sortable.split(", ")
    listed = canvas((101, sortable)) if gradebook else f"id,name\ns1,{name} {surname}\n"
    (upload,) = intake([f"{(surname + name).lower()}_LATE_101_9001_{WORK}"], listed).values()
    assert upload.person.listed and upload.late and upload.attachments["04"] == 9001 and not upload.notes


def test_names_that_differ_only_in_their_vowel_signs_are_two_people(intake):
    files = [f"शर्मामीना_101_9001_{WORK}", f"शर्मामोना_102_9002_{WORK}"]
    uploads = intake(files, "id,name\ns1,मोना शर्मा\ns2,मीना शर्मा\n")
    assert {student: upload.person.canvas for student, upload in uploads.items()} == {"s1": "102", "s2": "101"}
