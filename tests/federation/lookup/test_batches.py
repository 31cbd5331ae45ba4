import pytest

import bibfed
from bibfed import (
    Author,
    Client,
    Identifier,
    IncompleteWarning,
    InputError,
    NotFoundError,
    SourceError,
)
from bibfed.plugin import Backend, Page
from tests.federation.support import Memory, chapter, raising
from tests.helpers import only, paper, papers, run

DOIS = [work.doi for work in papers(16)]


def statuses(source, inputs=DOIS):
    with pytest.warns(IncompleteWarning):
        return [answer.status for answer in Client([source]).resolve(inputs)]


@pytest.mark.parametrize(("message", "requests"), [(f"bad id {DOIS[5]}", 3), ("bad id", 9)])
def test_an_identifier_that_gets_its_batch_refused_fails_alone(message, requests):
    refuse = raising(SourceError(message, status=400), lambda ids: DOIS[5] in map(str, ids))
    source = Memory(papers(16), before=refuse)
    assert statuses(source) == ["found"] * 5 + ["failed"] + ["found"] * 10
    assert len(source.requests) == requests


def test_a_source_that_refuses_everything_is_not_asked_one_by_one():
    source = Memory([], before=raising(SourceError("no", status=400)))
    assert statuses(source, [work.doi for work in papers(200)]) == ["failed"] * 200
    assert len(source.requests) == 25


def test_an_identifier_that_a_plugin_leaves_out_of_its_batches_is_not_called_unknown():
    source = Memory(papers(2), batches=lambda identifiers: [identifiers[:1]])
    assert statuses(source, DOIS[:2]) == ["found", "failed"]


def test_a_look_up_that_gives_something_else_than_records_fails():
    assert statuses(Memory([], lookup=lambda identifiers: ["text"]), DOIS[:1]) == ["failed"]


def test_an_identifier_that_no_source_can_look_up_is_not_called_unknown():
    assert statuses(Backend(), DOIS[:1]) == ["failed"]


def test_a_source_that_is_down_is_not_asked_in_later_rounds():
    down = Memory([], "a", before=raising(SourceError("down")), lookup_order=1)
    with pytest.warns(IncompleteWarning):
        Client([down, Memory([only(paper(1), "arxiv", "doi")], "b")]).resolve(paper(1).doi)
    assert len(down.requests) == 1


def test_a_source_that_is_down_matters_only_if_it_could_have_added_something():
    sources = [
        Memory([], "a", before=raising(SourceError("down")), lookup_order=1),
        Memory([paper(1)], "b"),
    ]
    assert Client(sources).resolve(paper(1).doi)[0].complete


def test_a_provisional_bibcode_is_followed_to_the_final_one():
    early = Identifier("bibcode", "2023MNRAS.tmp.1679S")
    first = Memory([paper(1, identifiers=[*paper(1).identifiers[:2], early])], "a", lookup_order=1)
    (answer,) = Client([first, Memory([paper(1)], "b")]).resolve(paper(1).doi)
    assert answer.record.bibcode == paper(1).bibcode


def test_a_doi_belongs_to_the_book_rather_than_its_chapters():
    book = chapter("Lectures on Accretion", None).replace(type="book", authors=[Author("Vries")])
    chapters = [chapter("Thin discs", "1-30"), chapter("Relativistic jets", "31-60")]
    assert Client([Memory([*chapters, book])]).get("10.5555/book").type == "book"
    assert Client([Memory(chapters)]).resolve("10.5555/book")[0].status == "ambiguous"


@pytest.mark.parametrize("scheme", ["arxiv", "doi"])
def test_an_identifier_belongs_to_the_article_rather_than_its_erratum(scheme):
    erratum = only(paper(1), scheme, type="erratum", title="Erratum: Neutrino study 1", pages="9")
    assert Client([Memory([erratum, paper(1)])]).get(paper(1).ids(scheme)[0]).type == "article"


def test_get_says_when_the_version_does_not_exist():
    source = Memory([paper(1)], gives=("arxiv", "version"))
    with pytest.raises(NotFoundError, match="not its version 7"):
        Client([source]).get(f"{paper(1).arxiv}v7")
    assert Client([source]).resolve(f"{paper(1).arxiv}v7")[0].status == "found"


def test_an_unknown_scheme_is_refused():
    with pytest.raises(InputError, match="Did you mean 'doi'"):
        Client([Memory([])]).resolve(DOIS, to="dio")


def test_answers_show_each_input_as_text():
    answers = Client([Memory(papers(1))]).resolve([DOIS[0], "<b>"])
    assert f"{DOIS[0]}: found  {paper(0).arxiv}" in repr(answers)
    assert "&lt;b&gt;" in answers._repr_html_()


def test_control_characters_in_a_key_reach_no_page_or_terminal(tmp_path, serve):
    serve("ads", papers(1))
    entry = paper(0, keys=["a\x1b[2J\u202eb"])
    answers = Client().resolve(entry)
    bibfed.write([entry], path := tmp_path / "refs.jsonl")
    shown = [repr(answers), answers._repr_html_(), bibfed.merge([entry])._repr_html_()]
    shown += [run("resolve", "--from", path, "-f", name).output for name in ("table", "csv")]
    assert not {"\x1b", "\u202e"} & set("".join(shown))


def test_a_report_keeps_an_error_though_a_later_round_goes_well():
    bad = raising(SourceError("bad id", status=400), lambda ids: DOIS[0] in map(str, ids))
    first = Memory([], "a", before=bad, lookup_order=1)
    with pytest.warns(IncompleteWarning):
        answers = Client([first, Memory([only(paper(0), "arxiv", "doi")], "b")]).resolve(DOIS[0])
    assert (len(first.requests), answers.reports["a"].status) == (2, "partial")


def test_a_lagging_source_that_failed_is_not_said_to_lack_the_work():
    late = Memory([], "a", before=raising(SourceError("down")), lookup_order=1, lags=True)
    (answer,) = Client([late, Memory([paper(1)], "b")]).resolve(paper(1).doi)
    assert answer.message is None


def test_a_preprint_s_bibcode_is_followed_to_the_article_s():
    code = Identifier("bibcode", f"2016arXiv{paper(1).arxiv.replace('.', '')}S")
    first = Memory([paper(1, identifiers=[*paper(1).identifiers[:2], code])], "a", lookup_order=1)
    (answer,) = Client([first, Memory([paper(1)], "b")]).resolve(paper(1).doi)
    assert answer.record.bibcode == paper(1).bibcode


def test_a_journal_s_details_are_sought_only_for_a_work_that_seems_published():
    draft = {"type": "preprint", "venue": None, "volume": None, "pages": None}
    preprints = [only(paper(1), "arxiv", **draft), only(paper(2), "arxiv", "doi", **draft)]
    publisher = Memory([], "b", gives=("publication",), looks_up=("arxiv",))
    Client([Memory(preprints, "a", lookup_order=1), publisher]).resolve(preprints)
    assert list(map(str, *publisher.requests)) == [paper(2).arxiv]


def test_a_doi_belongs_to_the_work_whose_main_doi_it_is():
    owner = chapter("Thin discs", "1-30")
    other = chapter("Relativistic jets", "31-60")
    other = other.replace(identifiers=["10.5555/jets", *other.identifiers])
    assert Client([Memory([other, owner])]).get("10.5555/book").title == "Thin discs"


def test_an_entry_s_second_identifier_is_asked_only_if_its_first_leads_nowhere():
    source = Memory([only(paper(1), "arxiv"), only(paper(2), "doi")])
    Client([source]).resolve([only(paper(n), "arxiv", "doi") for n in (1, 2)])
    assert list(map(str, source.requests[1])) == [paper(2).doi]


def test_enriching_does_not_turn_a_chapter_into_the_book_whose_doi_it_has():
    book = chapter("Lectures on Accretion", None).replace(type="book", authors=[Author("Vries")])
    source = Memory([chapter("Thin discs", "1-30"), book])
    publisher = Memory([book], "publisher", fetch=lambda request: Page([], 0))
    works = Client([source, publisher]).search("discs", enrich=True)
    assert [work.type for work in works] == ["chapter"]


def test_an_error_in_cutting_batches_fails_the_identifiers():
    with pytest.warns(IncompleteWarning, match="ZeroDivisionError"):
        (answer,) = Client([Memory([], batches=lambda identifiers: 1 / 0)]).resolve(DOIS[0])
    assert answer.status == "failed"


class Aliases(Memory):
    """Finds a work only if it is asked for alone."""

    lookup_order = 1

    def lookup(self, identifiers):
        found = super().lookup(identifiers)
        return found if len(identifiers) == 1 else []

    def lookup_alone(self, identifier):
        return self.lookup([identifier])


def asked_alone(source):
    return [str(*batch) for batch in source.requests if len(batch) == 1]


def test_the_last_resort_gets_only_what_no_batch_found_and_its_links_are_followed():
    last = Aliases([only(paper(1), "doi", "bibcode")], "a", looks_up=("doi",))
    other = Memory([paper(0), only(paper(1), "arxiv", "bibcode")], "b")
    answers = Client([last, other]).resolve(DOIS[:3])
    assert asked_alone(last) == DOIS[1:3]
    assert [answer.status for answer in answers] == ["found", "found", "not_found"]
    assert answers[1].record.arxiv == paper(1).arxiv


def test_the_last_resort_does_not_repeat_what_was_asked_alone():
    Client([last := Aliases([])]).resolve(DOIS[0])
    assert asked_alone(last) == DOIS[:1]


def test_a_preprint_s_word_for_a_doi_does_not_spare_the_last_resort():
    draft = {"type": "preprint", "venue": None, "volume": None, "pages": None}
    preprints = Memory([only(work, "arxiv", "doi", **draft) for work in papers(2)], "b")
    last = Aliases([only(paper(1), "doi")], "a", looks_up=("doi",))
    answers = Client([last, preprints]).resolve([work.arxiv for work in papers(2)])
    assert answers[1].record.venue == paper(1).venue


def test_an_identifier_whose_last_resort_fails_is_not_called_unknown():
    source = Aliases([], before=raising(SourceError("down"), lambda ids: len(ids) == 1))
    assert statuses(source, DOIS[:3]) == ["failed"] * 3
    assert len(source.requests) == 2
