"""adjustments.csv as spreadsheets and people write it."""

from pathlib import Path

import pytest

from helpers.errors import KitError
from tftkit.grading.gradebook.adjustments import Adjustment, _parse, create_adjustments

STUDENTS = {"Zoë_11", "00123", "-x"}
HEADER = "student,points,reason\n"


def parsed(content):
    return _parse(Path("adjustments.csv"), content if isinstance(content, bytes) else content.encode(), STUDENTS)


@pytest.mark.parametrize(
    "content",
    [
        HEADER + 'Zoë_11,-1.5,"Late, twice"',
        HEADER + "\n,,\n zoë_11 , −1.5 , Late, twice\n\n",
        (HEADER + 'Zoë_11,"-1,5","Late,\ntwice"\r\n').encode("utf-8-sig"),
        "Student\tPoints\tReason\r\nZoë_11\t-1,5\tLate, twice\r\n".encode("utf-16"),
        "sep=;\nreason;student;points;name\nLate, twice;Zoë_11;–1,5;Zoë\n;;;\n".encode("cp1252"),
        "student,points,reason;;\rZoë_11;-1,5;Late, twice\r",
    ],
)
def test_every_way_of_saving_gives_the_same_row(content):
    assert parsed(content) == [Adjustment("Zoë_11", -1.5, "Late, twice", None)]


def test_ids_that_a_spreadsheet_changed_and_parts():
    rows = parsed("student,points,reason,part\n123,+2,Bonus,2\n'-x,1,,\n")
    assert rows == [Adjustment("00123", 2, "Bonus", 2), Adjustment("-x", 1, "", None)]
    assert parsed("") == parsed(HEADER) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER + "\nZoe_11,1,x", "line 3: there is no student 'Zoe_11'.*nearest is 'Zoë_11'"),
        (HEADER + ",1,x", "line 2: the row names no student"),
        *((HEADER + f"123,{bad},x", "line 2: the points must be") for bad in ("", "NaN", "inf", "1e999", "5%", "=1+1")),
        (HEADER + "123,1", "line 2: the column 'reason' is missing"),
        (HEADER + "123;1;x", "line 2: the column 'points' is missing"),
        (HEADER + "123,1,5,Half a point more", "line 2: there are more cells"),
        (HEADER + "123,1,Bonus,2", "line 2: there are more cells"),
        (HEADER + '123,1,"open\n123,2,x\n', "line 2: a quotation mark"),
        ("123,1,x", "line 1: the header needs one column 'student'"),
        ("student,reason\n123,x", "line 1: the header needs one column 'points'"),
        ("student,points,reason,part\n123,1,x,3", "line 2: the part must be"),
    ],
)
def test_a_bad_row_is_named(content, cause):
    with pytest.raises(KitError, match=f"adjustments.csv, {cause}"):
        parsed(content)


def test_the_file_is_created_once_and_never_rewritten(tmp_path):
    create_adjustments(tmp_path)
    assert (tmp_path / "adjustments.csv").read_text() == HEADER
    (tmp_path / "adjustments.csv").write_bytes(b"mine")
    create_adjustments(tmp_path)
    assert (tmp_path / "adjustments.csv").read_bytes() == b"mine"
