"""Sources work at once, yet what they are asked never depends on who is faster."""

import random
import threading
import time

import pytest

from bibfed import BibfedError, Client, IncompleteWarning
from bibfed.federation.lookup import claims
from tests.federation.support import Memory, chapter
from tests.helpers import only, paper, papers, wait_for

WORKS = papers(600)
HELD = {
    "ads": [work for n, work in enumerate(WORKS) if n % 4],
    "arxiv": [only(work, "arxiv", "doi") for work in WORKS],
    "crossref": [only(work, "doi") for work in WORKS],
}
INPUTS = [str(work.identifiers[n % 3 if n % 4 else n // 4 % 2]) for n, work in enumerate(WORKS)]


class Remote(Memory):
    """Has a URL, and so a thread, but answers from a table."""

    url = "http://127.0.0.1"

    def __init__(self, records, name, **rest):
        super().__init__(records, name, **rest)
        self.by_key = {each.key: record for record in records for each in record.identifiers}

    def lookup(self, identifiers):
        self.requests.append(list(identifiers))
        self.before(identifiers)
        return [self.by_key[each.key] for each in identifiers if each.key in self.by_key]


def chain(**before):
    return [
        Remote(held, name, lookup_order=order, before=before.get(name, lambda batch: None))
        for order, (name, held) in enumerate(HELD.items())
    ]


def test_a_later_source_starts_while_the_first_is_still_busy():
    started = threading.Event()

    def last_waits(batch):
        assert len(first.requests) < 12 or started.wait(10)

    first, *others = chain(ads=last_waits, arxiv=lambda batch: started.set())
    assert len(Client([first, *others], strict=True).resolve(INPUTS).records) == 600


def test_a_scheme_that_is_through_goes_on_in_a_batch_that_is_not_full():
    first, second, _ = chain()
    second.batches = lambda identifiers: [identifiers]
    Client([first, second], strict=True).resolve(INPUTS, to="arxiv")
    assert [len(batch) for batch in second.requests] == [75, 75]


def test_a_small_job_takes_one_batch_a_source():
    sources = chain()
    Client(sources).resolve(INPUTS[:40], to="arxiv")
    assert [len(source.requests) for source in sources] == [1, 1, 0]


def test_batches_and_answers_do_not_depend_on_timing():
    def outcome(slow):
        sources = chain(**{slow: lambda batch: time.sleep(random.random() / 200)})
        answers = list(Client(sources).resolve(INPUTS))
        return answers, [source.requests for source in sources]

    assert outcome("ads") == outcome("arxiv") == outcome("crossref")


def test_an_identifier_given_twice_is_asked_for_once():
    first, second, _ = chain()
    answers = Client([first, second]).resolve([INPUTS[0]] * 2 + INPUTS[1:2], to="doi")
    assert [answer.status for answer in answers] == ["found"] * 3
    assert (len(*first.requests), len(*second.requests)) == (2, 1)


def test_each_work_of_an_ambiguous_identifier_is_followed():
    chapters = [chapter("Thin discs", "1-30"), chapter("Relativistic jets", "31-60")]
    linked = [
        work.replace(identifiers=[*work.identifiers, paper(n).bibcode])
        for n, work in enumerate(chapters)
    ]
    preprints = [w.replace(identifiers=[w.bibcode, paper(n).arxiv]) for n, w in enumerate(linked)]
    second = Remote(preprints, "b", looks_up=("bibcode",), batches=lambda ids: [[e] for e in ids])
    (answer,) = Client([Memory(linked, "a", lookup_order=1), second]).resolve("10.5555/book")
    assert [work.arxiv for work in answer.candidates] == [paper(0).arxiv, paper(1).arxiv]


def test_a_second_run_works_offline(serve):
    servers = [serve(name, held[:150]) for name, held in HELD.items()]
    inputs = [*INPUTS[:150], "10.5555/none"]
    first = Client(strict=True).resolve(inputs)
    sent = [len(server.requests) for server in servers]
    assert list(Client(offline=True, strict=True).resolve(inputs)) == list(first)
    assert [len(server.requests) for server in servers] == sent


@pytest.mark.parametrize("how", ["callback", "close", "interrupt"])
def test_every_source_stops_with_the_job(how):
    threads, release = set(), threading.Event()

    def sticks(batch):
        threads.add(threading.current_thread())
        if len(first.requests) == 9:
            release.wait(10)

    def progress(report):
        if report.source == "arxiv":
            threads.add(threading.current_thread())
            wait_for(lambda: len(first.requests) == 9)
            if how != "close":
                raise KeyboardInterrupt if how == "interrupt" else ZeroDivisionError
            client.close()

    first, *others = chain(ads=sticks)
    client = Client([first, *others], progress=progress)
    expected = {"callback": ZeroDivisionError, "close": BibfedError, "interrupt": KeyboardInterrupt}
    with pytest.raises(expected[how]):
        client.resolve(INPUTS)
    assert any(thread.is_alive() for thread in threads), "it waited for the stuck source"
    release.set()
    wait_for(lambda: not any(thread.is_alive() for thread in threads))
    assert len(first.requests) == 9


def test_ctrl_c_in_the_caller_drops_the_batches_still_to_come(monkeypatch):
    threads, release = set(), threading.Event()

    def sticks(batch):
        threads.add(threading.current_thread())
        assert len(source.requests) == 1 or release.wait(10)

    def interrupt(records, **options):
        if records:
            raise KeyboardInterrupt
        return real(records, **options)

    real, source = claims.cluster, chain(ads=sticks)[0]
    monkeypatch.setattr(claims, "cluster", interrupt)
    with pytest.raises(KeyboardInterrupt):
        Client([source]).resolve(INPUTS)
    release.set()
    wait_for(lambda: not any(thread.is_alive() for thread in threads))
    assert len(source.requests) <= 2


def test_a_source_without_a_url_stays_on_the_caller_s_thread():
    threads = []
    source = Memory(papers(1), before=lambda batch: threads.append(threading.current_thread()))
    Client([source]).resolve(paper(0).doi)
    assert threads == [threading.current_thread()]


def test_an_outage_fails_only_what_was_not_answered_before_it():
    def goes_down(batch):
        assert len(source.requests) < 3

    source = Remote(WORKS, "a", before=goes_down)
    with pytest.warns(IncompleteWarning):
        answers = Client([source]).resolve([work.doi for work in WORKS])
    assert [answer.status for answer in answers] == ["found"] * 100 + ["failed"] * 500
    assert len(source.requests) == 3


def test_the_resolver_sees_a_record_again_only_when_its_work_gains_one(monkeypatch):
    seen, real = [], claims.cluster
    monkeypatch.setattr(
        claims, "cluster", lambda r, **options: seen.extend(r) or real(r, **options)
    )
    Client(chain()).resolve(INPUTS)
    assert len(seen) <= 450 + 150 * (1 + 2)


def test_a_record_joins_two_works_that_came_before_it():
    works, (arxiv, doi, _) = claims.Works(), paper(1).identifiers
    for schemes in (["arxiv"], ["bibcode"], ["doi", "bibcode"], ["arxiv", "doi"]):
        works.add([only(paper(1), *schemes)])
    (work,) = works.of(arxiv)
    assert (len(work.members), works.of(doi)) == (4, [work])
