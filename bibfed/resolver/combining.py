"""One record from the records of one work."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from bibfed.errors import InputError
from bibfed.model.author import Author
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.text import fold
from bibfed.resolver.leftovers import combine_extra
from bibfed.resolver.versions import canonical, is_preprint, version_of

# These place one version, so another version never fills a gap in them.
_OF_THE_VERSION = ("type", "venue", "volume", "issue", "pages", "publisher", "refereed")
_FROM_THE_CITED = ("title", "abstract", "date")
_FROM_THE_PREPRINT = ("primary_category", "comment", "journal_ref", "updated")
_LARGEST = ("citation_count", "read_count")


def combine(
    records: Sequence[Record], reasons: Iterable[str] = (), *, prefer: str = "published"
) -> Record:
    """The record of the work that all these describe, whatever their order."""
    check_preference(prefer)
    if not records:
        raise InputError("There are no records to combine.")
    return records[0] if len(records) == 1 else _combine(records, reasons, prefer)


def as_version(record: Record, prefer: str) -> Record:
    """A merged record turned to cite its preferred version, if it has that and cites the other."""
    wanted = prefer == "preprint"
    if not record.members or is_preprint(record) == wanted:
        return record
    cited = _in_order(record.members, prefer)[0]
    return _combine([record], (), prefer) if is_preprint(cited) == wanted else record


def check_preference(prefer: str) -> None:
    if prefer not in ("published", "preprint"):
        raise InputError(f"prefer is 'published' or 'preprint', not {prefer!r}.")


def _combine(records: Sequence[Record], reasons: Iterable[str], prefer: str) -> Record:
    members = _in_order([each for record in records for each in record.members or [record]], prefer)
    cited = [each for each in members if version_of(each) == version_of(members[0])]
    preprint_first = sorted(members, key=lambda each: not is_preprint(each))
    # A merged record may have gained names and identifiers that its members lack.
    everything = members + sorted((each for each in records if each.members), key=canonical)

    givers: dict[str, Record] = {}
    for names, candidates in (
        (_OF_THE_VERSION, cited),
        (_FROM_THE_CITED, members),
        (_FROM_THE_PREPRINT, preprint_first),
    ):
        for name in names:
            for giver in candidates:
                if (value := getattr(giver, name)) or value is False:
                    givers[name] = giver
                    break
    for name in _LARGEST:
        if counted := [each for each in members if getattr(each, name) is not None]:
            givers[name] = max(counted, key=lambda each: getattr(each, name))
    values: dict[str, Any] = {name: getattr(giver, name) for name, giver in givers.items()}

    for name, candidates in (
        ("categories", preprint_first),
        ("keywords", members),
        ("report_numbers", members),
        ("notices", members),
        ("links", members),
    ):
        if having := [each for each in candidates if getattr(each, name)]:
            givers[name] = having[0]
            values[name] = _unique(item for each in having for item in getattr(each, name))
    pdfs = [link for each in preprint_first for link in each.links if link.kind == "pdf"]
    values["links"] = _unique([*(e for e in values.get("links", ()) if e.kind != "pdf"), *pdfs])

    fullest = max(members, key=_fullness)
    if fullest.authors:
        givers["authors"] = fullest
        values["authors"] = _with_details(fullest, members)
        values["more_authors"] = fullest.more_authors

    return Record(
        **values,
        identifiers=_identifiers(everything, prefer),
        extra=combine_extra(members, cited),
        sources=tuple(sorted({name for each in everything for name in each.sources})),
        keys=_unique(key for each in everything for key in each.keys),
        members=tuple(members),
        provenance={
            name: origin[0]
            for name, giver in givers.items()
            if (origin := giver.sources or giver.keys)
        },
        reasons=tuple(sorted({*reasons, *(reason for each in records for reason in each.reasons)})),
    )


def _in_order(members: Iterable[Record], prefer: str) -> list[Record]:
    """The version to cite first; within a version, the record that places it best."""

    def rank(record: Record) -> tuple[Any, ...]:
        details = (record.volume, record.pages, record.doi, record.issue, record.abstract)
        return (
            (prefer, "published", "preprint", None).index(version_of(record)),
            not record.title,
            ".tmp" in (record.bibcode or ""),
            not (record.volume and record.pages),
            -sum(map(bool, details)),
            -len(str(record.date or "")),
            canonical(record),
        )

    return sorted(members, key=rank)


def _unique(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))


def _identifiers(records: list[Record], prefer: str) -> tuple[Identifier, ...]:
    if prefer == "published":  # The publisher's DOI before what an author told arXiv.
        records = sorted(records, key=is_preprint)
    former = {bibcode for each in records for bibcode in each.ids("bibcode")[1:]}

    def rank(identifier: Identifier) -> tuple[int, ...]:
        if identifier.scheme != "bibcode":
            return (0,)
        other_version = bool(identifier.implied) != (prefer == "preprint")
        return (other_version, ".tmp" in identifier.value, identifier.value in former)

    latest: dict[str, Identifier] = {}
    for identifier in (each for record in records for each in record.identifiers):
        known = latest.setdefault(identifier.key, identifier)
        # Some sources lower the case of every DOI.
        better_spelt = known.value.islower() and not identifier.value.islower()
        if better_spelt or (identifier.version or 0) > (known.version or 0):
            latest[identifier.key] = identifier
    return tuple(sorted(latest.values(), key=rank))


def _fullness(record: Record) -> tuple[int, bool, int]:
    spelt_out = sum(len((author.given or "").replace(".", "")) for author in record.authors)
    return len(record.authors), not record.more_authors, spelt_out


def _with_details(fullest: Record, members: list[Record]) -> tuple[Author, ...]:
    """The fullest list, with the affiliations and ORCIDs that only other lists have."""
    authors = list(fullest.authors)
    for member in members:
        if member is fullest or not any(a.affiliations or a.orcid for a in member.authors):
            continue
        theirs = _by_name(member.authors)
        for name, index in _by_name(authors).items():
            if name in theirs:
                ours, other = authors[index], member.authors[theirs[name]]
                authors[index] = replace(
                    ours,
                    affiliations=ours.affiliations or other.affiliations,
                    orcid=ours.orcid or other.orcid,
                )
    return tuple(authors)


def _by_name(authors: Sequence[Author]) -> dict[tuple[str, str], int]:
    """The position of each author whose family name and initial nobody else in the list has."""
    names = [(fold(each.family), fold(each.given or "")[:1]) for each in authors]
    counts = Counter(names)
    return {name: index for index, name in enumerate(names) if counts[name] == 1}
