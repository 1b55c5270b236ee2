import shutil

import pytest

from tftkit.grading.course_folder import CourseFolder

from ..large_class import graded_class


@pytest.fixture(scope="package")
def sixty(tmp_path_factory):
    return graded_class(tmp_path_factory.mktemp("sixty"), 60)


@pytest.fixture
def course(sixty, tmp_path):
    return CourseFolder(shutil.copytree(sixty.root, tmp_path / "out"))
