"""Finding the work behind an entry that has no identifier, by its title and first author."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from bibfed.errors import InputError, SourceError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.reports import Report
from bibfed.model.record import Record
from bibfed.model.text import split_math, words
from bibfed.query.tree import Name, Query, Text, all_of, any_of
from bibfed.resolver import cluster

Search = Callable[[Query, int], tuple[list[Record], Mapping[str, Report]]]

_ENTRIES_PER_SEARCH = 10
_HITS_PER_ENTRY = 20
_TITLE_WORDS = 4
_COMMON = frozenset("from that their then there these they this will with into such".split())


def identify(records: list[Record], search: Search) -> list[Answer]:
    """For each record, the one work that the resolver would merge it with."""
    queries = {
        index: query for index, each in enumerate(records) if (query := _query(each)) is not None
    }
    unsearchable = Answer(
        "", "not_found", message="it has no identifier, nor a title and an author"
    )
    answers = [unsearchable] * len(records)
    indices = list(queries)
    outage = None
    for start in range(0, len(indices), _ENTRIES_PER_SEARCH):
        batch = indices[start : start + _ENTRIES_PER_SEARCH]
        limit = _HITS_PER_ENTRY * _ENTRIES_PER_SEARCH
        try:
            if outage:
                raise outage
            hits, reports = search(any_of(queries[index] for index in batch), limit)
            fault = "; ".join(str(each) for each in reports.values() if each.fell_short)
        except (SourceError, InputError) as error:
            outage, hits, fault = error, [], str(error)
        for index in batch:
            failed = Answer("", "failed", message=fault, complete=False)
            answers[index] = failed if fault else _match(records[index], hits, len(hits) == limit)
    return answers


def _query(record: Record) -> Query | None:
    """A few long words, as titles are often edited on publication."""
    prose = " ".join(split_math(record.title or "")[::2])
    plain = (word for word in prose.replace("-", " ").split() if word.isascii())
    usable = {
        w: None
        for each in plain
        for w in words(each)
        if len(w) > 3 and w.isalpha() and w not in _COMMON
    }
    longest = sorted(usable, key=len, reverse=True)[:_TITLE_WORDS]
    if not longest or not record.authors or not words(record.authors[0].family):
        return None
    lead = record.authors[0]
    author = Name("author", lead.family, is_collaboration=lead.is_collaboration)
    return all_of([author, *(Text("title", word) for word in longest)])


def _match(record: Record, hits: list[Record], cut_short: bool) -> Answer:
    rivals = [hit for hit in hits if hit.identifiers and len(cluster([record, hit]).groups) == 1]
    if len(rivals) == 1 and not cut_short:
        return Answer("", "found", rivals[0])
    if rivals or cut_short:
        return Answer(
            "", "ambiguous", None, tuple(rivals), "several works fit its title and author"
        )
    return Answer("", "not_found", message="no work matches its title and authors with confidence")
