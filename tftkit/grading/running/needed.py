"""Leave out of a notebook the given cells and figures that neither the marks nor the marker need."""

from nbformat import NotebookNode

from tftkit.notebook_files import cell_digest, role
from tftkit.work.code import bound_names, words
from tftkit.work.rebuild import is_own_code

# Figures that introduce an exercise, and that no question is about. Each is known by its `cell_digest`,
# so a cell that an instructor adds or changes is run in full.
ILLUSTRATIONS = {
    "d1968c25d5",  # 01: a resistor
    "d9efbe7d1b",  # 02: the transfer curves of notebook 1
    "e5969902d1",  # 02: two lines through the square root
    "fe53b4d5d6",  # 03: a line through every point
    "3dcc77e7d7",  # 04: the saturated part
    "6d5025b1db",  # 05: the current against the overdrive
    "c8441c711e",  # 06: three guesses for alpha
    "46443e60c1",  # 07: the sliders for the parameters
}
UNDRAWN = '\n__import__("matplotlib.pyplot").pyplot.close("all")'


def needed_part(notebook: NotebookNode) -> NotebookNode:
    """A notebook to run in place of this one. The two share their cells, so this one gets the outputs."""
    cells = []
    for cell in _without_the_end(notebook.cells):
        if not (_is_given(cell) and cell_digest(cell) in ILLUSTRATIONS):
            cells.append(cell)
        elif bound_names(cell.source):  # the student's code may use its variables
            cells.append(NotebookNode(cell, source=cell.source + UNDRAWN))
    return NotebookNode(notebook, cells=cells)


def _is_given(cell: NotebookNode) -> bool:
    return role(cell) == "given" and not is_own_code(cell)


def _without_the_end(cells: list[NotebookNode]) -> list[NotebookNode]:
    """No test follows the given cells at the end, and the marker is shown only those above a question."""
    used = words("\n".join(cell.source for cell in cells if is_own_code(cell)))
    kept = list(cells)
    while kept and _is_given(kept[-1]):
        if kept[-1].cell_type == "code" and bound_names(kept[-1].source) & used:
            break
        kept.pop()
    return kept
