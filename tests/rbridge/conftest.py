import pytest
from support import r


@pytest.fixture(scope="session")
def stand_in_file(tmp_path_factory):
    return r.build_stand_in(tmp_path_factory.mktemp("stand-in"))


@pytest.fixture(scope="session")
def stand_in(stand_in_file):
    with r.open_workspace(stand_in_file, trust=True) as workspace:
        yield workspace


@pytest.fixture(scope="session")
def published():
    with r.open_published() as workspace:
        yield workspace
