"""The stand-in and the dialect against what arXiv's own query code answers, and real titles."""

import gzip
import json
import random
import re
from urllib.parse import urlencode

import pytest

import bibfed
from bibfed import Client, Q
from bibfed.testing import Request
from bibfed_arxiv.standin import StandIn
from tests.helpers import SAMPLE, SEED, tsv_rows

# The stand-in serves Records, which have lost these details of arXiv's own text.
DEPARTURES = {
    "all:the": "a collaboration's Record drops its leading The",
    'au:"The MAGIC Collaboration"': "a collaboration's Record drops its leading The",
    "all:a": "arXiv splits a group's name at `and`, and folds a garbled letter otherwise",
    "ti:quantum and abs:spin": "arXiv splits a group's name at `and`",
    'doi:"10.1143/JPSJ.78.053704"': "a Record's DOI has no trailing comma",
    'doi:"10.1143/JPSJ.78.053704,"': "a Record's DOI has no trailing comma",
}


@pytest.fixture(scope="module")
def stand_in(corpus):
    return StandIn(bibfed.read(corpus / "answers/arxiv-docs.jsonl"))


def test_the_stand_in_answers_as_arxiv_does(corpus, stand_in):
    def answer(query):
        params = urlencode({"search_query": query, "max_results": 500})
        reply = stand_in(Request("GET", f"{stand_in.path}?{params}"))
        found = re.findall(r"<id>http://arxiv.org/abs/(.+?)v\d+<", reply.body)
        return "hits" if reply.status == 200 else "error", set(found)

    known = tsv_rows(corpus / "answers/arxiv-native.tsv")
    wrong = {q for q, outcome, ids, _ in known if answer(q) != (outcome, set(ids.split()))}
    assert wrong == set(DEPARTURES)
    assert len(wrong) <= 0.03 * len(known)


def test_queries_find_what_users_expect(corpus, stand_in, serve):
    serve("arxiv", app=stand_in)
    wrong = {}
    with Client("arxiv", cache=False) as client:
        for query, wanted, unwanted, _ in tsv_rows(corpus / "answers/arxiv-queries.tsv"):
            found = {hit.arxiv for hit in client.stream(query)}
            missed, extra = set(wanted.split()) - found, set(unwanted.split()) & found
            if missed or extra:
                wrong[query] = {"missed": missed, "extra": extra}
    assert wrong == {}


@pytest.fixture(scope="module")
def drawn(corpus, tmp_path_factory):
    """Papers with real titles, TeX and all, each with one of its authors."""
    with gzip.open(corpus / "labelled/astro_a.jsonl.gz", "rt", encoding="utf-8") as lines:
        entries = [each for each in map(json.loads, lines) if each.get("authors")]
    pick = random.Random(SEED)
    path = tmp_path_factory.mktemp("drawn") / "drawn.bib"
    with path.open("w", encoding="utf-8") as file:
        for number, entry in enumerate(pick.sample(entries, SAMPLE), 1):
            # One bibliography has a sorting macro of its own in front of its names.
            names = re.sub(r"\\sorthelp\{.*?\}", "", " and ".join(entry["authors"][:20]))
            fields = f"title={{{entry['title']}}}, author={{{names}}}, eprint={{2001.{number:05}}}"
            print(f"@article{{k{number}, {fields}}}", file=file)
    papers = [(each, pick.choice(each.authors)) for each in bibfed.read(path)]
    assert len(papers) == SAMPLE
    return papers


ASKED = {
    "plain title": lambda record, _: record.title,
    "fielded title": lambda record, _: Q.title(record.title),
    "plain name": lambda _, author: author.name,
    "plain name, family first": lambda _, author: author.sort_name,
    "fielded name": lambda _, author: Q.author(author.name),
    "fielded name, family first": lambda _, author: Q.author(author.sort_name),
}


@pytest.mark.parametrize("form", ASKED)
def test_real_titles_and_names_find_their_own_paper(drawn, serve, form):
    serve("arxiv", [record for record, _ in drawn])
    missed = []
    with Client("arxiv", cache=False) as client:
        for record, author in drawn:
            query = ASKED[form](record, author)
            if record.arxiv not in {hit.arxiv for hit in client.stream(query)}:
                missed.append(query)
    print(f"{form}: {len(missed)} of {len(drawn)} missed", *missed, sep="\n")
    assert len(missed) <= 0.01 * len(drawn)
