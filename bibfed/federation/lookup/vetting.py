"""Whether a file's entry describes the work that its identifier leads to.

A mistyped identifier is usually a valid one.
"""

from __future__ import annotations

from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.text import words
from bibfed.resolver import conflict

# As a DOI, a shared identifier gets the scrutiny that the resolver gives to borrowed ones.
_LINK = (Identifier("doi", "10.0000/link"),)
_UNRELATED = 0.2


def describes(entry: Record, work: Record) -> bool:
    versions = work.members or (work,)
    # The library may hold this very entry, which cannot vouch for itself.
    return any(_fits(entry, each) for each in [v for v in versions if not v.keys] or versions)


def _fits(entry: Record, version: Record) -> bool:
    ours, theirs = _long_words(entry), _long_words(version)
    our_names, their_names = _family_names(entry), _family_names(version)
    if not ours or not theirs:
        unknown = not our_names or not their_names or version.authors[0].is_collaboration
        return unknown or any(our_names[0] & name for name in their_names)
    if len(ours & theirs) < _UNRELATED * min(len(ours), len(theirs)):
        return len(our_names) > 1 and our_names == their_names  # Retitled by the same team.
    claim = entry.replace(identifiers=_LINK, type="preprint", volume=None, pages=None)
    return not conflict(claim, version.replace(identifiers=_LINK))


def _long_words(record: Record) -> set[str]:
    return {word[:6] for word in words(record.title or "") if len(word) > 3}


def _family_names(record: Record) -> list[set[str]]:
    return [set(words(each.family)) for each in record.authors if not each.is_collaboration]
