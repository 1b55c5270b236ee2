import tarfile

import pytest

from .stored import RELEASED


@pytest.fixture
def graded(tmp_path):
    """A folder that release 1.0 graded: one student, one notebook, two written answers marked."""
    with tarfile.open(RELEASED / "graded.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "graded")
    return tmp_path / "graded"
