"""Finding works by reference: what is asked, of whom, and what a failure does to the answer."""

import csv
import io
import json
from urllib.parse import quote_plus

import pytest

import bibfed
from benchmarks import references as benchmark
from bibfed import Client, IncompleteWarning, NetworkError, Record, SourceError
from bibfed.federation.lookup import searches
from bibfed.plugin import Dialect, Page
from tests.federation.support import Evaluating, Memory, raising
from tests.helpers import only, paper, papers, run

pytestmark = pytest.mark.filterwarnings("ignore::bibfed.IncompleteWarning")

TITLE = "Tidal tails around nearby dwarf galaxies"
WORK = paper(0, title=TITLE, authors=["Okafor, Chidi"], volume="12", pages="345-350")
TEXT = "Okafor, C. 2016, J. Examples, 12, 345"


def source(records, name="memory", **rest):
    backend = Memory(records, name, **rest)
    backend.dialect.checkable = (*Evaluating.checkable, "volume", "page", "venue")
    return backend


def cite(work):
    return f"{work.authors[0].family} et al. {work.year}, J. Examples, {work.volume}, {work.pages}"


def entry(**changes):
    return WORK.replace(**{"identifiers": (), "keys": "key"} | changes)


def resolve(inputs, *sources, **options):
    return Client(sources).resolve(inputs, **options)


def statuses(inputs, *sources):
    return [answer.status for answer in resolve(inputs, *sources)]


def test_the_sandbox_gives_all_three_identifiers():
    (answer,) = bibfed.resolve("Riess et al. 1998, AJ, 116, 1009", sandbox=True)
    assert answer.identifiers.keys() >= {"arxiv", "doi", "bibcode"}
    assert answer.to_dict()["matched_by"] == ["author", "year", "venue", "volume", "page"]


def test_a_later_source_is_searched_only_for_what_is_still_open():
    first = source([only(paper(1), "doi")], "first", lookup_order=1, gives=["doi"])
    second = source(papers(3), "second", lookup_order=2)
    answers = resolve([cite(paper(n)) for n in (1, 2, 3)], second, first)
    assert [answer.record and answer.record.arxiv for answer in answers] == [
        *(paper(1).arxiv, paper(2).arxiv, None)
    ]
    assert answers[2].message == "not in first, second"
    assert [each.query.count("page:") for each in (*first.requests, second.requests[0])] == [3, 2]
    assert second.requests[1:] == [list(only(paper(1), "doi").identifiers)]
    assert answers.reports["second"].fetched == 2


def test_a_title_finds_what_volume_and_page_do_not():
    preprint = only(WORK, "arxiv", type="preprint", venue=None, volume=None, pages=None)
    (answer,) = resolve(f"C. Okafor, {TITLE}, J. Examples 12 (2016) 345", source([preprint]))
    assert (answer.record.arxiv, answer.matched_by) == (WORK.arxiv, ("author", "title", "year"))


def test_a_source_without_volume_and_page_takes_part_by_title_alone():
    assert statuses([entry()], Memory([WORK])) == ["found"]
    (answer,) = resolve(TEXT, plain := Memory([WORK]))
    assert (answer.status, plain.requests) == ("failed", [])
    assert "no source in use can search" in answer.message


def test_a_preprints_journal_reference_is_its_place():
    fields = {"type": "preprint", "venue": None, "volume": None, "pages": None}
    preprint = only(WORK, "arxiv", **fields, journal_ref="J.Examples 12:345-350,2016")
    backend = source([preprint], lacks=["volume"])
    assert statuses([TEXT, TEXT.replace("12", "13")], backend) == ["found", "not_found"]
    assert "author:Okafor" in backend.requests[0].query


@pytest.mark.parametrize(
    ("changes", "differing"),
    [
        ({"volume": "21", "pages": "7"}, "volume and page"),
        ({"date": 2009, "volume": None}, "year"),
        ({"authors": ["Smith, J."], "volume": None, "pages": None}, "author"),
        ({"title": None, "volume": "21"}, "volume"),
        ({"title": None, "pages": "354"}, "page"),
        ({"title": None, "date": 2009}, "year"),
    ],
)
def test_an_entry_that_is_wrong_has_its_work_as_a_candidate(changes, differing):
    (answer,) = resolve(entry(**changes), source([WORK, paper(1)]))
    assert (answer.input, answer.status, answer.record) == ("key", "not_found", None)
    assert [each.doi for each in answer.candidates] == [WORK.doi]
    assert answer.message.endswith(f"differs in {differing}")


def test_a_fit_says_in_what_it_differs():
    (answer,) = resolve(entry(date=2009), source([WORK]))
    assert (answer.status, answer.message) == ("found", "it differs from this work in year")


def test_two_fits_are_ambiguous():
    twin = paper(1, authors=WORK.authors, volume="12", pages="345")
    (answer,) = resolve(TEXT, source([WORK, twin]))
    assert (answer.status, len(answer.candidates), answer.record) == ("ambiguous", 2, None)


def test_a_work_without_identifiers_is_the_answer_only_if_no_source_has_more():
    mine = source([entry()], "mine", lookup_order=0)
    assert resolve(TEXT, mine, source([WORK]))[0].record.doi == WORK.doi
    (answer,) = resolve(TEXT, mine, source([], before=raising(SourceError("down"))))
    assert (answer.record.title, answer.complete) == (TITLE, False)


def test_chapters_that_share_a_doi_are_told_apart():
    chapters = [only(WORK, "doi", type="chapter")]
    chapters.append(chapters[0].replace(title="Dust storms", authors=["Li, Na"], pages="1-9"))
    answers = resolve([TEXT, "Li, N. 2016, J. Examples, 12, 1"], source(chapters))
    assert [(a.record.title, a.message) for a in answers] == [(TITLE, None), ("Dust storms", None)]


@pytest.mark.parametrize(
    "text",
    [
        *("Okafor et al. 2016", "Okafor, C. 2016, ApJ, submitted", "12, 345", TITLE, ""),
        *("2016JEx....12..345", "bibcode 2016JEx....12..345", "10.5555/exam ple", "1601.000012"),
        *("1601.00001 1601.00002", "10.55/12,345", "Some words, really. And some more."),
    ],
)
def test_a_malformed_identifier_and_too_few_parts_are_invalid(text):
    assert (statuses([text, Record(title=TITLE)], backend := source([WORK]))) == ["invalid"] * 2
    assert backend.requests == []


def test_identifiers_only_searches_for_nothing():
    answers = resolve([TEXT, entry(), WORK.doi], backend := source([WORK]), identifiers_only=True)
    assert [(a.status, a.matched_by) for a in answers] == [("invalid", ())] * 2 + [
        ("found", ("doi",))
    ]
    assert (answers[1].message, len(backend.requests)) == ("the entry has no identifier", 1)


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (f"{TEXT}, doi:{WORK.doi}", "found", None),
        (f"[12] {WORK.doi}", "found", None),
        (f"{TEXT}, doi:10.5555/typo", "found", "its doi 10.5555/typo is not known as this work's"),
        (f"{TEXT}, doi:{paper(1).doi}", "ambiguous", "its words fit another"),
        (
            f"{TEXT}6, doi:{WORK.doi}",
            "found",
            "differs from this work in page; check its identifier",
        ),
        (f"{TEXT}6, doi:10.5555/typo", "not_found", "not in memory"),
    ],
)
def test_an_identifier_in_a_text_is_used_and_checked(text, status, message):
    (answer,) = resolve(text, backend := source([WORK, paper(1)]))
    assert answer.status == status
    assert answer.message.endswith(message) if message else len(backend.requests) == 1
    assert status != "found" or answer.record.doi == WORK.doi


def test_an_unknown_identifier_is_no_miss_while_its_text_could_not_be_sought():
    down = raising(SourceError("down"), lambda request: hasattr(request, "query"))
    assert statuses([f"{TEXT}, doi:10.5555/typo"], source([WORK], before=down)) == ["failed"]


def test_after_an_outage_a_source_is_asked_nothing_more():
    down = source([], "down", before=raising(SourceError("no answer", status=503)), lookup_order=1)
    other = source([only(each, "doi") for each in papers(100)], lookup_order=2)
    with pytest.warns(IncompleteWarning, match="down failed: no answer"):
        answers = resolve([*map(cite, papers(120)), entry()], down, other)
    assert [each.status for each in answers] == ["found"] * 100 + ["failed"] * 21
    assert not any(each.complete for each in answers)
    assert (len(down.requests), answers.reports["down"].status) == (1, "failed")


def test_without_a_network_the_sandbox_is_suggested():
    backend = source([], before=raising(NetworkError("refused")), url="http://127.0.0.1")
    assert "--sandbox" in resolve(TEXT, backend)[0].message


@pytest.mark.parametrize(("second_page", "error"), [([], "empty"), (papers(3)[1:], "never came")])
def test_a_search_that_lost_hits_is_not_taken_for_complete(second_page, error):
    pages = {0: [WORK, paper(1)], 2: second_page}
    lossy = source([], before=lambda request: Page(pages.get(request.offset, []), 4), page_size=2)
    (answer,) = resolve(TEXT, lossy)
    assert (answer.status, answer.record, answer.complete) == ("failed", None, False)
    assert error in answer.message


def test_a_query_with_too_many_hits_is_sent_only_once(monkeypatch):
    monkeypatch.setattr(searches, "_HITS_PER_SEARCH", 4)
    backend = source(papers(9), lacks=["volume", "page", "date", "author", "venue"])
    assert statuses(list(map(cite, papers(9))), backend) == ["failed"] * 9
    assert len(backend.requests) == 1


def test_a_refused_question_fails_alone():
    refuse = raising(SourceError("bad", status=400), lambda r: "page:3 " in getattr(r, "query", ""))
    found = statuses(list(map(cite, papers(8))), source(papers(8), before=refuse))
    assert found == ["found", "found", "failed", *["found"] * 5]


@pytest.mark.parametrize("limit", ["_HITS_PER_SEARCH", "window"])
def test_too_many_hits_split_the_batch_and_then_narrow_the_question(limit, monkeypatch):
    def crowd(page, **changes):
        return [paper(page + n, volume="12", pages=str(page), **changes) for n in range(1, 6)]

    backend = source([*crowd(345), WORK, paper(1), paper(2), *crowd(900, authors=WORK.authors)])
    monkeypatch.setattr(backend if limit == "window" else searches, limit, 4)
    answers = resolve([TEXT, cite(paper(1)), cite(paper(2)), TEXT.replace("345", "900")], backend)
    assert [a.record and a.record.doi for a in answers] == [*(w.doi for w in papers(3)), None]
    assert (answers[3].status, "too many" in answers[3].message) == ("failed", True)


def test_batches_fit_the_longest_query_and_a_source_without_or_gets_one_each():
    backend = source(papers(40))
    backend.dialect.max_length = 700
    assert statuses(list(map(cite, papers(40))), backend) == ["found"] * 40
    lengths = [len(quote_plus(each.query, ":")) for each in backend.requests]
    assert (len(lengths), max(lengths) <= 700) == (3, True)
    backend.dialect.any_of = lambda parts: None
    assert statuses(list(map(cite, papers(3))), backend) == ["found"] * 3
    assert len(backend.requests) == 3 + 3


def test_a_plugin_that_raises_fails_the_answer():
    class Raising(Dialect):
        def clause(self, clause):
            raise KeyError(clause.field)

    (answer,) = resolve(entry(), Memory([], dialect=Raising()))
    assert (answer.status, "its plugin raised KeyError" in answer.message) == ("failed", True)


def test_a_source_that_only_ranks_gets_one_small_request_a_reference(serve):
    server = serve("crossref", [WORK, *(paper(n, authors=WORK.authors) for n in range(1, 60))])
    texts = [TEXT, "Journal of Examples 12, 345", entry(volume="1", title="Neutrino masses")]
    answers = Client().resolve(texts, to="doi")
    assert [a.record and a.record.doi for a in answers] == [WORK.doi, WORK.doi, None]
    assert ["rows=20&" in request.target for request in server.requests] == [True] * 3
    assert answers.complete


@pytest.mark.parametrize("name", ["ads", "arxiv", "inspire"])
def test_each_bundled_source_answers_a_batch_in_one_request(serve, name):
    server = serve(name, papers(12))
    answers = Client().resolve(list(map(cite, papers(10))), to="doi")
    assert [answer.record.doi for answer in answers] == [each.doi for each in papers(10)]
    assert len(server.requests) == 1


def test_a_list_is_answered_line_for_line(serve, tmp_path):
    serve("ads", [WORK, paper(1, authors=WORK.authors, venue="Examples #1")])
    lines = [
        "# Tails",
        f"1. {TEXT} # mine",
        "",
        "2. ---. 2016, Examples #1, 1, 2",
        f"{WORK.doi} #3",
    ]
    (file := tmp_path / "list.txt").write_text("\n".join(lines))
    found = run("resolve", "--from", file, "--to", "doi").stdout.split("\n")
    assert found == ["", WORK.doi, "", paper(1).doi, WORK.doi, ""]
    rows = csv.DictReader(io.StringIO(run("resolve", "--from", file, "-f", "csv").stdout))
    assert [row["matched_by"] for row in rows][::2] == ["author year venue volume page", "doi"]
    assert run("resolve", "--from", file).stdout.count("matched by author") == 2
    assert "2 invalid" in run("resolve", "--from", file, "--ids-only").stderr


def test_a_bbl_is_answered_and_converted_under_its_keys(serve, tmp_path):
    serve("ads", [WORK])
    (file := tmp_path / "paper.bbl").write_text(f"\\bibitem{{tails}} {TEXT}\n\\bibitem{{x}} Ibid.")
    rows = map(json.loads, run("resolve", "--from", file, "-f", "jsonl").stdout.splitlines())
    assert [(row["input"], row["status"]) for row in rows] == [("tails", "found"), ("x", "invalid")]
    run("resolve", "--from", file, "-o", tmp_path / "refs.bib")
    assert [(r.keys, r.doi) for r in bibfed.read(tmp_path / "refs.bib")] == [(("tails",), WORK.doi)]
    file.write_text("% $ biblatex auxiliary file $\n")
    command = run("resolve", "--from", file)
    assert (command.exit_code, "paper.bbl: this .bbl is biblatex's" in command.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "client"),
    [("bibitems", "library"), ("bibitems", "ads"), ("titleless", "library")],
)
@pytest.mark.slow
def test_the_labelled_sets_meet_their_targets(corpus, name, client):
    rows, catalogue = benchmark.load(corpus, name)
    rows = rows[-300:] if client == "ads" else rows[:600]
    with getattr(benchmark, client)(catalogue) as asking:
        answers = asking.resolve([row["text"] for row in rows])
    score = benchmark.score(list(zip(rows, answers, strict=True)))
    assert (score.precision >= 0.995, score.recall >= 0.95) == (True, True), score
    assert sum(report.requests for report in answers.reports.values()) <= 15


def test_odd_real_references_each_get_an_answer(corpus):
    lines = (corpus / "references/plain/references.jsonl").read_text(encoding="utf-8").splitlines()
    texts = [json.loads(line)["text"] for line in lines]
    with benchmark.library([WORK]) as client:
        answers = client.resolve(texts)
    assert [answer.input for answer in answers] == texts
    assert {answer.status for answer in answers} == {"not_found", "invalid"}


@pytest.mark.parametrize(
    "text",
    [
        f"{TEXT}; Vries, A. 2016, J. Examples, 1, 2",
        "C. Okafor, J. Examples 12, 345 (2016); A. Vries et al., J. Examples 1, 2 (2016).",
        f"C. Okafor, J. Examples 12, 345 (2016), {WORK.doi}; A. Vries, J. Examples 1, 2 (2016).",
        f"C. Okafor, J. Examples 12, 345 (2016); A. Vries, arXiv:{paper(1).arxiv}.",
    ],
)
def test_of_several_references_in_one_text_the_first_is_found_and_the_rest_named(text):
    (answer,) = resolve([text], source([WORK, paper(1)]))
    assert answer.record.doi == WORK.doi
    assert answer.message.startswith("only its first reference was sought, not '")
    assert "Vries" in answer.message


@pytest.mark.parametrize("rest", ["13, 1 (2017)", "ibid. 13, 1 (2017)", r"{\bf 13}, 1 (2017)"])
def test_a_further_work_in_the_same_journal_is_named(rest):
    (answer,) = resolve([f"C. Okafor, J. Examples 12, 345 (2016); {rest}"], source([WORK]))
    assert answer.record.doi == WORK.doi
    assert "13, 1 (2017)" in answer.message


@pytest.mark.parametrize(
    "rest", ["Erratum: J. Examples 13, 1 (2017)", "Phys. Rev. D 1, 2 (2017)", "13, 1(E) (2017)"]
)
def test_a_second_place_is_no_second_reference(rest):
    (answer,) = resolve([f"C. Okafor, J. Examples 12, 345 (2016); {rest}"], source([WORK]))
    assert (answer.record.doi, answer.message) == (WORK.doi, None)


def test_an_item_that_is_found_by_its_key_says_each_thing_once(tmp_path):
    (file := tmp_path / "paper.bbl").write_text(
        r"\bibitem{10.26093/cds/vizier.1355} Gaia Collaboration. Gaia DR3 Part 1. Main source."
    )
    row = json.loads(run("resolve", "--sandbox", "--from", file, "-f", "jsonl").stdout)
    assert (row["status"], row["message"]) == ("found", "not in ads")


def test_a_bibliography_format_outranks_to_and_says_so(tmp_path):
    command = run("resolve", "--sandbox", "1602.03837", "--to", "doi", "-o", tmp_path / "x.bib")
    assert (command.exit_code, "--to" in command.stderr) == (0, True)
    assert (tmp_path / "x.bib").read_text().startswith("@article")
