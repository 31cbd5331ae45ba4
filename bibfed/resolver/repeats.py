"""Recognising a hit that a source has sent before, without keeping the hit."""

from __future__ import annotations

from bibfed.model.record import Record


def fingerprint(record: Record) -> int:
    """A number that is the same for two copies of one hit. It holds within one process.

    Records with identifiers and one fingerprint are one work to `cluster`. Their counts and `extra`
    are left out, as those can change between two requests.
    """
    if not record.identifiers:
        # Any field may be all that tells two hits apart, such as the notes on two file entries.
        return hash(record)
    marks: list[object] = [record.title, record.type]
    marks += [(each.key, each.version) for each in record.identifiers]
    if record.keys or record.members or not (record.arxiv or record.bibcode):
        # Chapters may have just one DOI between them, and a typed identifier may be wrong.
        marks += [record.pages, record.keys, *[author.family for author in record.authors[:3]]]
    return hash((*marks, *map(fingerprint, record.members)))
