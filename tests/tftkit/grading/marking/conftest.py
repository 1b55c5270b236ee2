import shutil

import pytest

from tests.tftkit.grading.large_class import graded_class
from tftkit.grading.gradebook.course_folder import CourseFolder


@pytest.fixture(scope="package")
def sixty(tmp_path_factory):
    return graded_class(tmp_path_factory.mktemp("sixty"), 60)


@pytest.fixture
def course(sixty, tmp_path):
    return CourseFolder(shutil.copytree(sixty.root, tmp_path / "out"))
