import pytest

from tests.tables.samples import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "plant")
