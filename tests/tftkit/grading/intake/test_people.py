"""Class lists, groups, and one person's uploads across assignments."""

import shutil

import pytest

from helpers import KitError
from tests.tftkit.grading.sheets import canvas, moodle
from tftkit.authoring.roster import read_roster
from tftkit.grading.intake.class_list import read_class_list
from tftkit.grading.intake.contents import read_upload
from tftkit.grading.intake.people import opened_uploads, remember
from tftkit.grading.intake.people_file import known_people

ANA, BEN = (101, "Ana Sá", "ana@x.example", ""), (102, "Ben Ko", "ben@x.example", "")
PAIR = "id,name,group\ns1,Ana Sá,Group A\ns2,Ben Ko,Group A\ns3,Cy Lee,\n"
STEMS = ["04_lambda", "08_contact_resistance"]


def folder(name, notebook=STEMS[0]):
    return f"{name}_assignsubmission_file/{notebook}.ipynb"


@pytest.fixture
def run(tmp_path):
    """Returns, by id, the names of the uploads that a person has, or whose they share."""

    def call(*names, class_list=None, roster=None, encoding="utf-8"):
        shutil.rmtree(tmp_path / "pile", ignore_errors=True)
        for name in names:
            (tmp_path / "pile" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "pile" / name).write_text(name)
        for name, text in (("list.csv", class_list), ("roster.csv", roster)):
            (tmp_path / name).write_bytes((text or "").encode(encoding))
        given = roster and read_roster(tmp_path / "roster.csv"), class_list and tmp_path / "list.csv"
        with opened_uploads(tmp_path / "pile", tmp_path / "out", *given) as uploads:
            remember(tmp_path / "out", uploads, STEMS)
            call.notes = {upload.student: upload.notes for upload in uploads if upload.notes}
            return {u.student: u.shared_with or [text.decode() for _, text in read_upload(u).files] for u in uploads}

    return call


@pytest.mark.parametrize("option", ["roster", "class_list"])
@pytest.mark.parametrize("name", [folder("Ana Sá_101"), "sáana_101_9001_04_lambda.ipynb"])
def test_an_lms_number_is_no_student_id(option, name, run):
    assert run(name, **{option: "id,name\n101,Ben Ko\n102,Ana Sá\n"}) == {"101": [], "102": [name]}


@pytest.mark.parametrize("name", [folder("Cy Lee_101"), "leecy_101_9001_04_lambda.ipynb"])
def test_a_stranger_is_graded_under_their_own_name_with_a_note(name, run):
    stranger = name[: name.index("_101") + 4]
    assert run(name, roster="id,name,lab\n101,Ben Ko,e\n") == {"101": [], stranger: [name]}
    assert "matches nobody" in run.notes[stranger][0]


@pytest.mark.parametrize("second_list", [None, moodle((102, *ANA[1:]), (101, *BEN[1:]), language="de")])
@pytest.mark.parametrize("first_list", [None, moodle(ANA, BEN)])
def test_part_2_joins_part_1_although_the_numbers_change(first_list, second_list, run):
    run(folder("Ana Sá_101"), folder("Ben Ko_102"), class_list=first_list)
    later = folder("Ana Sá_102", STEMS[1]), folder("Ben Ko_101", STEMS[1])
    assert run(*later, class_list=second_list) == {"Ana Sá_101": [later[0]], "Ben Ko_102": [later[1]]}


def test_two_downloads_unpacked_together_are_joined(run):
    both = [folder("Ana Sá_101"), folder("Ana Sá_201", STEMS[1])]
    assert run(*both) == {"Ana Sá_101": both}


@pytest.mark.parametrize(
    ("earlier", "name", "class_list"),
    [
        ("Ana Sá_101", folder("Ana Sá_201"), "id,name\ns1,Ana Sá\n"),
        ("Ana Sá_101", folder("Ana Sá_201"), moodle((201, *ANA[1:]))),
        ("sáana_101", "sáana_101_9_04_lambda.ipynb", canvas((101, "Sá, Ana"))),
        ("ana", "ana/04_lambda.ipynb", "id,name\nana,Ana Sá\n"),
    ],
)
def test_ids_of_a_folder_graded_without_a_list_are_kept(earlier, name, class_list, run, tmp_path):
    (tmp_path / "out" / "records" / earlier).mkdir(parents=True)
    assert run(name, class_list=class_list) == {earlier: [name]}


def test_namesakes_are_told_apart_by_their_worksheets_or_refused(run):
    twins = [(101, "Ana Sá", "a@x.example", ""), (102, "Ana Sá", "b@x.example", "")]
    assert list(run(folder("Ana Sá_101"), folder("Ana Sá_102"))) == ["Ana Sá_101", "Ana Sá_102"]
    later, sheet = folder("Ana Sá_201"), moodle((202, *twins[0][1:]), (201, *twins[1][1:]))
    with pytest.raises(KitError, match=r"'Ana Sá_101' or 'Ana Sá_102'.*--class-list"):
        run(later)
    with pytest.raises(KitError, match=r"'Ana Sá_101' or 'Ana Sá_102'.*column 'id'"):
        run(later, class_list=sheet)
    run(folder("Ana Sá_101"), class_list=moodle(*twins))
    assert run(later, class_list=sheet) == {"Ana Sá_101": [], "Ana Sá_102": [later]}


def test_an_id_column_settles_namesakes(run):
    roster, name = "id,name\ns1,Ana Sá\ns2,Ana Sá\n", folder("Ana Sá_101")
    with pytest.raises(KitError, match="'s1' or 's2'"):
        run(name, roster=roster)
    sheet = "Identifier,Full name,Status,Grade,id\nParticipant 101,Ana Sá,,,s2\nParticipant 102,Ana Sá,,,s1"
    assert run(name, roster=roster, class_list=sheet) == {"s1": [], "s2": [name]}


def test_one_listed_person_never_gets_two_namesakes_work(run):
    with pytest.raises(KitError, match="Ana Sá_101 or Ana Sá_105"):
        run(folder("Ana Sá_101"), folder("Ana Sá_105"), class_list="id,name\ns1,Ana Sá\n")


def test_anonymous_uploads_go_by_the_worksheets_numbers(run):
    name = folder("Participant_102")
    assert run(name, class_list=moodle(ANA, BEN)) == {"Ana Sá_101": [], "Ben Ko_102": [name]}


@pytest.mark.parametrize(
    "name",
    [folder("Group A_12"), folder("Group A"), "groupa_102_9001_04_lambda.ipynb", "Group A/04_lambda.ipynb", "s1.ipynb"],
)
def test_a_groups_upload_counts_for_each_member(name, run):
    assert run(name, class_list=PAIR) == run(name) == {"s1": [name], "s2": "s1", "s3": []}


def test_a_groups_number_is_no_participants(run):
    sheet, name = (
        moodle((*ANA[:3], "Красные"), (*BEN[:3], "Красные"), (12, "Cy", "", ""), language="ru"),
        folder("Красные_12"),
    )
    assert run(name, class_list=sheet) == {"Ana Sá_101": [name], "Ben Ko_102": "Ana Sá_101", "Cy_12": []}


def test_a_member_keeps_their_own_work(run):
    names = folder("Group A_12"), "s1/04_lambda.ipynb"
    assert run(*names, class_list=PAIR) == {"s1": [names[1]], "s2": [names[0]], "s3": []}


def test_work_from_an_earlier_batch_is_not_replaced_by_a_partners(run, tmp_path):
    (tmp_path / "out/submitted/s1/tft").mkdir(parents=True)
    (tmp_path / "out/submitted/s1/tft/04_lambda.ipynb").touch()
    assert run("s2/04_lambda.ipynb", class_list=PAIR)["s1"] == []
    assert run(f"s2/{STEMS[1]}.ipynb")["s1"] == "s2"


def test_a_member_between_two_different_uploads_gets_a_note(run):
    assert run("s1.ipynb", "s2.ipynb", class_list=PAIR.replace("Lee,", "Lee,Group A"))["s3"] == []
    assert "s1 and s2" in run.notes["s3"][0]


def test_a_group_that_was_marked_under_its_name_keeps_that_row(run):
    name = folder("Group A_12")
    run(name)
    assert run(name, class_list=PAIR) == {"Group A_12": [name], "s1": "Group A_12", "s2": "Group A_12", "s3": []}


def test_canvas_attachments_are_kept_for_each_part(run, tmp_path):
    run("groupa_101_9001_04_lambda.ipynb", class_list=PAIR)
    run(f"groupa_101_9500_{STEMS[1]}.ipynb")
    kept = {person.id: person.attachments for person in known_people(tmp_path / "out")}
    assert kept["s1"] == kept["s2"] == {STEMS[0]: 9001, STEMS[1]: 9500}


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        ("Vorname;Nachname;Matrikelnummer\nAna;Sá;s1\n", "Ana Sá", "cp1252"),
        ("Номер\tСтудент\ns1\tАнна Петрова\n", "Анна Петрова", "cp1251"),
        ("学籍番号,氏名\ns1,山田 太郎\n", "山田 太郎", "cp932"),
        ("Class of 2026\n\nid|name\ns1|Łucja Żak\n", "Łucja Żak", "cp1250"),
        ('s1,"Sá, Ana"\n', "Ana Sá", "utf-16"),
    ],
)
def test_plain_lists(text, name, encoding, run):
    assert run(folder(f"{name}_7"), class_list=text, encoding=encoding) == {"s1": [folder(f"{name}_7")]}


@pytest.mark.parametrize(("text", "cause"), [("id,name\n", "no students"), ("name\nAna Sá\nAna Sá\n", "twice")])
def test_bad_lists(text, cause, tmp_path):
    (tmp_path / "list.csv").write_text(text, "utf-8")
    with pytest.raises(KitError, match=cause):
        read_class_list(tmp_path / "list.csv")


@pytest.mark.parametrize(("text", "cause"), [("{", "damaged"), ('{"format": 2}', "newer kit")])
def test_an_unreadable_people_file_is_refused(text, cause, tmp_path):
    (tmp_path / "people.json").write_text(text)
    with pytest.raises(KitError, match=cause):
        known_people(tmp_path)


def test_a_code_page_that_no_name_confirms_is_a_warning(tmp_path):
    (tmp_path / "list.csv").write_text("id,name\ns1,Анна Петрова\n", "cp1251")
    assert "UTF-8" in read_class_list(tmp_path / "list.csv").sheet.warning
    assert not read_class_list(tmp_path / "list.csv", ["Анна Петрова"]).sheet.warning


@pytest.mark.parametrize(
    "text",
    [
        "LastName,FirstName,ID,SIS User ID,Section,Lab (7)\nSá,Ana,101,555,A,\n",
        "Estudante;Nº;Secção;Lab (7)\nPontos possíveis;;;20,00\nSá, Ana;101;A;\n",
        'Section,SIS User ID,Student,ID,Lab (7)\nA,555,"Sá, Ana",101,\n',
    ],
)
def test_shapes_of_canvas_exports(text, tmp_path):
    (tmp_path / "list.csv").write_text(text, "utf-8")
    (person,) = read_class_list(tmp_path / "list.csv").people.values()
    assert (person.names, person.canvas) == (["Ana Sá"], "101")
