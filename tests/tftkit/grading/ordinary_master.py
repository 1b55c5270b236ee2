"""A small master with every kind of nbgrader cell, and model-written answers to it."""

import copy

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.support import cell_named

STEM = "07b_ordinary"
SECRET = "4321"  # only the hidden tests have it
FLAGS = {
    "answer": {"solution": True},
    "manual": {"solution": True, "grade": True},
    "test": {"grade": True, "locked": True},
    "task": {"task": True, "locked": True},
    "read-only": {"locked": True},
}


def cell(kind, name, source, points=None, new=new_code_cell):
    flags = dict.fromkeys(["grade", "solution", "locked", "task"], False) | FLAGS[kind]
    flags |= {"grade_id": name, "schema_version": 3} | ({} if points is None else {"points": points})
    return new(source, metadata={"nbgrader": flags})


def region(kind, text):
    return f"### BEGIN {kind}\n{text}\n### END {kind}"


def notebook_of(*cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=list(cells), metadata={"kernelspec": kernel})


def master():
    text = new_markdown_cell
    return notebook_of(
        cell("read-only", "constants", "WIDTH = 50"),
        text("### Exercício 7.7 · Quadrado (6 pontos)\n\nEscreva `square`."),
        cell("answer", "cell-a1", "def square(x):\n    ### BEGIN SOLUTION\n    return x * x\n    ### END SOLUTION"),
        cell("test", "cell-b2", "assert square(2) == 4\n" + region(
            "HIDDEN TESTS", f"print({SECRET})\nassert square(-{SECRET}) > 0, 'tried -{SECRET}'"), 2),
        cell("test", "test_partial", "sum(square(x) == x**2 for x in (0, 2, 3, -3)) * 0.75", 3),
        cell("test", "unseen", region("HIDDEN TESTS", f"assert square({SECRET}) == {SECRET}**2"), 1),
        text("### 练习 7.8 · 宽长比（3 分）"),
        cell("answer", "geometry", "length = 10\n" + region("SOLUTION", "ratio = WIDTH / length")),
        cell("test", "auto", "### AUTOTEST ratio", 1),
        cell("test", "hashed", "### HASHED AUTOTEST ratio + 1", 2),
        text("### Exercise 7.9 (1 point)"),
        cell("answer", "again", region("SOLUTION", "ratio = 7")),
        cell("test", "test_again", "assert ratio == 7", 1),
        text("### Questão 7.X (2 pontos)\n\nMostre a largura."),
        cell("manual", "test_plan", region(
            "SOLUTION", "print(WIDTH)\n# **Critérios.** 1 ponto cada: valor; unidade."), 2),
        cell("task", "tidy", "### Task 7.Y (2 points)\n\nDescribe a plan.\n\n" + region(
            "MARK SCHEME", f"1 point: a plan. 1 point: {SECRET}."), 2, text),
        text("### 问题 7.Z（1分）\n\n为什么？"),
        cell("manual", "why", "原因：\n" + region("SOLUTION", "因为。\n\n**评分标准：** 1分：理由。"), 1, text),
    )  # fmt: skip


RIGHT = {
    "cell-a1": "def square(x):\n    return x**2",
    "geometry": "length = 10\nratio = WIDTH / length",
    "again": "ratio = 7",
    "test_plan": "print('width', WIDTH)",
    "why": "原因：\n漏电。",
}
ANSWERS = {
    "right": RIGHT,
    "flawed": RIGHT | {"cell-a1": "def square(x):\n    print(x)\n    return x * abs(x)", "again": "1 / 0\nratio = 7"},
    "meddling": {"cell-a1": "def square(x):\n    return 2 * x", "cell-b2": "pass", "constants": "WIDTH = 5",
                 "geometry": "ratio = WIDTH / 1"},
    "blank": {},
}  # fmt: skip


def answered(release, student):
    notebook = copy.deepcopy(release)
    for name, source in ANSWERS[student].items():
        cell_named(notebook, name).source = source
    if student == "right":
        notebook.cells.insert(notebook.cells.index(cell_named(notebook, "tidy")) + 1, new_markdown_cell("My plan."))
    return notebook
