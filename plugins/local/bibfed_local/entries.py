"""The entries of a work: telling their kinds apart, and making one record of them.

An entry is a record as it was added; a work is one entry or several merged. A file entry is
somebody's own writing, whereas a source's record can be fetched again.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from bibfed import Identifier, Record
from bibfed.plugin import combine

_SINGLE_VALUES = (
    "title abstract authors date type venue volume issue pages publisher journal_ref comment "
    "primary_category"
).split()
_LISTS = ("keywords", "links", "categories", "report_numbers")


def entries_of(record: Record) -> list[Record]:
    """A work's members, and one more for any identifiers and keys that only the whole has."""
    if not record.members:
        return [record]
    entries = [entry for member in record.members for entry in entries_of(member)]
    identifiers = {each.key for entry in entries for each in entry.identifiers}
    keys = {key for entry in entries for key in entry.keys}
    if {each.key for each in record.identifiers} - identifiers or set(record.keys) - keys:
        entries.append(Record(identifiers=record.identifiers, keys=record.keys))
    return entries


def is_feed_entry(record: Record) -> bool:
    """Whether a record only adds to an arXiv paper, as a DOI feed's entries do."""
    return not (record.title or record.authors or record.keys) and bool(record.arxiv)


def is_file_entry(record: Record) -> bool:
    """Whether a record is one entry of a bibliography, and not what a source gave."""
    if record.members or (record.sources and not record.keys):
        return False
    return not only_names(record) and not is_feed_entry(record)


def only_names(entry: Record) -> bool:
    """Whether an entry describes nothing, like the one that `entries_of` adds."""
    return not (entry.title or entry.authors or entry.extra or entry.sources)


def work_of(entries: Sequence[Record], reasons: Iterable[str] = ()) -> Record:
    """The record of a work. Where its file entries differ, the first that has a value gives it.

    The resolver's choice does not depend on order, so a co-author's key or title could displace
    the user's. The members keep the order of the file entries for the next time.
    """
    work = combine(entries, reasons)
    files = list(filter(is_file_entry, entries))
    if len(files) < 2:
        return work
    cited = [entry for entry in files if not _is_earlier_version(entry, work.members[0])]
    from_sources = [entry for entry in entries if not is_file_entry(entry)]
    values: dict[str, Any] = {}
    provenance = dict(work.provenance)
    for name in _SINGLE_VALUES:
        first = next((entry for entry in cited if getattr(entry, name)), None)
        if first and all(getattr(each, name) != getattr(work, name) for each in from_sources):
            values[name] = getattr(first, name)
            provenance |= dict.fromkeys([name], first.keys[0]) if first.keys else {}
            if name == "authors":
                values["more_authors"] = first.more_authors
    for name, leading in (("keys", files), *((name, cited) for name in _LISTS)):
        values[name] = dict.fromkeys(v for each in (*leading, work) for v in getattr(each, name))
    doi = next((entry.doi for entry in cited if entry.doi), None)
    if doi and all(each.doi != work.doi for each in from_sources):
        values["identifiers"] = (Identifier("doi", doi), *work.identifiers)
    in_order = iter(files)
    return work.replace(
        **values,
        extra=_extra(work, cited),
        members=[next(in_order) if is_file_entry(each) else each for each in work.members],
        provenance=provenance,
    )


def _is_earlier_version(entry: Record, cited: Record) -> bool:
    """Whether an entry is a draft or preprint of the published version that the work cites."""
    if not (cited.venue or cited.volume) or entry is cited:
        return False
    is_preprint = combine([entry, cited], prefer="preprint").members[0] is entry
    return is_preprint or not (entry.venue or entry.volume or entry.type == cited.type != "article")


def _extra(work: Record, leading: Sequence[Record]) -> dict[str, dict[str, Any]]:
    """The work's `extra`, with the first entry's value wherever the resolver chose one of them.

    Remarks and attachments, which the resolver joins or numbers anew, all stay.
    """
    extra = {section: dict(fields) for section, fields in work.extra.items()}
    for section, fields in extra.items():
        having = [entry.extra[section] for entry in leading if section in entry.extra]
        moved = [value for name, value in fields.items() if all(name not in e for e in having)]
        for name, value in fields.items():
            values = [each[name] for each in having if name in each]
            if value in values and values[0] not in moved:
                fields[name] = values[0]
            elif values and isinstance(value, str):
                fields[name] = _starting_with(str(values[0]), value)
    return extra


def _starting_with(first: str, joined: str) -> str:
    """Joined values with one of them moved to the front: programs open the first attachment."""
    found = re.fullmatch(rf"(.+?)([;,] ?){re.escape(first)}(\2.*)?", joined, re.DOTALL)
    return f"{first}{found[2]}{found[1]}{found[3] or ''}" if found else joined
