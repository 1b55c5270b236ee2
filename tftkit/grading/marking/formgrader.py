"""Open Formgrader on a graded folder, and keep the reports in step with the marks given there."""

import os
from collections.abc import Callable, Sequence

from tftkit.authoring.staging import ASSIGNMENT, put_scripts_on_path
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.returning.reports import reports_following
from tftkit.student.lab import start_jupyterlab


def open_formgrader(course: CourseFolder, options: Sequence[str], report: Callable[[str], None]) -> None:
    put_scripts_on_path()
    os.chdir(course.root)  # where nbgrader looks for its configuration
    # Formgrader would set the login cookie for its first page only, and then lock itself out.
    cookie = "--IdentityProvider.cookie_options=path=/"
    with reports_following(course, report):
        start_jupyterlab(course.root, f"/formgrader/gradebook/{ASSIGNMENT}", [cookie, *options])
