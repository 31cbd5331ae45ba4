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
from bibfed.plugin import Backend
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
