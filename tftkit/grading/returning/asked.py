"""What each exercise and question asked. It is read from the students' notebook, which holds no model answer."""

from dataclasses import dataclass, replace

from nbformat import NotebookNode

from tftkit.authoring.drawings import words_only
from tftkit.headings import POINTS, own_heading
from tftkit.notebook_files import is_task, nbgrader_id, role


@dataclass(frozen=True)
class Asked:
    heading: str = ""
    text: str = ""  # Markdown; empty for a further test of the same answer
    is_code: bool = True
    answer_cells: tuple[str, ...] = ()  # their nbgrader ids; a task has none
    is_further_test: bool = False


def _last_section(prose: list[str]) -> tuple[str, str]:
    """The heading without its points, and the text below it. If there is no heading, the text is the last cell."""
    text = "\n\n".join(prose)
    heading = own_heading(text)
    if not heading:
        return "", prose[-1] if prose else ""
    line = text[: heading.end].rstrip().splitlines()[-1].lstrip("# ")
    if heading.points is not None:
        *_, points = POINTS.finditer(line)
        line = line[: points.start()].rstrip() + line[points.end() :]
    return line, text[heading.end :].strip()


def asked_in(release: NotebookNode) -> dict[str, Asked]:
    """What was asked for each cell that carries points, by its nbgrader id."""
    found: dict[str, Asked] = {}
    prose: list[str] = []
    next_test, previous = Asked(), ""
    for cell in release.cells:
        name = nbgrader_id(cell)
        if role(cell) == "given":
            if cell.cell_type == "markdown":
                prose.append(words_only(cell.source))
            continue
        if is_task(cell):
            found[name] = Asked(*_last_section([*prose, words_only(cell.source)]), is_code=False)
        elif role(cell) == "test":
            found[name] = next_test
            next_test = replace(next_test, text="", is_further_test=True)
        elif role(cell) == previous == "answer" and not _last_section(prose)[0]:  # one answer in several cells
            text = "\n\n".join([next_test.text, *prose])
            next_test = replace(next_test, text=text, answer_cells=(*next_test.answer_cells, name))
        else:
            next_test = Asked(*_last_section(prose), is_code=cell.cell_type == "code", answer_cells=(name,))
            if role(cell) == "written":
                found[name] = next_test
        prose, previous = [], role(cell)
    return found
