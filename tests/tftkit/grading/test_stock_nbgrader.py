"""The notebooks through nbgrader's own command, with none of the kit's configuration."""

import shutil

import pytest
from nbgrader.api import Gradebook

from tests.support import ROOT, outputs_of, read, run
from tftkit.authoring.reference import compute_reference
from tftkit.authoring.staging import ASSIGNMENT, exercise_names, read_masters, stage

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("folder", ["solutions", "notebooks"])
def test_masters_earn_every_automatic_point_and_blanks_none(folder, tmp_path):
    masters = read_masters(ROOT)
    stage(tmp_path, masters, compute_reference(ROOT / "data", exercise_names(masters)))
    shutil.copytree(ROOT / folder, tmp_path / "submitted" / "student" / ASSIGNMENT)
    run("nbgrader", "autograde", ASSIGNMENT, "--Execute.timeout=300", cwd=tmp_path)

    with Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as gradebook:
        marks = {
            n.name: (n.code_score, n.max_code_score) for n in gradebook.find_submission(ASSIGNMENT, "student").notebooks
        }
    assert marks.keys() == masters.keys()
    for stem, (score, most) in marks.items():
        assert most > 0 and score == (most if folder == "solutions" else 0), stem
        outputs = outputs_of(read(tmp_path / "autograded" / "student" / ASSIGNMENT / f"{stem}.ipynb"))
        assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"], stem
        text = " ".join(o.get("data", {}).get("text/plain", "") for o in outputs)
        assert "This cell stopped" not in text, stem
        assert ("not attempted" in text) == (folder == "notebooks"), stem
        assert folder == "notebooks" or "This cell" not in text, stem
