from bibfed import Client
from bibfed_ads.dialect import AdsDialect
from bibfed_ads.probes import PROBES


def failed():
    with Client(["ads"]) as client:
        (row,) = (each for each in client.sources(deep=True) if each["name"] == "ads")
    assert len(row["probes"]) == len(PROBES)
    return {each["form"]: each["problem"] for each in row["probes"] if not each["held"]}


def test_every_probe_holds_in_the_sandbox(serve):
    serve("ads")
    assert failed() == {}


def test_every_probe_fails_where_its_works_are_missing(serve):
    serve("ads", [])
    assert list(failed()) == [probe.form for probe in PROBES]


def test_a_probe_fails_where_its_form_does(serve, monkeypatch):
    serve("ads")
    monkeypatch.setattr(AdsDialect, "all_of", lambda _, parts: f"({' AND '.join(parts)})")
    assert list(failed()) == ["stop words among plain words", "a full name as plain words"]
