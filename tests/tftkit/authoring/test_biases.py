"""No text names the gate voltage of the fitted output curve, because the manifest or the data decide it."""

import re

import pytest

from tests.support import MASTERS, ROOT, read
from tftkit.authoring.own_data import import_data, name_the_output_curves
from tftkit.checks.stored import fingerprint
from tftkit.course import load_course
from tftkit.readers import to_kit_csv
from tftkit.simulation.simulator import Transistor, simulate_device

SEVEN_VOLTS = re.compile(r"(?<![\d.])7(\.0+)?(\s|[$~{]|\\[ ,;]|\\text|\\mathrm)*(V\b|volt)|seven volt")


@pytest.mark.parametrize("text", ["the 7 V curve", "$V_{GS} = 7$ V", r"7\,\mathrm{V}", "7.0V", "7\u00a0volts"])
def test_the_search_finds_each_spelling(text):
    assert SEVEN_VOLTS.search(text)


def test_no_lesson_hint_drawing_or_page_says_7_volts():
    texts = {path.name: "\n".join(cell.source for cell in read(path).cells) for path in MASTERS}
    patterns = ["solutions/key/*.py", "tftkit/checks/*.py", "tftkit/project/*.py", "tftkit/views/**/*.py"]
    patterns += ["docs/project-sheet.md", "docs/glossary.md", "docs/student-guide.md", "docs/troubleshooting.md"]
    texts |= {str(path): path.read_text("utf-8") for pattern in patterns for path in ROOT.glob(pattern)}
    for path in ROOT.glob("solutions/drawings/*.svg"):
        texts[path.name] = re.sub(r"<[^>]*>", "", path.read_text("utf-8"))
    assert [name for name, text in texts.items() if SEVEN_VOLTS.search(text)] == []


def test_students_are_not_warned_of_a_curve_that_their_data_never_had(tmp_path):
    source, data = tmp_path / "measurements", tmp_path / "data"
    source.mkdir()
    device = simulate_device(Transistor(vt=1, m=2.3, k=1e-6, lam=0.01, alpha=0.8), output_vgs=[4, 8], seed=1)
    (source / "device.csv").write_text(to_kit_csv(device), encoding="utf-8")
    import_data(source, data)
    before = fingerprint(data)
    assert SEVEN_VOLTS.search(" ".join(load_course(data)[0].warnings))

    name_the_output_curves(data)
    (tft,) = load_course(data)
    assert tft.output.bias == 8
    assert not SEVEN_VOLTS.search(" ".join(tft.warnings))
    assert fingerprint(data) == before  # so the grader, which imports the data again, has the same cases
