"""The headings of exercises and questions. They are told by their form, so they can be in any language."""

import re
from dataclasses import dataclass

HEADING_LINE = re.compile(r"^(#{1,6}) +(\S.*?)\s*$", re.MULTILINE)
FENCED_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
REGION_MARK = re.compile(r"(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME)")  # nbgrader's own
ENGLISH_TITLE = re.compile(r"(?:Exercise|Question) [^\s(（]+")
NUMBER = re.compile(r"\d+\.(?:\d+|[^\W\d])")  # 3.1 or 3.A
NUMBERED_TITLE = re.compile(rf"(?:[^\d\s]+ ?){{0,2}}?{NUMBER.pattern}[^\s(（:：·]*")
POINTS = re.compile(r"[(（] *(\d+(?:[.,]\d+)?) *([^\d\s()（）.,][^\d()（）]*?) *[)）]")
UNIT = re.compile(r"[pnµμumkM]?(?:[VAKFΩsmh%]|Hz|°C)|min\w*\.?|分钟|分鐘|hours?")  # as in "(5 V)" or "(10 min)"


@dataclass(frozen=True)
class Heading:
    """``title`` is the start of it, such as "Question 3.A". ``end`` is where its line ends in the cell's text."""

    title: str
    points: float | None
    is_numbered: bool
    end: int


def _heading(line: re.Match[str]) -> Heading:
    level, text = len(line[1]), line[2]
    brackets = [found for found in POINTS.finditer(text) if not UNIT.fullmatch(found[2])]
    numbered = (ENGLISH_TITLE.match(text) or NUMBERED_TITLE.match(text)) if level >= 3 else None
    points = float(brackets[-1][1].replace(",", ".")) if brackets and level >= 3 else None
    if numbered:
        return Heading(numbered[0], points, True, line.end())
    if brackets:
        text = text[: brackets[-1].start()]
    return Heading(text.partition("·")[0].strip(), points, False, line.end())


def headings_in(markdown: str) -> list[Heading]:
    without_code = FENCED_CODE.sub(lambda code: " " * len(code[0]), markdown)
    return [_heading(line) for line in HEADING_LINE.finditer(without_code) if not REGION_MARK.match(line[2])]


def has_question(markdown: str) -> bool:
    """Whether the text has the heading of a written question, whose number ends in a letter."""
    titles = [heading.title for heading in headings_in(markdown) if heading.is_numbered]
    return any(title.startswith("Question") or re.search(r"\d\.[^\W\d]", title) for title in titles)


def own_heading(markdown: str) -> Heading | None:
    """The heading of the exercise that follows this text: the last with a number or points, or else the last."""
    headings = headings_in(markdown)
    likely = [heading for heading in headings if heading.is_numbered or heading.points is not None]
    return (likely or headings)[-1] if headings else None
