"""A simulated term for each LMS: two deadlines, a pair, a late resubmission and a dropped question."""

import zipfile

import pytest

from tests.support import ROOT, cell_named, read

from .small_kit import PART_2, drop_question, editing, give_mark, make_kit
from .submissions import FILE, STEM, WRONG, answered, table, zipped

pytestmark = pytest.mark.slow

CLASS_LIST = "id,name,group\ns1,Ana Sá,\ns2,Ben Ko,Pair\ns3,Cy Lee,Pair\ns4,Di Wu,\n"
NAMES = ["Ana Sá", "Ben Ko", "Cy Lee", "Di Wu"]


def moodle_upload(part, name, attempt):
    folder = "Pair_12" if name == "Ben Ko" else f"{name}_{100 * part + NAMES.index(name)}"
    return f"{folder}_assignsubmission_file/submission{'-2' * attempt}.zip"


def moodle_sheet(part):
    header = "Identifier,Full name,Status,Group,Grade,Maximum Grade,Grade can be changed,Last modified (grade)"
    groups = ["Default group", "Pair", "Pair", "Default group"]
    rows = [f"Participant {100 * part + n},{name},Submitted,{groups[n]},,100.00,Yes,-" for n, name in enumerate(NAMES)]
    return "\n".join([header, *rows]) + "\n"


def canvas_upload(part, name, attempt):
    user = "".join(reversed(name.lower().replace("á", "a").split())) + "_LATE" * attempt
    return f"{user}_{NAMES.index(name) + 11}_{9000 + 100 * part + 10 * attempt + NAMES.index(name)}_submission.zip"


def canvas_sheet(part):
    rows = [f'"{", ".join(reversed(name.split()))}",{n + 11},s{n + 1},A,' for n, name in enumerate(NAMES)]
    return (
        "\n".join([f"Student,ID,SIS User ID,Section,Part {part} (7{part})", "    Points Possible,,,,100.00", *rows])
        + "\n"
    )


def part_2(written):
    notebook, master = (read(ROOT / folder / f"{PART_2}.ipynb") for folder in ("notebooks", "solutions"))
    cell_named(notebook, "current_with_rs").source = cell_named(master, "current_with_rs").source
    cell_named(notebook, "bias").source = written
    return {f"{PART_2}.ipynb": notebook}


@pytest.mark.parametrize(
    ("upload", "sheet", "column"),
    [(moodle_upload, moodle_sheet, "Grade"), (canvas_upload, canvas_sheet, "Part {0} (7{0})")],
    ids=["moodle", "canvas"],
)
def test_a_term(upload, sheet, column, tftkit, tmp_path, monkeypatch):
    monkeypatch.chdir(kit := make_kit(tmp_path, [FILE, f"{PART_2}.ipynb"]))
    (kit / "class.csv").write_text(CLASS_LIST, "utf-8")

    def grade(part, work):
        download = {upload(part, name, attempt): zipped(files) for (name, attempt), files in work.items()}
        (kit / "download.zip").write_bytes(zipped(download))
        tftkit("grade", "download.zip", "--out", "out", "--part", part, "--class-list", "class.csv", "--timeout", 120)

    def returned(part):
        (kit / "sheet.csv").write_text(sheet(part), "utf-8")
        warnings = tftkit("return", "out", "--worksheet", "sheet.csv", "--out", f"back{part}", "--part", part).err
        assert "Di Wu" in warnings or "Wu, Di" in warnings
        assert len(zipfile.ZipFile(kit / f"back{part}" / "feedback.zip").namelist()) >= 2
        marks = [row[column.format(part)] for row in table(kit / f"back{part}" / "worksheet.csv")[-4:]]
        return [float(mark) if mark else None for mark in marks]

    pair = answered(written="The knee.")
    cell_named(pair, "gain").source = "The longest."
    first = {("Ana Sá", 0): {FILE: answered(WRONG, "Noise.")}, ("Ben Ko", 0): {FILE: pair}}
    grade(1, first)
    for student, name, points in (("s1", "window", 1), ("s2", "window", 2), ("s2", "gain", 1)):
        give_mark(kit / "out", student, STEM, name, points)
    grade(1, first | {("Ana Sá", 1): {FILE: answered(written="Noise.")}})
    with editing(kit) as master:
        drop_question(master, "gain")
    grade(2, {("Ana Sá", 0): part_2("A bias."), ("Ben Ko", 0): part_2("Not noise.")})
    for student, points in (("s1", 3), ("s2", 1)):
        give_mark(kit / "out", student, PART_2, "bias", points)

    tftkit("report", "out")
    rows = table(kit / "out" / "grades.csv")
    assert [(r["student"], r["part_1"], r["part_2"], r["to_mark"]) for r in rows] == [
        ("s1", "11", "11", "0"), ("s2", "12", "9", "0"), ("s3", "12", "9", "0"), ("s4", "0", "0", "0"),
    ]  # fmt: skip
    assert returned(1) == pytest.approx([100 * 11 / 12, 100, 100, None], abs=0.01)
    assert returned(2) == pytest.approx([100 * 11 / 30, 30, 30, None], abs=0.01)
