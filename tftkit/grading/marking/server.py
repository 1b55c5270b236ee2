"""A Jupyter server that serves the marking page and nothing else: no kernels, terminals or files."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

from helpers.errors import KitError
from tftkit.grading.gradebook.adjustments import adjustments_in
from tftkit.grading.gradebook.course_folder import CourseFolder
from tftkit.grading.gradebook.files import SETTINGS_FILE
from tftkit.grading.gradebook.questions import Question, written_questions
from tftkit.grading.returning.reports import reports_following
from tftkit.grading.returning.typeset import typeset

from . import answers
from .exercises import Exercise, exercises_in
from .figures import figures_for

LOOPBACK = ("localhost", "127.0.0.1", "::1")
PAGE_FILES = {"": ("page.html", "text/html"), "page.css": ("page.css", "text/css")}
PAGE_FILES["page.js"] = ("page.js", "text/javascript")
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


@lru_cache(maxsize=1)
def _course(root: Path, _settings_changed: int) -> tuple[CourseFolder, list[Question | Exercise]]:
    course = CourseFolder(root).verify()
    return course, [*written_questions(course), *exercises_in(course)]


def _warning(course: CourseFolder) -> dict[str, str]:
    """A bad row in adjustments.csv stops the reports, but not the marking."""
    try:
        adjustments_in(course)
    except KitError as error:
        return {"warning": f"{error}. Your marks are saved, but grades.csv and the feedback wait until this is mended."}
    return {"warning": ""}


def _reference(question: Question | Exercise) -> dict[str, Any]:
    """What the page shows beside the answers."""
    if isinstance(question, Exercise):
        return {"exercise": True, "model": answers.as_code(question.solution), "guide": "", "points": []}
    return {
        "model": typeset(question.model_answer, question.attachments),
        "guide": typeset(question.guide),
        "points": [{"worth": point.worth, "html": typeset(point.text)} for point in question.points],
    }


class PageHandler(JupyterHandler):
    @property
    def content_security_policy(self) -> str:
        return POLICY

    @web.authenticated
    def get(self, path: str) -> None:
        name, kind = PAGE_FILES[path]
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.finish(Path(__file__).with_name(name).read_text("utf-8").replace("XSRF_TOKEN", self.xsrf_token.decode()))


class CourseHandler(APIHandler):
    @contextlib.contextmanager
    def opened(self) -> Iterator[tuple[CourseFolder, list[Question | Exercise]]]:
        """The course as it is now: `grade` may have run since the last request."""
        root = self.settings["course_root"]
        try:
            yield _course(root, (root / SETTINGS_FILE).stat().st_mtime_ns)
        except (KitError, OSError) as error:
            self.set_status(409)
            self.finish({"message": str(error)})

    def chosen(self, questions: list[Question | Exercise]) -> Question | Exercise:
        for question in questions:
            if f"{question.stem}/{question.name}" == self.get_query_argument("question"):
                return question
        raise KitError("the course no longer has this question; reload the page")


class QuestionsHandler(CourseHandler):
    @web.authenticated
    def get(self) -> None:
        with self.opened() as (course, questions):
            counted = zip(questions, answers.waiting_by_question(course, questions), strict=True)
            listed = [
                {
                    "id": f"{q.stem}/{q.name}",
                    "title": q.title or q.name,
                    "waiting": n,
                    "exercise": isinstance(q, Exercise),
                }
                for q, n in counted
            ]
            self.finish({"questions": listed})


class AnswersHandler(CourseHandler):
    @web.authenticated
    def get(self) -> None:
        with self.opened() as (course, questions):
            question = self.chosen(questions)
            page = {
                "most": question.most,
                "text": typeset(question.text),
                "answers": answers.answers_to(course, question),
            }
            self.finish(page | _reference(question) | _warning(course))

    @web.authenticated
    def put(self) -> None:
        with self.opened() as (course, questions):
            student = self.get_query_argument("student", strip=False)
            answers.save(course, self.chosen(questions), student, self.get_json_body() or {})
            self.finish(_warning(course))


class FiguresHandler(CourseHandler):
    @web.authenticated
    def get(self) -> None:
        with self.opened() as (course, questions):
            question, student = self.chosen(questions), self.get_query_argument("student", strip=False)
            if student == ".." or Path(student).name != student:
                raise KitError(f"there is no student {student}")
            self.finish({"html": figures_for(course, student, question.stem, question.name)})


class MarkingServer(ServerApp):
    default_services = ("api", "auth", "security", "shutdown")  # type: ignore[assignment]

    def init_webapp(self) -> None:
        if self.ip not in LOOPBACK:
            raise KitError(f"marking is served on this computer only, not on '{self.ip or '*'}'; give --ip=localhost")
        super().init_webapp()
        routes: dict[str, Any] = {
            r"(|page\.css|page\.js)": PageHandler,
            "questions": QuestionsHandler,
            "answers": AnswersHandler,
            "figures": FiguresHandler,
        }
        prefix = url_path_join(self.base_url, "mark/")
        self.web_app.add_handlers(".*$", [(prefix + path, handler) for path, handler in routes.items()])


def open_marking(course: CourseFolder, options: Sequence[str], report: Callable[[str], None]) -> None:
    """Serve the page and open it in the browser, until the user stops it."""
    if not written_questions(course) and not exercises_in(course):
        raise KitError(f"{course.root}: the notebooks graded here have no question or exercise")
    server = MarkingServer.instance(default_url="/mark/", open_browser=True, root_dir=str(course.root))
    server.allow_root = hasattr(os, "geteuid") and os.geteuid() == 0
    server.tornado_settings["course_root"] = course.root
    server.initialize(list(options), find_extensions=False)
    with reports_following(course, report):
        server.start()
