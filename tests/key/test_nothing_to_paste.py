"""What students are given holds no answer key, and pasting from it is refused or noted."""

import ast
import inspect
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import helpers
import tftkit.views.plots
from solutions.key import MODULES, PRINTED, find_exercise
from tests.support import MASTERS, ROOT, read
from tftkit import Table
from tftkit.authoring.handout import make_handouts
from tftkit.checks import stored
from tftkit.checks.judging import judge
from tftkit.grading.gradebook.copying import KitSource, functions_in
from tftkit.notebook_files import is_optional, nbgrader_id, role

from .answers import circuits, first_set, going_further, second_set, third_set, whole_project

CELLS = [cell for path in MASTERS for cell in read(path).cells]
POINTS = {
    nbgrader_id(cell).removeprefix("test_"): cell.metadata.nbgrader.points
    for path in MASTERS
    for cell in read(path).cells
    if role(cell) == "test" and not is_optional(path.stem)
}
# For each exercise, the shortest way to an answer through the kit's own code.
SHORTCUTS = {
    "plot_transfer": "lambda ax, v, i: (draw_points(ax, v, i, 'red'), label(ax, 'vgs', 'i_d'))",
    "plot_transfer_log": "lambda ax, v, i: (draw_points(ax, v, abs(i), 'red'), label(ax, 'vgs', 'i_d', True))",
    "plot_output": "lambda ax, curves: draw_curves(ax, curves, 'red')",
    "fit_rs": "fit_implicit",
    **{name: name for name in POINTS if hasattr(helpers, name)},
}
KIT = {**vars(tftkit.views.plots), **vars(helpers)}


@pytest.fixture(scope="module")
def kit_source():
    return KitSource([cell.source for cell in CELLS if cell.cell_type == "code" and role(cell) != "test"], PRINTED)


@pytest.mark.slow
def test_the_handout_holds_no_valid_method_slip_or_master(tmp_path):
    (path,) = make_handouts(ROOT, tmp_path, None, None, print)
    with zipfile.ZipFile(path) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert "tft-course/tftkit/checks/released/fit_lambda.json" in texts
    assert_no_key(texts)


def assert_no_key(texts):
    lines = [
        line for path in (ROOT / "solutions" / "key").glob("*.py") for line in path.read_text("utf-8").splitlines()
    ]
    secrets = {line.strip() for line in lines if re.search(r"lambda .*:|polyfit\((?!x, y)|methods=\[.", line)}
    secrets |= {cell.source.split("### BEGIN SOLUTION")[1].split("###")[0] for cell in CELLS if role(cell) == "answer"}
    assert len(secrets) > 100
    for name, text in texts.items():
        assert "solutions" not in name and not [secret for secret in secrets if len(secret) > 60 and secret in text], (
            name
        )


def pasted(names, namespace, with_imports, seen):
    """The source of these functions, and without imports that of all the kit's functions that they call."""
    for name in names:
        function = namespace.get(name)
        if inspect.isfunction(function) and function.__module__.startswith("helpers") and function not in seen:
            seen[function] = inspect.getsource(function)
            if not with_imports:
                pasted(re.findall(r"\w+", seen[function]), function.__globals__, False, seen)
    return seen


def with_other_names(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        for attribute in ("id", "arg", "name"):
            if (
                isinstance(name := getattr(node, attribute, None), str)
                and name != "np"
                and not isinstance(node, ast.keyword)
            ):
                setattr(node, attribute, f"my_{name[::-1]}")
    return ast.unparse(tree)


@pytest.mark.slow
@pytest.mark.parametrize("with_imports", [True, False])
def test_pasting_wins_at_most_25_points_without_a_note(with_imports, kit_source):
    won = {}
    for name, shortcut in SHORTCUTS.items():
        sources = pasted(re.findall(r"\w+", shortcut), KIT, with_imports, {})
        namespace = {key: value for function in sources for key, value in function.__globals__.items()}
        exec("\n".join(sources.values()), namespace)
        data = stored.load(name)
        share = judge(data.exercise, eval(shortcut, namespace), data.course + data.simulated).share
        noted = [bool(kit_source.copies_in(map(change, sources.values()))) for change in (str, with_other_names)]
        assert noted[0] == noted[1], name
        won[name] = 0 if noted[0] else share * POINTS[name]
    assert sum(won.values()) <= 25, won
    assert with_imports or won["drain_current"] == POINTS["drain_current"]  # a formula that the lesson prints


@pytest.mark.parametrize("name", SHORTCUTS)
def test_calling_the_kit_is_refused_before_anything_else_is_said(name):
    data = stored.load(name)
    verdict = judge(data.exercise, eval(SHORTCUTS[name], KIT), data.simulated)
    assert (verdict.share, verdict.slip) == (0, "ready-made")
    assert all(f"`helpers.{allowed}`" in verdict.message for allowed in data.exercise.allowed)


def test_an_unlisted_building_block_is_refused_and_looking_at_numbers_is_not():
    def with_regress(vds, i_d, low):
        return np.divide(*helpers.numerics.regress([vds[vds >= low], 1.0], i_d[vds >= low])[0])

    def looking(vds, i_d, low):
        print(helpers.engineering(i_d[-1], "A"), Table({"a": {"vt": 1.0}}))
        tftkit.views.plots.draw_points(tftkit.views.plots.new_axes()[0], vds, i_d, "red")
        return np.divide(*first_set.output_line(vds, i_d, low))

    data = stored.load("fit_lambda")
    assert "`regress`" in judge(data.exercise, with_regress, data.simulated).message
    assert judge(data.exercise, looking, data.simulated).share == 1


@pytest.mark.parametrize("module", [first_set, second_set, third_set, whole_project, going_further, circuits])
def test_no_answer_of_the_corpus_is_noted(module, kit_source):
    source = Path(sys.modules[module.__name__].__file__).read_text("utf-8")
    assert len(list(functions_in(source))) > 5
    assert kit_source.copies_in([source]) == []


def test_each_lesson_lists_exactly_what_its_exercise_allows():
    listed = {}
    for cell in CELLS:
        if "*You may use*" in cell.source:
            names = set(re.findall(r"(?:helpers|tftkit)\.(\w+)", cell.source.split("*You may use*")[1]))
        elif role(cell) == "answer":
            listed[nbgrader_id(cell)] = names
    assert listed == {name: set(find_exercise(name).allowed) for name in MODULES}
