"""Building one record from the records of one work, field by field."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from bibfed.errors import InputError
from bibfed.model.author import Author
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.text import fold
from bibfed.resolver.dois import damaged_dois
from bibfed.resolver.publication import page_range
from bibfed.resolver.versions import content_key, is_preprint, is_status, version_of

# These fields say where one version appeared, so another version never fills a gap in them.
_OF_THE_VERSION = ("type", "venue", "volume", "issue", "pages", "publisher", "refereed")
_FROM_THE_CITED = ("title", "abstract", "date")
_FROM_THE_PREPRINT = ("primary_category", "comment", "journal_ref", "updated")
_LARGEST = ("citation_count", "read_count")

# The fields of `extra` that a reader adds. They hold for the work, whichever version is cited.
_REMARKS = re.compile(r"annote|annotation|comments?|comment-.+|review|notes|my-?notes?")
_LIST_SEPARATORS = {
    **dict.fromkeys(("file", "pdf", "local-url"), ";"),
    **dict.fromkeys(("groups", "tags", "owner", "mendeley-groups", "mendeley-tags"), ", "),
}
_RIS_TAGS = frozenset("l1 l4 lb rn".split())
_ATTACHMENT = re.compile(r"(bdsk-file-)\d+")
_RATINGS = frozenset(
    "printed priority qualityassured ranking rating read readstatus relevance".split()
)
_FILE_SECTIONS = ("bibtex", "ris", "csl", "csv", "jsonl")
_NOTES = ("note", "n1")
_LOCATION_FIELDS = ("volume", "number", "pages", "issue", "page", "vl", "is", "sp")


def combine(
    records: Sequence[Record], reasons: Iterable[str] = (), *, prefer: str = "published"
) -> Record:
    """The record of the work that all these describe, whatever their order.

    `reasons` says why they are one work. `prefer` is the version to cite: "published" or
    "preprint". Raises InputError for any other, or if there are no records.
    """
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
    """Raise InputError unless `prefer` names a version that can be cited."""
    if prefer not in ("published", "preprint"):
        raise InputError(f"prefer is 'published' or 'preprint', not {prefer!r}.")


def _combine(records: Sequence[Record], reasons: Iterable[str], prefer: str) -> Record:
    members = _in_order([each for record in records for each in record.members or [record]], prefer)
    version = version_of(members[0])
    cited = [each for each in members if version_of(each) == version]
    preprint_first = sorted(members, key=lambda each: not is_preprint(each))
    # A merged record may have gained names and identifiers that its members lack.
    everything = members + sorted((each for each in records if each.members), key=content_key)

    origins: dict[str, Record] = {}
    for names, candidates in (
        (_OF_THE_VERSION, cited),
        (_FROM_THE_CITED, members),
        (_FROM_THE_PREPRINT, preprint_first),
    ):
        for name in names:
            for member in candidates:
                if (value := getattr(member, name)) or value is False:
                    origins[name] = member
                    break
    if "pages" in origins:
        origins["pages"] = _with_fullest_pages(origins["pages"], cited)
    for name in _LARGEST:
        if counted := [each for each in members if getattr(each, name) is not None]:
            origins[name] = max(counted, key=lambda each: getattr(each, name))
    values: dict[str, Any] = {name: getattr(member, name) for name, member in origins.items()}

    for name, candidates in (
        ("categories", preprint_first),
        ("keywords", members),
        ("report_numbers", members),
        ("notices", members),
        ("links", members),
    ):
        if having := [each for each in candidates if getattr(each, name)]:
            origins[name] = having[0]
            values[name] = _unique(item for each in having for item in getattr(each, name))
    pdfs = [link for each in preprint_first for link in each.links if link.kind == "pdf"]
    values["links"] = _unique([*(e for e in values.get("links", ()) if e.kind != "pdf"), *pdfs])

    longest = max(len(each.authors) for each in members)
    fullest = max((each for each in members if len(each.authors) == longest), key=_fullness)
    if fullest.authors:
        origins["authors"] = fullest
        values["authors"] = _with_details(fullest, members)
        values["more_authors"] = fullest.more_authors

    return Record(
        **values,
        identifiers=_identifiers(everything, prefer),
        extra=_combine_extra(members, cited),
        sources=tuple(sorted({name for each in everything for name in each.sources})),
        keys=_unique(key for each in everything for key in each.keys),
        members=tuple(members),
        provenance={
            name: labels[0]
            for name, member in origins.items()
            if (labels := member.sources or member.keys)
        },
        reasons=tuple(sorted({*reasons, *(reason for each in records for reason in each.reasons)})),
    )


def _in_order(members: Iterable[Record], prefer: str) -> list[Record]:
    """The version to cite first; within a version, the record with the fullest citation."""

    def rank(record: Record) -> tuple[Any, ...]:
        details = (record.volume, record.pages, record.doi, record.issue, record.abstract)
        return (
            (prefer, "published", "preprint", None).index(version_of(record)),
            not record.title,
            _is_provisional(record),
            not (record.volume and record.pages),
            -sum(map(bool, details)),
            -len(str(record.date or "")),
            content_key(record),
        )

    return sorted(members, key=rank)


def _with_fullest_pages(first: Record, cited: list[Record]) -> Record:
    """The record whose pages say the most of what the first one's say: 617-620 for 617."""
    start, end = page_range(first.pages or "")

    def fullness(record: Record) -> tuple[bool, bool, int]:
        ours = page_range(record.pages or "")
        agrees = ours[0] == start if start else end is None or ours[1] == end
        is_a_range = agrees and None not in ours and ours[0] != ours[1]
        return agrees, is_a_range, is_a_range * sum(map(str.isdigit, record.pages or ""))

    return max((each for each in cited if each.pages), key=fullness)


def _is_provisional(record: Record) -> bool:
    """Whether the record's preferred identifier in some scheme is yet to be replaced."""
    preferred = {each.scheme: each for each in reversed(record.identifiers)}
    return any(each.provisional for each in preferred.values())


def _unique(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))


def _identifiers(records: list[Record], prefer: str) -> tuple[Identifier, ...]:
    """Each identifier once, in its latest version, the one to cite first in each scheme."""
    if prefer == "published":  # The publisher's DOI before what an author told arXiv.
        records = sorted(records, key=is_preprint)
    former = {bibcode for each in records for bibcode in each.ids("bibcode")[1:]}

    damaged = damaged_dois({doi for each in records for doi in each.ids("doi")})

    def rank(identifier: Identifier) -> tuple[int, ...]:
        if identifier.scheme != "bibcode":
            return (False, identifier.provisional, identifier.value in damaged)
        other_version = bool(identifier.implied) != (prefer == "preprint")
        return (other_version, identifier.provisional, identifier.value in former)

    latest: dict[str, Identifier] = {}
    for identifier in (each for record in records for each in record.identifiers):
        known = latest.setdefault(identifier.key, identifier)
        # Some sources lower the case of every DOI.
        better_spelt = known.value.islower() and not identifier.value.islower()
        if better_spelt or (identifier.version or 0) > (known.version or 0):
            latest[identifier.key] = identifier
    return tuple(sorted(latest.values(), key=rank))


def _fullness(record: Record) -> tuple[bool, int]:
    """A sort key for author lists of one length: completeness, then spelt-out given names."""
    given = "".join([author.given or "" for author in record.authors])
    return not record.more_authors, len(given) - given.count(".")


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


def _combine_extra(members: list[Record], cited: list[Record]) -> dict[str, dict[str, Any]]:
    """The merged `extra`: the cited version's fields, and the reader's own from every version."""
    extra: dict[str, dict[str, Any]] = {}
    kind = next((each.type for each in cited if each.type), None)
    is_placed = any(each.volume or each.pages for each in cited)
    for member in members:
        if not member.extra:
            continue
        agrees = version_of(member) in (version_of(members[0]), None)
        agrees = agrees and member.type in (None, kind)
        for namespace, data in member.extra.items():
            if namespace not in _FILE_SECTIONS and namespace not in member.sources:
                # What these fields mean is unknown, so they are neither dropped nor added up.
                extra[namespace] = {**data, **extra.get(namespace, {})}
                continue
            # A source's data holds for every version. A file entry's fields (its type, "submitted")
            # do not, and would be written into the cited version's entry.
            own = namespace not in extra and (namespace in member.sources or not member.keys)
            if own and not member.keys and namespace in member.sources:
                extra[namespace] = dict(data.items())
                continue
            of_a_file = namespace in ("bibtex", "ris", "csl")
            fields = extra.get(namespace, {})
            for name, value in data.items():
                label = name.lower()
                if of_a_file and label in _NOTES:
                    _add_note(fields, name, value, is_cited=agrees or own)
                elif _is_readers_own(label):
                    _add_field(fields, name, value)
                elif (agrees or own) and not (
                    of_a_file and is_placed and label in _LOCATION_FIELDS
                ):
                    fields.setdefault(name, value)
            if fields:
                extra[namespace] = fields
    return extra


def _is_readers_own(label: str) -> bool:
    named = label in _LIST_SEPARATORS or label in _RATINGS or label in _RIS_TAGS
    return named or bool(_REMARKS.fullmatch(label) or _ATTACHMENT.fullmatch(label))


def _add_note(fields: dict[str, Any], name: str, value: Any, *, is_cited: bool) -> None:
    """Add a note. Another version's note is dropped if it only gives that version's status."""
    if is_cited:
        _add_field(fields, name, value)
    elif isinstance(value, tuple):
        if remarks := tuple(each for each in value if not is_status(str(each))):
            _add_field(fields, name, remarks)
    elif not is_status(str(value)) and value != fields.get(name):
        # Styles print a note, and this one may be true of the other version alone.
        _add_field(fields, "annote", value)


def _add_field(fields: dict[str, Any], name: str, value: Any) -> None:
    """Add a reader's field to the value that is there. Of two ratings, the first stays."""
    known, label = fields.setdefault(name, value), name.lower()
    if known == value or label in _RATINGS:
        return
    if attachment := _ATTACHMENT.fullmatch(name):
        if value not in fields.values():
            names = (f"{attachment[1]}{number}" for number in count(1))
            fields[next(each for each in names if each not in fields)] = value
    elif isinstance(known, tuple) and isinstance(value, tuple):
        fields[name] = (*known, *(each for each in value if each not in known))
    elif isinstance(known, str) and isinstance(value, str):
        fields[name] = _join_texts(known, value, _LIST_SEPARATORS.get(label))


def _join_texts(known: str, new: str, separator: str | None) -> str:
    """Two remarks or delimited lists as one, without repeats."""
    if separator is None:
        shorter, longer = sorted((known, new), key=len)
        return longer if f"; {shorter}; " in f"; {longer}; " else f"{known}; {new}"
    mark = rf"(?<!\\){separator.strip()}"
    items = (item.strip() for text in (known, new) for item in re.split(mark, text))
    return separator.join(dict.fromkeys(filter(None, items)))
