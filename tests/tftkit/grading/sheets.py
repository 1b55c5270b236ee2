"""Model-written sheets in the shape of Moodle's and Canvas's."""

ENGLISH = (
    "Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments"
)
GERMAN = (
    "ID;Vollständiger Name;E-Mail-Adresse;Status;Gruppe;Bewertung;Bestwertung;Bewertung kann geändert werden;"
    "Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung);Feedback als Kommentar"
)
RUSSIAN = "Идентификатор\tПолное имя\tПочта\tСтатус\tКоманда\tОценка\tМаксимум\tМожно изменить\tОтвет\tИзменено\tОтзыв"
STYLES = {
    "en": (ENGLISH, ",", "Participant ", "100.00", "Yes"),
    "de": (GERMAN, ";", "Teilnehmer/in", "20,00", "Ja"),
    "ru": (RUSSIAN, "\t", "Участник ", "10,00", "Да"),
}


def moodle(*people, language="en"):
    """Each person is (number, name, address, group)."""
    header, delimiter, word, maximum, yes = STYLES[language]
    rows = [
        [
            f'"{word}{number}"',
            name,
            address,
            "Submitted",
            group,
            "",
            maximum,
            yes,
            '"Monday, 1 June"',
            "-",
            '"a\n""b"""',
        ]
        for number, name, address, group in people
    ]
    return "\r\n".join([header, *map(delimiter.join, rows), ""])


def canvas(*people, assignments=("TFT lab (77)",)):
    """Each person is (number, sortable name)."""
    blanks = "," * len(assignments)
    return "\n".join(
        [
            f"Student,ID,SIS User ID,SIS Login ID,Section,{','.join(assignments)},Current Score",
            f",,,,{',Manual Posting' * len(assignments)},",
            f"    Points Possible,,,,{',50.00' * len(assignments)},(read only)",
            *(f'"{name}",{number},s{number},u{number},Lab{blanks},' for number, name in people),
            "",
        ]
    )
