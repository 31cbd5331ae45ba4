"""A fast way to and from the JSON form that `schema.py` defines, for bibfed's own data.

Every line of `--format jsonl` is written here, and every record of the library is read here.
The schema would take many times as long (docs/records.md has the figures). A test holds the two
to the same results.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.frozen import thaw
from bibfed.model.identifier import Identifier
from bibfed.model.record import TEXT_LIST_FIELDS, Link, Notice, Record

VERSION = 1
_SCALARS = (
    "title abstract type venue volume issue pages publisher journal_ref comment primary_category "
    "refereed citation_count read_count"
).split()
_COLLECTIONS = (*TEXT_LIST_FIELDS, "extra", "provenance")
_COPIED = frozenset({*_SCALARS, *_COLLECTIONS})


def dump(record: Record) -> dict[str, Any]:
    """The JSON form: the first seven keys always, the others if they have a value."""
    identifiers, versions = dump_identifiers(record.identifiers)
    data: dict[str, Any] = {
        "format_version": VERSION,
        "title": record.title,
        "authors": [_dump_author(author) for author in record.authors],
        "year": record.year,
        "identifiers": identifiers,
        "sources": list(record.sources),
        "keys": list(record.keys),
    }
    if versions:
        data["versions"] = versions
    if record.more_authors:
        data["more_authors"] = True
    if record.date:
        data["date"] = str(record.date)
    if record.updated:
        data["updated"] = str(record.updated)
    for name in _SCALARS:
        if (value := getattr(record, name)) is not None:
            data[name] = value
    for name in _COLLECTIONS:
        if value := getattr(record, name):
            data[name] = thaw(value)
    if record.links:
        data["links"] = [{"url": link.url, "kind": link.kind} for link in record.links]
    if record.notices:
        data["notices"] = [{"kind": notice.kind, "doi": notice.doi} for notice in record.notices]
    if record.members:
        data["members"] = [dump(member) for member in record.members]
    return data


def dump_identifiers(
    identifiers: Iterable[Identifier],
) -> tuple[dict[str, list[str]], dict[str, int]]:
    """The values by scheme, and the versions by key."""
    values: dict[str, list[str]] = {}
    versions = {}
    for identifier in identifiers:
        values.setdefault(identifier.scheme, []).append(identifier.value)
        if identifier.version:
            versions[identifier.key] = identifier.version
    return values, versions


def _dump_author(author: Author) -> dict[str, Any]:
    data: dict[str, Any] = {"name": author.name, "family": author.family}
    if author.given is not None:
        data["given"] = author.given
    if author.suffix is not None:
        data["suffix"] = author.suffix
    if author.affiliations:
        data["affiliations"] = list(author.affiliations)
    if author.orcid is not None:
        data["orcid"] = author.orcid
    if author.is_collaboration:
        data["is_collaboration"] = True
    return data


def load(data: Mapping[str, Any]) -> Record:
    """The Record for data that is known to fit the schema."""
    year = data.get("year")
    date, updated = data.get("date") or (f"{int(year):04}" if year else None), data.get("updated")
    return Record(
        **{name: value for name, value in data.items() if name in _COPIED and value is not None},
        authors=tuple(map(load_author, data.get("authors") or ())),
        more_authors=bool(data.get("more_authors")),
        date=PartialDate.parse(date) if date else None,
        updated=PartialDate.parse(updated) if updated else None,
        identifiers=load_identifiers(data.get("identifiers") or {}, data.get("versions") or {}),
        links=tuple(Link(**link) for link in data.get("links") or ()),
        notices=tuple(Notice(**notice) for notice in data.get("notices") or ()),
        members=tuple(map(load, data.get("members") or ())),
    )


def load_identifiers(
    values: Mapping[str, Iterable[str]], versions: Mapping[str, int]
) -> tuple[Identifier, ...]:
    """The inverse of `dump_identifiers`."""
    return tuple(
        Identifier(scheme, value, versions.get(Identifier(scheme, value).key) if versions else None)
        for scheme in values
        for value in values[scheme]
    )


def load_author(data: Mapping[str, Any]) -> Author:
    """The author for the parts of a name or, if there are none, for the whole `name`."""
    affiliations = tuple(data.get("affiliations") or ())
    if data.get("family") is None:
        return Author.parse(data["name"], affiliations=affiliations, orcid=data.get("orcid"))
    return Author(
        data["family"],
        data.get("given"),
        data.get("suffix"),
        affiliations,
        data.get("orcid"),
        bool(data.get("is_collaboration")),
    )
