"""The kit's protections as nbgrader preprocessors, for `nbgrader autograde` and Formgrader's own buttons."""

from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader.preprocessors import AssignLatePenalties, NbGraderPreprocessor
from traitlets.config import Config

from tftkit.authoring.staging import COURSE_ID, put_scripts_on_path
from tftkit.checks.report import METADATA_KEY
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.marks import defuse_markdown, save_marks
from tftkit.grading.running.execution import GuardedExecute
from tftkit.work.earlier_handouts import LACKING
from tftkit.work.rebuild import rebuild


class _KitStep(NbGraderPreprocessor):
    def _context(self, resources: Any) -> tuple[CourseFolder, str, str]:
        names = resources["nbgrader"]
        return CourseFolder(Path(self.config.GuardedExecute.course_root)), names["student"], names["notebook"]


class Rebuild(_KitStep):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        course, _, stem = self._context(resources)
        rebuilt = rebuild(nb, course.releases[stem], earlier=course.earlier_cells)
        rebuilt.notebook.metadata[METADATA_KEY] = {"notes": rebuilt.notes, LACKING: rebuilt.lacking}
        return rebuilt.notebook, resources


class SaveMarks(_KitStep):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        course, student, stem = self._context(resources)
        with course.gradebook() as gradebook:
            record = save_marks(course, gradebook, student, stem, nb)
        record.fingerprint = record.basis = "nbgrader autograde"
        course.save_record(student, stem, record)
        defuse_markdown(nb, course.releases[stem])
        return nb, resources


def configure(c: Config, root: Path) -> None:
    """Called by the nbgrader_config.py of a course folder that tftkit made."""
    put_scripts_on_path()
    c.CourseDirectory.root = c.GuardedExecute.course_root = str(root.resolve())
    c.CourseDirectory.course_id = COURSE_ID
    c.InstantiateTests.enabled = False
    c.Autograde.sanitize_preprocessors = [_path(Rebuild)]
    c.Autograde.autograde_preprocessors = [_path(step) for step in (GuardedExecute, SaveMarks, AssignLatePenalties)]


def _path(step: type) -> str:
    """The step's import path. Formgrader shows the configuration as JSON, which cannot hold a class."""
    return f"{step.__module__}.{step.__name__}"
