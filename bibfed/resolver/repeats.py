"""Recognising a hit that a source has sent before, without keeping the hit."""

from __future__ import annotations

from bibfed.model.record import Record
from bibfed.resolver.features import Features
from bibfed.resolver.matching import match


def fingerprint(record: Record) -> int:
    """A number that is the same for two copies of one hit. It holds within one process.

    Records with one fingerprint are one work to `cluster`, or else equal in every field. Counts
    and `extra` can change between two requests, so they count only where nothing else can tell.
    """
    if record.identifiers:
        # Chapters, or an article and its erratum, may have just one DOI between them.
        return hash(
            (
                record.title,
                record.type,
                record.pages,
                record.keys,
                *[author.family for author in record.authors[:3]],
                *[(each.key, each.version) for each in record.identifiers],
                *map(fingerprint, record.members),
            )
        )
    steady = record.replace(citation_count=None, read_count=None, extra={})
    # Without its keys, or two entries would pass for identical although they differ in `extra`.
    features = Features(steady.replace(keys=()))
    evidence = match(features, features)
    return hash(steady if evidence and evidence.strength else record)
