import json
import random

import pytest

import bibfed
from bibfed import Author, Client, Identifier, IncompleteWarning
from tests.helpers import only, paper, papers, run
from tests.transport.faults import inject


def statuses(answers):
    return [answer.status for answer in answers]


def rows(command):
    return [json.loads(line) for line in command.stdout.splitlines()]


def test_every_input_gets_one_answer_in_order(serve):
    serve("ads", papers(3))
    inputs = [paper(2).doi.upper(), "nonsense", paper(9).arxiv, paper(1).bibcode, paper(2).arxiv]
    answers = bibfed.resolve(inputs)
    assert [answer.input for answer in answers] == inputs
    assert statuses(answers) == ["found", "invalid", "not_found", "found", "found"]
    assert answers[0].identifiers == {i.scheme: [i.value] for i in paper(2).identifiers}
    assert (len(answers.records), answers.complete) == (2, True)


def test_1000_mixed_identifiers_take_few_requests(serve):
    works, dice = papers(1000), random.Random(1)
    # A tenth is not in ADS, and a tenth is not on arXiv.
    ads = serve(
        "ads",
        [w if n % 10 else only(w, "doi", "bibcode") for n, w in enumerate(works) if n % 10 != 1],
    )
    arxiv = serve("arxiv", [work for n, work in enumerate(works) if n % 10])
    choices = {0: slice(1, 3), 1: slice(0, 2)}
    inputs = [
        dice.choice(w.identifiers[choices.get(n % 10, slice(3))]) for n, w in enumerate(works)
    ]
    answers = bibfed.resolve(map(str, inputs))
    assert [answer.record.doi for answer in answers] == [work.doi for work in works]
    assert len(ads.requests) <= 22
    assert len(arxiv.requests) <= 6


def test_a_source_is_asked_only_for_what_is_missing(serve):
    serve("ads", [paper(1), only(paper(2), "doi", "bibcode")])
    arxiv = serve("arxiv", papers(3))
    bibfed.resolve([paper(1).bibcode, paper(2).bibcode], to="doi")
    assert arxiv.requests == []
    assert bibfed.resolve([paper(1).bibcode, paper(2).bibcode])[1].record.arxiv == paper(2).arxiv
    (asked,) = [each.param("search_query") for each in arxiv.requests]
    assert (paper(1).doi in asked, paper(2).doi in asked) == (False, True)


def test_links_are_followed_from_an_e_print_to_its_article(serve):
    work = paper(1)
    code = Identifier("bibcode", f"2016arXiv{work.arxiv.replace('.', '')}S")
    serve("ads", [work.replace(identifiers=[code], type="preprint"), only(work, "doi", "bibcode")])
    serve("arxiv", [work])
    assert bibfed.resolve(code.value)[0].identifiers["bibcode"] == [work.bibcode, code.value]


def test_a_temporary_bibcode_leads_to_the_current_one(serve):
    former = Identifier("bibcode", "2023MNRAS.tmp.1679S")
    serve("ads", [paper(1, identifiers=[*paper(1).identifiers, former])])
    assert Client().get(former).bibcode == paper(1).bibcode


@pytest.mark.parametrize("source", ["ads", "arxiv"])
@pytest.mark.parametrize(
    "fault", ["short page", "empty page", "repeats in place of hits", "200 html"]
)
def test_a_bad_reply_is_never_taken_for_not_found(serve, source, fault):
    works = papers(20)
    inject(serve(source, works), lambda number, _: None if number else fault)
    assert statuses(bibfed.resolve(work.arxiv for work in works)) == ["found"] * 20


def test_a_source_that_was_down_gives_failed(serve):
    serve("arxiv", [paper(1)])
    ads = serve("ads", [])
    inject(ads, lambda *_: "503")
    inputs = [paper(1).arxiv, *(paper(n).doi for n in range(2, 200))]
    with pytest.warns(IncompleteWarning, match="ads failed"):
        answers = bibfed.resolve(inputs)
    assert statuses(answers) == ["found"] + ["failed"] * 198
    assert not answers[0].complete
    assert len(ads.requests) == 5
    assert run("resolve", *inputs[:2]).exit_code == 3


def test_without_ads_a_bibcode_is_not_declared_unknown(serve, monkeypatch):
    serve("arxiv", [])
    serve("ads", [])
    monkeypatch.delenv("ADS_API_TOKEN")
    found = rows(run("resolve", paper(1).bibcode, paper(1).arxiv, "-f", "jsonl"))
    assert [row["status"] for row in found] == ["failed", "not_found"]
    assert "token" in found[0]["message"]


def unrelated(number, doi, *schemes):
    own = only(paper(number), *schemes).identifiers
    title = ["Tidal tails of dwarf galaxies", "Lattice gauge theory revisited"][number % 2]
    return paper(
        number,
        identifiers=[*own, Identifier("doi", doi)],
        title=title,
        authors=[Author(title[:5], "A.")],
    )


def test_a_doi_that_two_preprints_claim_is_ambiguous(serve):
    serve("arxiv", [unrelated(n, "10.1000/issue", "arxiv") for n in (1, 2)])
    (answer,) = bibfed.resolve("10.1000/issue")
    assert (answer.status, len(answer.candidates), answer.identifiers) == ("ambiguous", 2, {})
    with pytest.raises(bibfed.AmbiguousError):
        Client().get("10.1000/issue")


def test_a_wrong_doi_on_arxiv_is_not_passed_on(serve):
    serve("arxiv", [unrelated(1, "10.1000/other", "arxiv")])
    serve("ads", [unrelated(2, "10.1000/other", "bibcode")])
    preprint, article = bibfed.resolve([paper(1).arxiv, "10.1000/other"])
    assert preprint.identifiers == {"arxiv": [paper(1).arxiv]}
    assert "another work's" in preprint.message
    assert (article.record.bibcode, article.record.arxiv) == (paper(2).bibcode, None)


def test_get_merges_every_searched_source(serve):
    serve("arxiv", [paper(1)])
    serve("ads", [paper(1)])
    assert set(Client().get(paper(1).doi).sources) == {"arxiv", "ads"}
    with pytest.raises(bibfed.NotFoundError, match="not in ads, arxiv"):
        Client().get(paper(2).doi)


class TestCommand:
    @pytest.fixture(autouse=True)
    def _served(self, serve):
        serve("ads", papers(3))

    @pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
    def test_to_prints_one_column_line_for_line(self, encoding):
        text = (
            f"# mine\r\n{paper(1).arxiv}\r\n\r\njunk\r\n{paper(9).arxiv}\r\n {paper(2).bibcode} # x"
        )
        command = run("resolve", "--to", "doi", input=text.encode(encoding))
        assert command.stdout.splitlines() == ["", paper(1).doi, "", "", "", paper(2).doi]
        assert "junk: invalid" in command.stderr

    def test_each_entry_of_a_bibliography_is_answered(self, tmp_path):
        path = tmp_path / "refs.bib"
        path.write_text(
            f"@misc{{a, eprint={{{paper(9).arxiv}}}, doi={{{paper(1).doi}}}}}\n"
            "@misc{b, title={No identifier}}\n@misc{c, title = = {}\n"
        )
        found = rows(run("resolve", "--from", path, "-f", "jsonl"))
        assert [row["status"] for row in found] == ["found", "invalid", "invalid"]
        assert [row["input"] for row in found[:2]] == ["a", "b"]

    def test_csv_has_a_row_per_input_and_no_formula(self):
        lines = run("resolve", paper(1).arxiv, "=1+1", "-f", "csv").stdout.splitlines()
        assert lines[1].startswith(f"{paper(1).arxiv},found,{paper(1).arxiv},{paper(1).doi}")
        assert lines[2].startswith("'=1+1,invalid")
        assert "\n'＝1+1,invalid" in run("resolve", "＝1+1", "-f", "csv").stdout

    def test_bibliography_formats_get_the_works_and_misses_go_to_standard_error(self):
        command = run("resolve", paper(1).arxiv, paper(9).arxiv, "-f", "bibtex")
        assert command.stdout.count("@article") == 1
        assert f"{paper(9).arxiv}: not_found" in command.stderr


def test_a_short_and_then_an_empty_reply_do_not_pass_for_unknown_ids(serve):
    works = papers(40)
    faults = {0: "short page", 1: "empty page"}
    inject(serve("arxiv", works), lambda number, _: faults.get(number))
    assert statuses(bibfed.resolve([work.arxiv for work in works], to="arxiv")) == ["found"] * 40


def test_a_paper_that_ads_has_not_loaded_yet_is_said_so_and_asked_for_again(serve):
    arxiv, ads = serve("arxiv", [only(paper(1), "arxiv")]), serve("ads", [])
    assert bibfed.resolve(paper(1).arxiv)[0].message == "not in ads"
    ads.app = Client().source("ads").stand_in([paper(1)])
    assert Client().get(paper(1).arxiv).bibcode == paper(1).bibcode
    assert len(arxiv.requests) == 1


def test_citations_during_an_outage_is_a_failure_not_an_absence(serve):
    serve("arxiv", [paper(1)])
    inject(serve("ads", [paper(1)]), lambda *_: "503")
    with pytest.raises(bibfed.SourceError, match="HTTP 503"):
        Client().citations(paper(1).arxiv)


def test_an_entry_that_disagrees_with_its_identifier_is_pointed_out(serve):
    serve("ads", papers(3))
    other_paper = unrelated(1, paper(2).doi)
    two_papers = paper(1, identifiers=[paper(1).identifiers[0], paper(2).identifiers[1]])
    first, second, sound = bibfed.resolve([other_paper, two_papers, paper(1)])
    assert "title or authors" in first.message
    assert f"doi {paper(2).doi} is not" in second.message
    assert sound.message is None


def test_a_service_beats_a_typo_in_the_library_and_refresh_leaves_the_library_out(serve):
    serve("ads", papers(3))
    typo = paper(1, identifiers=[paper(9).identifiers[0], *paper(1).identifiers[1:]], keys=["k"])
    Client().save([typo, unrelated(2, paper(2).doi).replace(keys=["wrong"])])
    assert Client().resolve(paper(2).doi)[0].record.bibcode == paper(2).bibcode
    assert Client(refresh=True).resolve(paper(1).doi)[0].record.arxiv == paper(1).arxiv
