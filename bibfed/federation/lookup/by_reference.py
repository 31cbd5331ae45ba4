"""Finding the work behind an entry that has no identifier, by its title and first author."""

from __future__ import annotations

from bibfed.errors import InputError, SourceError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.reports import errors_in
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.run import find_works
from bibfed.federation.sources import SourceSet
from bibfed.model.record import Record
from bibfed.model.text import split_math, words
from bibfed.model.wordlists import SMALL_WORDS, STOP_WORDS
from bibfed.query.tree import Name, Query, Text, all_of, any_of
from bibfed.resolver import cluster

_ENTRIES_PER_SEARCH = 10
_HITS_PER_SEARCH = 200
_TITLE_WORDS = 4


def find_by_reference(sources: SourceSet, entries: list[Record]) -> list[Answer]:
    """For each entry, the one work that the resolver would merge it with."""
    queries = {n: query for n, each in enumerate(entries) if (query := _query(each)) is not None}
    message = "it has no identifier, nor a title and an author"
    answers = [Answer("", "not_found", message=message)] * len(entries)
    indices = list(queries)
    outage = None
    for start in range(0, len(indices), _ENTRIES_PER_SEARCH):
        batch = indices[start : start + _ENTRIES_PER_SEARCH]
        request = SearchRequest(any_of(queries[index] for index in batch), _HITS_PER_SEARCH)
        hits: list[Record] = []
        error = outage
        if not outage:
            try:
                hits, reports = find_works(sources.for_search(), request)
                error = "; ".join(errors_in(reports.values()))
            except (SourceError, InputError) as cause:
                error = outage = str(cause)
        for index in batch:
            failed = Answer("", "failed", message=error, complete=False)
            answers[index] = failed if error else _match(entries[index], hits)
    return answers


def _query(entry: Record) -> Query | None:
    """The first author and a few long words, as titles are often edited on publication."""
    prose = " ".join(split_math(entry.title or "")[::2]).replace("-", " ")
    plain = (word for each in prose.split() if each.isascii() for word in words(each))
    telling = dict.fromkeys(
        word
        for word in plain
        if len(word) > 3 and word.isalpha() and word not in STOP_WORDS | SMALL_WORDS
    )
    longest = sorted(telling, key=len, reverse=True)[:_TITLE_WORDS]
    if not longest or not entry.authors or not words(entry.authors[0].family):
        return None
    lead = entry.authors[0]
    author = Name("author", lead.family, is_collaboration=lead.is_collaboration)
    return all_of([author, *(Text("title", word) for word in longest)])


def _match(entry: Record, hits: list[Record]) -> Answer:
    fits = [hit for hit in hits if hit.identifiers and len(cluster([entry, hit]).groups) == 1]
    # If the search was cut off at its limit, another fit may be among the hits not fetched.
    if len(fits) > 1 or len(hits) == _HITS_PER_SEARCH:
        message = "several works fit its title and author"
        return Answer("", "ambiguous", candidates=tuple(fits), message=message)
    if fits:
        return Answer("", "found", fits[0])
    return Answer("", "not_found", message="no work matches its title and authors with confidence")
