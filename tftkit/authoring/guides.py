"""A marking guide as items to tick, in English or in any other language."""

import re
from dataclasses import dataclass
from itertools import product

GUIDE = re.compile(r"\*\*Marking guide[.:]?\*\*")
CLAUSE = re.compile(r"(\d+(?:\.\d+)?) (?:points?|marks?)( each:|:| for each\b)")
SEMICOLON = re.compile(r"(?<!\\)[;；](?![^(（]*[)）])")  # neither LaTeX's space, nor one in brackets
LIST_ITEM = re.compile(r"^(?:\d+[.)] +|\d+[、．] *|[-*] +)(.+(?:\n +\S.*)*)", re.MULTILINE)
MARK_SCHEME = re.compile(r"^.*BEGIN MARK SCHEME.*\n((?s:.*?))^.*END MARK SCHEME.*$", re.MULTILINE)
SOLUTION_MARK = re.compile(r"^.*(?:BEGIN|END) SOLUTION.*\n?", re.MULTILINE)
LABEL = re.compile(r"^(?:\*\*[^*\n]+\*\*[.:：。]?|#+ .*)", re.MULTILINE)
# In any language, a clause starts a sentence with a number and the word for points, as in "1 ponto cada:" or "各1分：".
ANY_CLAUSE = re.compile(
    r"(?:^|(?<=[.;!?)] )|(?<=[。；）]))[ \t]*(?:[-*] +)?(?P<before>(?:[^\W\d]+ ?){0,2}?)(?P<worth>\d+(?:[.,]\d+)?)\s?"
    r"(?P<unit>[^\W\d]+)(?:(?P<after>[^\d:：.。\n]{0,20})(?P<colon>[:：]))?",
    re.MULTILINE,
)
MOST_ITEMS = 9  # each has a digit as its key on the marking screen
Clause = tuple[float, str, str]  # its worth, its form as in English, and its text


@dataclass(frozen=True)
class Point:
    worth: float
    text: str


def split_guide(text: str) -> tuple[str, str]:
    """A model answer and its guide. The guide follows the last bold label or heading that a clause follows."""
    if label := GUIDE.search(text):
        return text[: label.start()], text[label.end() :]
    for label in reversed(list(LABEL.finditer(text))):
        rest = text[label.end() :]
        if ANY_CLAUSE.match(rest.lstrip()):
            return text[: label.start()], rest
    return text, ""


def split_code_guide(code: str) -> tuple[str, str]:
    """The same for code, whose guide is a run of comments that starts with a bold label."""
    for comments in re.finditer(r"^[ \t]*# *\*\*.*\n?(?:[ \t]*#(?!.*END SOLUTION).*\n?)*", code, re.MULTILINE):
        if guide := split_guide(re.sub(r"(?m)^[ \t]*# ?", "", comments[0]))[1]:
            return code.replace(comments[0], ""), guide
    return code, ""


def split_task(text: str) -> tuple[str, str]:
    """A task as students see it, and its mark scheme."""
    scheme = "\n".join(MARK_SCHEME.findall(text))
    notes, guide = split_guide(scheme)
    return MARK_SCHEME.sub("", text).strip(), scheme if notes.strip() else guide


def _tidy(text: str) -> str:
    return re.sub(r"\n\s*[-*]\s*$", "", text).strip().rstrip(".;,。；，")


def _items(clauses: list[Clause], question: str, most: float) -> list[Point]:
    points: list[Point] = []
    repeated: list[tuple[int, Point]] = []  # "for each …", which takes the points that are left, and its place
    for worth, form, text in clauses:
        if form == " for each":
            repeated.append((len(points), Point(worth, _tidy(text))))
        else:
            texts = SEMICOLON.split(text) if form == " each:" else [text]
            points += [Point(worth, _tidy(text)) for text in texts]
    if len(repeated) == 1 and repeated[0][1].worth:
        place, each = repeated[0]
        count = round((most - sum(point.worth for point in points)) / each.worth)
        texts = [_tidy(item) for item in LIST_ITEM.findall(question)]
        if not texts and not each.text.startswith("of "):
            texts = [f"{each.text} ({number} of {count})" for number in range(1, count + 1)]
        if not texts:
            return []
        points[place:place] = [Point(each.worth, text) for text in texts]
    elif repeated:
        return []
    return points if abs(sum(point.worth for point in points) - most) < 1e-9 and len(points) <= MOST_ITEMS else []


def _readings(guide: str) -> list[list[Clause]]:
    """For each clause in another language, what it may mean. The sum of the points then tells which is meant."""
    starts = list(ANY_CLAUSE.finditer(guide))
    if not starts:
        return []
    unit = starts[0]["unit"].casefold()
    stem = unit[0] if unit[0] >= "\u2e80" else unit[:2]  # a word of East Asia runs on into the next
    later = [start for start in starts[1:] if start["colon"] or not start["before"]]
    starts = [starts[0], *(start for start in later if start["unit"].casefold().startswith(stem))]
    readings = []
    for start, end in zip(starts, [*(start.start() for start in starts[1:]), len(guide)], strict=True):
        worth, text = float(start["worth"].replace(",", ".")), guide[start.end() : end]
        if not start["colon"]:
            readings.append([(worth, " for each", guide[start.start() : end])])
        elif start["before"] or start["after"].strip() or (len(stem) == 1 and start["unit"] != stem):
            readings.append([(worth, " each:", text), (worth, ":", text)])
        else:
            readings.append([(worth, ":", text)])
    return readings


def guide_points(guide: str, question: str, most: float) -> list[Point]:
    """The guide as items to tick. There are none unless they add up to the question's points."""
    _, *parts = CLAUSE.split(guide)
    english = list(zip(map(float, parts[::3]), parts[1::3], parts[2::3], strict=True))
    points = _items(english, question, most)
    if points or " for each" in parts[1::3]:
        return points
    for clauses in product(*_readings(guide)[: MOST_ITEMS + 1]):
        if points := _items(list(clauses), question, most):
            return points
    return []
