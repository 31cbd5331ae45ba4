from contextlib import closing

import pytest

from tests.plugins.installing import Site


@pytest.fixture
def site(tmp_path, monkeypatch):
    with closing(Site(tmp_path / "site", monkeypatch)) as site:
        yield site
