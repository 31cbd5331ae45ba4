import datetime as dt
import json
import os
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from bibfed import Client, Identifier, IncompleteWarning, PartialDate, SettingsError
from bibfed.testing import Response, Server
from bibfed.transport import exchange
from bibfed_arxiv.harvest import run as harvesting
from bibfed_arxiv.harvest import service
from bibfed_arxiv.harvest.selection import set_names
from bibfed_arxiv.standin import StandIn
from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES, HEP
from tests.helpers import paper, papers, run

DAY = dt.date(2020, 6, 10)
DOWN = Response("down", 500)
# Seven were last changed on each day, so that pages end within a day.
WORKS = [paper(number, date=PartialDate(2016, 1, 2 + number // 7)) for number in range(25)]


class Arxiv:
    """Twenty-five papers in pages of ten. `faults` spoils replies, by the request's number."""

    def __init__(self, serve):
        self.faults = {}
        self.hold(WORKS)
        self.server = serve("arxiv", app=self)

    def hold(self, records, today=DAY):
        self.stand_in = StandIn(records)
        self.stand_in.oai.page_size, self.stand_in.oai.today = 10, today

    def __call__(self, request):
        reply = self.stand_in(request)
        fault = self.faults.get(len(self.server.requests), reply)
        return fault(reply) if callable(fault) else fault

    def harvest(self, *arguments, faults=None):
        self.faults = faults or {}
        self.server.requests.clear()
        self.result = run("arxiv", "harvest", *arguments)
        return self.result.exit_code, len(self.server.requests)

    def interrupt(self):
        assert self.harvest(faults=dict.fromkeys(range(3, 9), DOWN))[0] == 3

    def asked(self, name):
        return self.server.requests[0].param(name)


@pytest.fixture
def arxiv(serve):
    return Arxiv(serve)


def held():
    with Client("local") as client:
        return {each.arxiv: each for each in client.search("title:neutrino", limit=None)}


def data_dir():
    return Path(os.environ["BIBFED_DATA_DIR"])


def test_it_fills_the_library_with_what_a_search_would_give(arxiv):
    assert arxiv.harvest() == (0, 3)
    assert "25 records, 25 new" in arxiv.result.stderr
    with Client("arxiv") as client:
        found = client.get(paper(3).arxiv)
    assert held()[found.arxiv].replace(sources=found.sources) == found


def test_a_later_run_fetches_only_what_changed(arxiv):
    arxiv.harvest()
    revised = paper(
        3,
        title="Neutrino revision",
        updated=PartialDate(2020, 6, 10),
        identifiers=[Identifier("arxiv", paper(3).arxiv, 2)],
    )
    arxiv.hold([*WORKS, revised], dt.date(2020, 7, 1))
    assert arxiv.harvest() == (0, 1)
    assert (arxiv.asked("from"), held()[revised.arxiv].title) == ("2020-06-09", revised.title)
    assert arxiv.harvest() == (0, 1)
    assert (arxiv.asked("from"), len(held())) == ("2020-06-30", 25)
    assert arxiv.harvest("--from", "1991") == (0, 3)


def test_a_run_for_some_days_or_another_set_leaves_no_gap(arxiv):
    assert arxiv.harvest("--until", "2016-02")[0] == 0
    assert arxiv.asked("until") == "2016-02-29"
    arxiv.harvest("--from", "2019")
    arxiv.harvest()
    assert arxiv.asked("from") == "2016-02-29"
    arxiv.harvest("--set", "hep-ph")
    assert (arxiv.asked("set"), arxiv.asked("from")) == ("physics:hep-ph", "")


def test_the_library_is_not_opened_anew_for_each_page(arxiv):
    with Client() as client:
        assert client.library() is None
        client.save(papers(1))
        library = client.library()
        client.save(papers(2))
        assert client.library() is library


def test_it_resumes(arxiv):
    arxiv.interrupt()
    assert len(held()) == 20
    assert arxiv.harvest() == (0, 2)
    assert (arxiv.asked("from"), len(held())) == ("2016-01-04", 25)


def revised(number):
    identifiers = [Identifier("arxiv", paper(number).arxiv, 2)]
    return paper(number, identifiers=identifiers, updated=PartialDate(2020, 6, 10))


def test_papers_that_change_between_runs_push_no_others_out(arxiv):
    arxiv.interrupt()
    arxiv.hold([*WORKS, revised(14), revised(15)])
    assert (arxiv.harvest()[0], len(held())) == (0, 25)


def test_nor_do_those_that_change_during_a_long_pause(arxiv, monkeypatch):
    now = [0]
    monkeypatch.setattr(harvesting, "time", SimpleNamespace(time=lambda: now[0]))

    def pause(_):
        now[0] += 3600
        arxiv.hold([*WORKS, revised(14), revised(15)])
        return DOWN

    assert (arxiv.harvest(faults={3: pause})[0], len(held())) == (0, 25)


def test_a_list_that_is_not_in_order_of_change_is_fetched_again(arxiv):
    def disorder(reply):
        return replace(reply, body=reply.body.replace("<datestamp>2016", "<datestamp>2019", 1))

    assert arxiv.harvest(faults={1: disorder, **dict.fromkeys(range(3, 9), DOWN)})[0] == 3
    assert (arxiv.harvest(), arxiv.asked("from")) == ((0, 3), "")


def test_a_token_in_a_bookmark_of_the_first_release_is_not_used(arxiv):
    arxiv.interrupt()
    (path,) = (data_dir() / "harvests").iterdir()
    place = {"since": None, "began": "2020-06-10", "token": "skip%3D24", "done": 20}
    path.write_text(json.dumps(json.loads(path.read_text()) | {"unfinished": {"..": place}}))
    assert (arxiv.harvest(), len(held())) == ((0, 3), 25)
    assert "damaged" not in arxiv.result.stderr


def test_a_page_that_was_not_stored_is_fetched_again(arxiv, monkeypatch):
    save, pages = Client.save, []

    def interrupted(client, records):
        pages.append(records)
        if len(pages) == 2:
            raise KeyboardInterrupt
        return save(client, records)

    monkeypatch.setattr(Client, "save", interrupted)
    assert arxiv.harvest() == (130, 2)
    assert (arxiv.harvest(), len(held())) == ((0, 2), 25)


def test_a_refused_token_gives_way_to_the_day_reached(arxiv):
    refusal = Response('<OAI-PMH><error code="badResumptionToken">No</error></OAI-PMH>')
    assert (arxiv.harvest(faults={3: refusal}), len(held())) == ((0, 5), 25)


def test_a_token_refused_by_status_is_given_up(arxiv):
    assert arxiv.harvest(faults={3: Response("no", 400)})[0] != 0
    assert (arxiv.harvest(), len(held())) == ((0, 2), 25)


def test_another_library_starts_afresh_and_the_first_does_not(arxiv, tmp_path, monkeypatch):
    arxiv.harvest()
    with monkeypatch.context() as patch:
        patch.setenv("BIBFED_LOCAL_PATH", str(tmp_path / "other.sqlite"))
        with Client() as client:
            client.save(papers(25))
        assert arxiv.harvest() == (0, 3)
    assert arxiv.harvest() == (0, 1)


@pytest.mark.parametrize("refill", [0, 20])
def test_a_new_library_in_the_same_place_starts_afresh(arxiv, refill):
    arxiv.harvest()
    for path in data_dir().glob("library.*"):
        path.unlink()
    with Client() as client:
        client.save(papers(refill))
    assert (arxiv.harvest(), len(held())) == ((0, 3), 25)


@pytest.mark.parametrize("text", ["", "[]", '{"through": 5}'])
def test_a_damaged_bookmark_starts_afresh(arxiv, text):
    arxiv.harvest()
    next((data_dir() / "harvests").iterdir()).write_text(text)
    assert arxiv.harvest() == (0, 3)


@pytest.mark.parametrize(
    "fault",
    [
        lambda reply: replace(reply, body=reply.body[: reply.body.rindex("<record>")]),
        lambda reply: replace(reply, delivery="cut"),
        Response("Rate exceeded."),
        Response(""),
        Response("<html>busy</html>"),
        Response("<OAI-PMH/>"),
        Response("<html>busy</html>", 503, {"Retry-After": "0"}),
    ],
)
def test_a_bad_reply_is_asked_for_again(arxiv, fault):
    assert (arxiv.harvest(faults={2: fault}), len(held())) == ((0, 4), 25)
    assert "trying again" in arxiv.result.stderr


def test_retry_after_is_honoured(arxiv, monkeypatch):
    pauses = []
    monkeypatch.setattr(service, "time", SimpleNamespace(sleep=pauses.append))
    waits = {1: "0.3", 3: "600", 5: "7200"}
    faults = {n: Response("", 503, {"Retry-After": wait}) for n, wait in waits.items()}
    assert arxiv.harvest(faults=faults) == (3, 5)
    assert arxiv.server.requests[1].time - arxiv.server.requests[0].time >= 0.3
    assert pauses == [pytest.approx(601, abs=2)]


def test_it_keeps_the_pace_of_searches(arxiv, monkeypatch):
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.15")
    with Client("arxiv") as client:
        client.search("title:neutrino")
        client.source("arxiv").harvest(client)
    times = [each.time for each in arxiv.server.requests]
    assert min(map(float.__sub__, times[1:], times)) >= 0.15


def test_a_protocol_error_is_not_an_empty_list(arxiv):
    error = Response('<OAI-PMH><error code="badArgument">No such set</error></OAI-PMH>')
    assert arxiv.harvest(faults={1: error}) == (1, 1)
    assert "badArgument: No such set" in arxiv.result.stderr
    assert arxiv.harvest(faults={2: error, 4: error, 6: error}) == (3, 6)
    assert arxiv.harvest("--set", "cs") == (0, 1)


def test_a_token_that_leads_in_a_circle_stops_it(arxiv):
    def same_token(reply):
        token = arxiv.server.requests[1].param("resumptionToken")
        return replace(reply, body=re.sub("(<resumptionToken>)[^<]*", rf"\g<1>{token}", reply.body))

    assert arxiv.harvest(faults={2: same_token}) == (3, 2)


def test_deleted_and_unreadable_records_are_named(arxiv):
    def spoil(reply):
        body = reply.body.replace("<header>", '<header status="deleted">', 1)
        return replace(reply, body=body.replace("arXivRaw", "other", 6))

    assert arxiv.harvest(faults={1: spoil}) == (3, 3)
    assert f"{paper(0).arxiv} was deleted" in arxiv.result.stderr
    assert f"{paper(1).arxiv} is in the format other" in arxiv.result.stderr


def test_python_gets_a_warning_and_the_cause(arxiv):
    arxiv.faults = dict.fromkeys(range(2, 9), DOWN)
    with Client() as client, pytest.warns(IncompleteWarning, match="HTTP 500"):
        (result,) = client.source("arxiv").harvest(client, "hep-ph", since=dt.date(2016, 1, 1))
    assert (result.fetched, result.new, result.complete) == (10, 10, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--set", "astro-ph.COO"], "Did you mean 'astro-ph.CO'"),
        (["--set", ""], "no set"),
        (["--from", "yesterday"], "not a date"),
        (["--from", "2020", "--until", "2019"], "is after"),
        (["--until", "2001"], "last change"),
    ],
)
def test_bad_input_sends_nothing(arxiv, arguments, cause):
    assert arxiv.harvest(*arguments) == (2, 0)
    assert cause in arxiv.result.stderr


@pytest.mark.parametrize(
    ("given", "sets"),
    [
        ("astro-ph.co", ["physics:astro-ph:CO"]),
        ("astro-ph, cs", ["physics:astro-ph", "cs"]),
        (["cs.AI", "cs", "physics:hep-th"], ["cs", "physics:hep-th"]),
        ("alg-geom", ["math:math:AG"]),
        (ARCHIVES["nlin"], ["physics:nlin"]),
        (HEP, [f"physics:hep-{each}" for each in ("ex", "lat", "ph", "th")]),
        (None, [""]),
    ],
)
def test_sets(given, sets):
    assert set_names(given) == sets


def test_every_category_is_one_of_the_real_sets(corpus):
    listed = (corpus / "replies/arxiv/oai_new_listsets.xml").read_text()
    real = set(re.findall("<setSpec>(.*?)<", listed))
    assert {set_names(each)[0] for each in (*CATEGORIES, *ARCHIVES)} <= real
    assert all(set_names(each) == [each] for each in real)


def test_oai_url_is_used_but_not_in_the_sandbox(arxiv, monkeypatch):
    with Server(StandIn(papers(2))) as other:
        monkeypatch.setenv("BIBFED_ARXIV_OAI_URL", f"{other.url}/oai")
        assert (arxiv.harvest("--sandbox"), len(other.requests)) == ((0, 0), 0)
        assert (arxiv.harvest(), len(other.requests)) == ((0, 0), 1)
    assert other.requests[0].param("from") == ""
    monkeypatch.setenv("BIBFED_ARXIV_OAI_URL", "oai")
    assert arxiv.harvest() == (2, 0)


def test_the_real_service_is_chosen_only_beside_the_real_api():
    def address(**settings):
        with Client("arxiv", settings={"arxiv": settings}) as client:
            return service.Service(client.source("arxiv"), sandbox=False).url

    mirror = "http://127.0.0.1:9/api/query"
    assert (address(), address(url=mirror)) == (service._REAL, "http://127.0.0.1:9/oai")
    with pytest.raises(SettingsError, match="oai_url"):
        address(url=mirror, oai_url=service._REAL)


@pytest.mark.parametrize(("chosen", "used"), [("", 600), ("7", 7)])
def test_pages_get_a_long_timeout_unless_one_is_set(arxiv, monkeypatch, chosen, used):
    timeouts, real = set(), exchange.Exchange
    monkeypatch.setenv("BIBFED_ARXIV_TIMEOUT", chosen)
    monkeypatch.setattr(exchange, "Exchange", lambda *a: timeouts.add(a[2]) or real(*a))
    assert (arxiv.harvest(), timeouts) == ((0, 3), {used})
