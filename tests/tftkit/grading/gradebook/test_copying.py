"""A pasted fit keeps its marks, and the instructor sees both texts."""

import inspect

import pytest

from helpers import numerics
from tests.tftkit.grading.small_kit import make_kit
from tests.tftkit.grading.submissions import STEM, answered, by_student, hand_in
from tftkit.grading.gradebook.copying import KitSource, functions_in
from tftkit.package import PACKAGES

USES_IT = """
def fit_lambda(vds, i_d, vds_min):
    return np.divide(*my_line([vds[vds >= vds_min], 1.0], i_d[vds >= vds_min])[0])  # <b>
"""


@pytest.mark.slow
def test_pasted_code_keeps_its_marks_and_is_shown_beside_its_origin(tftkit, tmp_path, monkeypatch):
    monkeypatch.chdir(make_kit(tmp_path))
    pasted = "from __future__ import annotations\n" + "".join(
        map(inspect.getsource, (numerics.covariance, numerics.regress))
    )
    hand_in(tmp_path / "pile", "ana", answered(pasted.replace("regress", "my_line").replace("norms", "n") + USES_IT))
    hand_in(tmp_path / "pile", "bo", answered())
    tftkit("grade", tmp_path / "pile", "--out", tmp_path / "out", "--notebook", STEM)
    rows = by_student(tmp_path / "out" / "grades.csv")
    assert rows["ana"]["auto_points"] == rows["bo"]["auto_points"] == "10"
    assert "matches a long stretch" in rows["ana"]["note"] and rows["bo"]["note"] == ""
    page = (tmp_path / "out" / "similar-code.html").read_text("utf-8")
    assert "def my_line(" in page and "def regress(" in page and "<b>" not in page
    assert "matches" not in (tmp_path / "out" / "feedback" / "ana.html").read_text("utf-8")


@pytest.fixture(scope="module")
def kit_source():
    return KitSource([], [])


@pytest.mark.parametrize(
    "folder", ["helpers", "tftkit/readers", "tftkit/analysis", "tftkit/simulation", "tftkit/views"]
)
def test_the_longest_function_of_a_folder_is_noted(folder, kit_source):
    paths = (PACKAGES[0].parent / folder).rglob("*.py")
    functions = [function for path in paths for function in functions_in(path.read_text("utf-8"))]
    longest = max((function for function in functions if function.text.startswith("def ")), key=lambda f: len(f.tokens))
    origin = kit_source.copies_in([longest.text])[0].origin
    assert origin.startswith(f"{folder}/") and origin.endswith(f": {longest.name}")


@pytest.mark.parametrize(
    "variant",
    [
        "def f(x):\n    return helpers.select(x) % 2",
        "def f(x):\n    return tftkit.select(x) % 2",
        "def f(x):\n    return (select(x)\n        % 2)",
        "%matplotlib inline\ndef f(x):\n    return select(x) % 2",
        'def f(x):\n    """In\n\n    >>> f(np.array([1.0]))\n    1\n\n    % of it."""\n    return select(x) % 2',
    ],
)
def test_package_names_magics_and_docstrings_make_no_difference(variant):
    assert [function.tokens for function in functions_in(variant)] == [("return", "$select", "(", "$x", ")", "%", "2")]
