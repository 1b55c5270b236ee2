"""A simulated class with model-written answers. One student is graded, and the others are copies of that one."""

import base64
import io
import shutil
from dataclasses import replace

from nbformat.v4 import new_code_cell
from PIL import Image

from tests.support import cell_named, read, run
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.marks import enrol, save_marks

from .submissions import STEM, answered, as_bytes, hand_in, position

ANSWER = r"""At **low** `vds_min` the fit has the knee, so $\lambda = \frac{1}{I_D}\frac{dI_D}{dV_{DS}}$ is too big.
At the high end few points are left, and the error grows as $$\sigma_\lambda \propto \frac{1}{\sqrt{N}\,\Delta V}$$
Only the second error averages away."""


def picture():
    content = io.BytesIO()
    Image.linear_gradient("L").resize((120, 60)).save(content, "png")
    return content.getvalue()


def graded_class(root, size):
    """The students are s00, s01 and so on; each answer to Question 4.A ends with its student's id."""
    notebook = answered(written=f"{ANSWER} (s00)")
    notebook.cells.insert(position(notebook, "window") + 1, new_code_cell("print('my own number', 6 * 7)"))
    hand_in(root / "pile", "s00", notebook)
    run("tftkit", "grade", root / "pile", "--out", root / "out", "--notebook", STEM)
    course = CourseFolder(root / "out")
    with course.gradebook() as gradebook:
        for number in range(1, size):
            student = f"s{number:02}"
            enrol(gradebook, student)
            shutil.copytree(course.root / "autograded" / "s00", course.root / "autograded" / student)
            rewrite(course, gradebook, student, f"{ANSWER} ({student})")
    return course


def rewrite(course, gradebook, student, text, pictures=()):
    """As if the student had handed in this answer to Question 4.A."""
    path = course.notebook_path("autograded", student, STEM)
    notebook = read(path)
    cell = cell_named(notebook, "window")
    cell.source = text
    cell["attachments"] = {name: {"image/png": base64.b64encode(picture()).decode()} for name in pictures}
    path.write_bytes(as_bytes(notebook))
    record = save_marks(course, gradebook, student, STEM, notebook)
    course.save_record(student, STEM, replace(record, fingerprint="graded"))


def change_record(course, student, **changes):
    course.save_record(student, STEM, replace(course.record(student, STEM), **changes))
