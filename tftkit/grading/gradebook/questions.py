"""The written questions of a graded folder."""

from tftkit.authoring.questions import Question, questions_in

from .course_folder import CourseFolder


def written_questions(course: CourseFolder) -> list[Question]:
    return [question for stem in course.graded_stems for question in questions_in(stem, course.sources[stem])]
