import pytest

from .stored import RELEASES, SECOND, unpacked


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def graded(release, tmp_path):
    """A folder in which this release graded one notebook, with one student's two written answers marked."""
    return unpacked(release, "graded", tmp_path)


@pytest.fixture
def handouts(tmp_path):
    """What is left of two handouts: roster/ was made from roster.csv, and data/ from measurements/."""
    return unpacked(SECOND, "handouts", tmp_path)
