"""Each kind of fault fails the kit, with a message that says what to mend."""

import datetime as dt
import inspect
import logging
import os
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from bibfed import Author, Identifier, NotFoundError, SourceError
from bibfed.plugin import Dates, Holds, Page, Probe, Text, Wider
from bibfed.testing import BackendTests
from bibfed.testing.kit.rig import Rig, isolate
from tests.plugin.shelf import InMemory, Shelf, Words


class TestTheUnbrokenBackendPasses(BackendTests):
    def make_backend(self):
        return Shelf()


class TestASourceWithoutHttpPasses(BackendTests):
    def make_backend(self):
        self.backend = InMemory()
        return self.backend

    def load(self, records, tmp_path):
        self.backend.records = records


def having(base=Shelf, **members):
    return type("Broken", (base,), members)


def asking(change):
    """Its fetch changes the request."""
    return having(fetch=lambda self, request: Shelf.fetch(self, change(request)))


def mapping(**changes):
    """Its records differ, by a function of the right record for each field."""

    def to_record(self, data):
        record = Shelf.to_record(self, data)
        return record.replace(**{name: change(record) for name, change in changes.items()})

    return having(to_record=to_record)


def rendering(kind, render):
    def clause(self, clause):
        return render(clause) if isinstance(clause, kind) else Words.clause(self, clause)

    return having(dialect=having(Words, clause=clause)())


def only_or_raise(self, identifiers):
    if len(found := Shelf.lookup(self, identifiers)) < len(identifiers):
        raise NotFoundError("no such DOI")
    return found


def swallowing(self, params):
    try:
        return Shelf.ask(self, params)
    except SourceError:
        return {"hits": [], "total": 0}


def logging_the_token(self):
    logging.getLogger("shelf").debug("using %s", self.settings.get("token"))
    Shelf.prepare(self)


def saving_the_token(self):
    self.settings.data_dir.mkdir()
    (self.settings.data_dir / "state").write_text(self.settings.get("token"))
    Shelf.prepare(self)


class CountsItsOwnPages(Shelf):
    position = 0

    def fetch(self, request):
        self.position += request.size
        return super().fetch(replace(request, offset=self.position - request.size))


class ProbesInVain(Shelf):
    probes = (Probe("a word", "title:dark", ["10.5555/absent"]),)

    def stand_in(self, records=None):
        return super().stand_in([])


class Forgetful(InMemory, Holds):
    def holds(self, records):
        return [record in self.records for record in records]

    def keep(self, records):
        return sum(record not in self.records for record in records)


# The check, its argument if any, the backend, and what the message must say.
BROKEN = {
    "sorts as one string": ("declarations", None, having(sorts="date"), r"write \('date',\)"),
    "unknown sort": ("declarations", None, having(sorts=("year",)), "no sort of bibfed's"),
    "no stand-in": ("paging", None, having(stand_in=lambda *_: None), "Implement stand_in"),
    "never ready": ("paging", None, having(prepare=lambda _: "no key"), "no key\n.*settings"),
    "mute dialect": ("paging", None, rendering(Text, lambda _: None), "express no search"),
    "request in prepare": (
        *("getting_ready", None, having(prepare=lambda self: self.check() and None)),
        "prepare sent a request",
    ),
    "ignores the offset": (
        *("paging", None, asking(lambda request: replace(request, offset=0))),
        "must begin at request.offset",
    ),
    "counts from one": (
        *("paging", None, asking(lambda request: replace(request, offset=request.offset + 1))),
        "counted from 0",
    ),
    "whole pages only": (
        *("pages_begin", None, asking(lambda r: replace(r, offset=r.offset - r.offset % r.size))),
        "from offset 3.* drop the hits before it",
    ),
    "total of one page": (
        "total",
        None,
        having(fetch=lambda self, r: Page(found := Shelf.fetch(self, r).records, len(found))),
        "Page.total is 2, but the search has 27",
    ),
    "a list for a page": (
        *("total", None, having(fetch=lambda self, r: Shelf.fetch(self, r).records)),
        "must return a Page",
    ),
    "ignores the sort": (
        *("declared_sorts", None, asking(lambda request: replace(request, sort="relevance"))),
        "not in order of date",
    ),
    "ignores the direction": (
        *("declared_sorts", None, having(ascending_sorts=("date",))),
        "not in order of ascending date",
    ),
    "sorts by what it drops": (
        *("declared_sorts", None, mapping(date=lambda _: None)),
        "lack the value that 'date' sorts by",
    ),
    "names turned round": (
        *("records_say", None, mapping(authors=lambda r: [Author(r.authors[0].given)])),
        "family names .* Mend the mapping",
    ),
    "a number for text": (
        "records_are",
        None,
        mapping(volume=lambda _: 7.0),
        "volume: Not a valid",
    ),
    "no JSON in extra": (
        *("records_are", None, mapping(extra=lambda _: {"own": {"seen": dt.date(2020, 1, 1)}})),
        "cannot be saved as JSON",
    ),
    "its own types": ("records_are", None, mapping(type=lambda _: "JOUR"), "with work_type"),
    "no identifier": ("records_are", None, mapping(identifiers=lambda _: ()), "no identifier"),
    "a link for a DOI": (
        "records_are",
        None,
        mapping(identifiers=lambda r: [Identifier("doi", f"https://doi.org/{r.doi}")]),
        "not in its plain form",
    ),
    "words for a phrase": (
        *("queries", "words", rendering(Text, lambda c: None if c.wildcard else c.value)),
        r"(?s)dark matter.*not expected.*declares this exact.*Wider",
    ),
    "Wider that is narrower": (
        *("queries", "dates", rendering(Dates, lambda _: Wider("solar"))),
        "(?s)missing.*Wider text must find every match",
    ),
    "checkable but not mapped": (
        *("queries", "names", mapping(authors=lambda _: ())),
        "each field that the dialect lists as checkable",
    ),
    "a dialect that raises": (
        *("queries", "dates", rendering(Dates, lambda clause: str(clause.low.year) and None)),
        "raised AttributeError.*Return None",
    ),
    "text is not escaped": (
        *("hostile", None, rendering(Text, lambda clause: clause.value)),
        "acted as syntax.*Quote or escape",
    ),
    "punctuation is deleted": (
        *("punctuation", None, rendering(Text, lambda c: c.value.replace("-", ""))),
        "(?s)so-called.*1 missing",
    ),
    "looks up one page": (
        *("lookup_finds", None, having(lookup=lambda self, ids: Shelf.lookup(self, ids)[:10])),
        "a page that holds the whole batch",
    ),
    "a scheme it never maps": (
        *("lookup_finds", None, having(looks_up=("isbn",))),
        "no record has such an identifier",
    ),
    "raises for the unknown": (
        "lookup_passes",
        None,
        having(lookup=only_or_raise),
        "raise nothing",
    ),
    "identifiers are not escaped": (
        "odd_identifiers",
        None,
        having(
            ask=lambda self, p: self.http.get("/?doi=" + "&doi=".join(p["doi"])).json("hits"),
        ),
        "Escape each identifier",
    ),
    "citations for references": (
        *("citations", None, having(references_query=Shelf.citations_query)),
        "Mend references_query",
    ),
    "facets without a limit": (
        *("facets", None, having(facet=lambda self, r, f, _, m: Shelf.facet(self, r, f, 99, m))),
        "within both bounds",
    ),
    "facets of everything": (
        "facets",
        None,
        having(facet=lambda self, r, *rest: Shelf.facet(self, replace(r, query=""), *rest)),
        "Count request.query's hits",
    ),
    "no JSON from check": ("check", None, having(check=lambda _: {"a": {1}}), "JSON values"),
    "keeps nothing": ("holdings", None, Forgetful, "that keep has just stored"),
    "an outage as no hits": ("faults", "HTTP 503", having(ask=swallowing), "never look like"),
    "a raw KeyError": (
        *("faults", "JSON of another shape", having(ask=lambda s, p: s.http.get("/", p).json())),
        r"raised KeyError.*reply.json\(\*required_keys\)",
    ),
    "a probe for an absent work": ("probes", None, ProbesInVain, "a word.*not find 10.5555/absent"),
    "state in fetch": ("a_passing_fault", None, CountsItsOwnPages, "keep no state"),
    "a secret in the log": ("secrets", None, having(prepare=logging_the_token), "in the log"),
    "a secret in a file": ("secrets", None, having(prepare=saving_the_token), "in a file"),
    "a secret in the repr": (
        *("secrets", None, having(__repr__=lambda self: self.settings.get("token"))),
        "the backend's repr",
    ),
    "a secret in the URL": (
        "secrets",
        None,
        having(
            prepare=lambda _: None,
            ask=lambda self, p: Shelf.ask(self, p | {"key": self.settings.get("token")}),
        ),
        "in a message.*self.http.authorize",
    ),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_backend_is_told_what_to_mend(fault, tmp_path, monkeypatch, caplog):
    prefix, argument, broken, message = BROKEN[fault]
    backend = broken()
    suite = BackendTests()
    suite.make_backend = lambda: backend
    suite.load = lambda records, _: setattr(backend, "records", records)
    (check,) = (getattr(suite, name) for name in dir(suite) if name.startswith(f"test_{prefix}"))
    rest = [argument or caplog][: len(inspect.signature(check).parameters) - 1]
    isolate(tmp_path, monkeypatch)
    # A skip is caught too, or a check that no longer runs would go unnoticed.
    outcomes = (pytest.fail.Exception, pytest.skip.Exception)
    with closing(Rig(suite, tmp_path)) as rig, pytest.raises(outcomes, match=message):
        check(rig, *rest)


def test_the_kit_leaves_the_users_files_alone(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    (home / "config.toml").write_text("not TOML")
    (tmp_path / "test_mine.py").write_text(
        "from bibfed.testing import BackendTests\n"
        "from bibfed_ads.backend import Ads\n"
        "class TestMine(BackendTests):\n"
        "    def make_backend(self): return Ads()\n"
    )
    places = dict.fromkeys(("HOME", "BIBFED_CACHE_DIR", "BIBFED_DATA_DIR"), str(home))
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-k", "secrets or paging", "test_mine.py"],
        cwd=tmp_path,
        env=os.environ
        | places
        | {"BIBFED_CONFIG": str(home / "config.toml"), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert "2 passed" in done.stdout, done.stdout
    assert [path.name for path in home.iterdir()] == ["config.toml"]


def test_the_sandbox_needs_no_pytest():
    code = (
        "import sys; sys.modules['pytest'] = None; import bibfed\n"
        "assert bibfed.search('gravitational', sandbox=True)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
