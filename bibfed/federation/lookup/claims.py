"""Which of several different works an identifier belongs to."""

from __future__ import annotations

from bibfed.model.identifier import Identifier
from bibfed.model.record import Record


def best_claimants(works: list[Record], identifier: Identifier) -> list[Record]:
    """The works with the strongest claim. More than one makes the identifier ambiguous."""
    if len(works) < 2:
        return works
    claims = [_claim(work, identifier) for work in works]
    strongest = max(claims)
    return [work for work, claim in zip(works, claims, strict=True) if claim == strongest]


def is_authors_claim(work: Record, identifier: Identifier) -> bool:
    """Whether a work has a DOI only because its preprint names it."""
    return identifier.scheme == "doi" and not _claim(work, identifier)


def _claim(work: Record, identifier: Identifier) -> tuple[int, ...]:
    """A claim's strength, its weightiest part first. Empty where only a preprint makes it."""
    holders = [each for each in work.members or [work] if each.has(identifier)]
    # An entry from the user's own files may have a typo, and an erratum repeats its article's ids.
    standing = any(not each.keys for each in holders), work.type != "erratum"
    if identifier.scheme == "arxiv":
        return standing
    published = [each for each in holders if each.type != "preprint"]
    if not published:
        return ()
    value = identifier.value.lower()
    is_preferred = any(each.ids(identifier.scheme)[0].lower() == value for each in published)
    # Chapters carry their book's DOI.
    is_whole = work.type in ("book", "proceedings")
    return *standing, is_preferred + is_whole
