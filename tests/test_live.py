"""Each source's probes: against the sandbox, and with `pytest --live -m live` the real services."""

import pytest

from bibfed import Client


@pytest.mark.parametrize("sandbox", [True, pytest.param(False, marks=pytest.mark.live)])
@pytest.mark.parametrize("source", ["arxiv", "ads", "inspire", "crossref", "datacite"])
def test_every_probe_holds(source, sandbox):
    with Client([source], sandbox=sandbox) as client:
        (row,) = client.sources(deep=True)
    if row["status"] == "not ready" and not sandbox:
        pytest.skip(row["problem"])
    assert row["probes"], row["problem"]
    assert [probe for probe in row["probes"] if not probe["held"]] == []


@pytest.mark.live
def test_ads_pages_by_cursor():
    with Client(["ads"], strict=True) as client:
        if not client.sources()[0]["ready"]:
            pytest.skip("ADS needs a token")
        options = {"ads": {"fields": "title"}}
        works = list(client.stream("venue:ApJ year:2020", limit=2050, options=options))
    assert len({work.bibcode for work in works}) == 2050
