"""Open Formgrader on a graded folder, and keep the reports in step with the marks given there."""

import os
import threading
from collections.abc import Callable, Sequence

from ..authoring.staging import ASSIGNMENT, put_scripts_on_path
from ..student.lab import start_jupyterlab
from .course_folder import CourseFolder
from .reports import write_reports

POLL_SECONDS = 1.0


def open_formgrader(course: CourseFolder, options: Sequence[str], report: Callable[[str], None]) -> None:
    gradebook, stopped = course.root / "gradebook.db", threading.Event()

    def follow() -> None:
        written = None
        while not stopped.wait(POLL_SECONDS):
            if (changed := gradebook.stat().st_mtime_ns) != written:
                written = changed
                try:
                    write_reports(CourseFolder(course.root))
                except OSError as error:  # such as grades.csv being open in Excel
                    report(f"The reports could not be written: {error}")

    put_scripts_on_path()
    os.chdir(course.root)  # where nbgrader looks for its configuration
    follower = threading.Thread(target=follow, daemon=True)
    follower.start()
    try:
        # Formgrader would set the login cookie for its first page only, and then lock itself out.
        cookie = "--IdentityProvider.cookie_options=path=/"
        start_jupyterlab(course.root, f"/formgrader/gradebook/{ASSIGNMENT}", [cookie, *options])
    finally:
        stopped.set()
        follower.join()
        write_reports(CourseFolder(course.root))
