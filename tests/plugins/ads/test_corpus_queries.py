"""People's queries, through Client and the stand-in with ADS's own stop words."""

import gzip
import json
import random
import re

import pytest

from bibfed import Author, BibfedError, Client, Identifier, Q, Record
from bibfed.plugin import clean_text, words
from bibfed_ads.standin import StandIn
from tests.helpers import SAMPLE, SEED
from tests.plugins.ads.answers import documents, rows, stop_words


def found(client, query):
    results = client.search(query, limit=1000)
    return {each.value for work in results for each in work.identifiers}


def test_each_query_finds_what_a_user_expects(corpus, serve):
    serve("ads", app=StandIn(documents(corpus), stop_words=stop_words(corpus)))
    wrong = {}
    with Client(["ads"], cache=False, strict=True) as client:
        for query, must_find, must_not_find, _ in rows(corpus, "ads-queries.tsv"):
            hits = found(client, query)
            if odd := (set(must_find.split()) - hits) | (set(must_not_find.split()) & hits):
                wrong[query] = odd
    assert wrong == {}


def readable(bibtex):
    """A BibTeX field as a catalogue shows it: braces remain only in mathematics."""
    pieces = clean_text(re.sub(r"\\sorthelp\{[^}]*\}|\\textbf", "", bibtex)).split("$")
    pieces[::2] = [each.replace("{", "").replace("}", "").replace("~", " ") for each in pieces[::2]]
    return "$".join(pieces)


def names(entry):
    return [name for name in entry.get("authors", ()) if name != "others" and words(name)]


@pytest.fixture(scope="module")
def drawn(corpus):
    with gzip.open(corpus / "labelled" / "astro_a.jsonl.gz", "rt", encoding="utf-8") as lines:
        entries = [each for each in map(json.loads, lines) if each.get("title")]
    chance = random.Random(SEED)
    entries = [each for each in entries if names(each)]
    records = []
    for number, entry in enumerate(chance.sample(entries, SAMPLE)):
        records.append(
            Record(
                title=readable(entry["title"]),
                authors=[Author.parse(readable(chance.choice(names(entry))))],
                identifiers=[Identifier("bibcode", f"2020Test.{number:.>4}....1X")],
            )
        )
    return records


QUERIES = {
    "title": lambda record: record.title,
    "title:phrase": lambda record: str(Q.title(record.title)),
    "Given Family": lambda record: record.authors[0].name,
    "Family, Given": lambda record: record.authors[0].sort_name,
    "author:Given Family": lambda record: f'author:"{record.authors[0].name}"',
    "author:Family, Given": lambda record: f'author:"{record.authors[0].sort_name}"',
}


@pytest.mark.parametrize("form", QUERIES)
def test_titles_and_names_find_their_own_paper(corpus, serve, drawn, form):
    serve("ads", app=StandIn(drawn, stop_words=stop_words(corpus)))
    missed, errors = [], []
    with Client(["ads"], cache=False, strict=True) as client:
        for record in drawn:
            query = QUERIES[form](record)
            try:
                if record.bibcode not in found(client, query):
                    missed.append(query)
            except BibfedError as error:
                errors.append((query, str(error)))
    print(f"{form}: {len(missed)} of {len(drawn)} missed, {len(errors)} errors", missed, errors)
    assert errors == []
    assert len(missed) <= len(drawn) / 100, missed
