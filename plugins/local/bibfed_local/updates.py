"""Updating a source's record with a later state of it: a new harvest, new counts, a DOI feed.

The resolver keeps every record that it merges. An update replaces the earlier state instead, or a
paper would gain a member with each refresh. A file entry is not updated here: only its own file
can replace it, and never field by field.
"""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from bibfed import Record
from bibfed.plugin import same_work
from bibfed_local.entries import is_feed_entry, is_file_entry

# The namespace in `extra` that lists the DOIs which came from a feed and not with the paper.
_NAMESPACE = "local"
_FIELDS = tuple(field.name for field in fields(Record))


def apply_update(entries: Sequence[Record], new: Record) -> list[Record] | None:
    """A work's entries with `new` worked into one of them; None if it updates none."""
    result: Record | None
    for old in sorted(entries, key=lambda entry: entry.type != "preprint"):
        if is_file_entry(old) or is_file_entry(new):
            if not (result := _fuller_reading(old, new)):
                continue
        elif old.arxiv == new.arxiv and (is_feed_entry(new) or is_feed_entry(old)):
            result = (
                _with_feed_entry(old, new) if is_feed_entry(new) else _with_feed_entry(new, old)
            )
        elif _same_origin(old, new) and _same_version(old, new) and same_work(old, new):
            result = _superseded(new, old) if _is_older(new, old) else _superseded(old, new)
        else:
            continue
        return [result if entry is old else entry for entry in entries]
    return None


def _fuller_reading(old: Record, new: Record) -> Record | None:
    """Of two records of one entry, that which also has its fields as typed; else None.

    Libraries of version 1, and their backups, have entries without those.
    """
    plain, full = sorted((old, new), key=lambda entry: len(entry.extra))
    shared = {name: full.extra.get(name, {}) for name in plain.extra}
    return full if plain == full.replace(extra=shared) else None


def _same_origin(old: Record, new: Record) -> bool:
    return bool(old.sources) and old.sources == new.sources


def _same_version(old: Record, new: Record) -> bool:
    """Whether one can replace the other. A preprint and its article are kept side by side."""
    if (old.type == "preprint") != (new.type == "preprint"):
        return False
    shared = {each.scheme for each in old.identifiers if new.has(each)}
    if not shared:
        return old.year == new.year
    # One preprint can lead to two publications, which a source lists under its one arXiv id.
    two_dois = old.doi and new.doi and "doi" not in shared
    return not two_dois or old.type == "preprint"


def _is_older(record: Record, other: Record) -> bool:
    """By version or else by date of revision. Where neither tells, the later arrival is newer."""
    ours, theirs = _version(record), _version(other)
    if ours and theirs:
        return ours < theirs
    return bool(record.updated and other.updated and record.updated.end < other.updated.start)


def _version(record: Record) -> int:
    return max((each.version or 0 for each in record.identifiers), default=0)


def _superseded(old: Record, new: Record) -> Record:
    """The newer state, with its gaps filled from the older: formats differ in what they carry."""
    values: dict[str, Any] = {
        name: getattr(old, name) for name in _FIELDS if getattr(new, name) in (None, ())
    }
    if not new.authors or (new.more_authors and len(old.authors) > len(new.authors)):
        values |= {"authors": old.authors, "more_authors": old.more_authors}
    elif [each.name for each in old.authors] == [each.name for each in new.authors]:
        values["authors"] = tuple(
            ours if ours.affiliations or ours.orcid else theirs
            for ours, theirs in zip(new.authors, old.authors, strict=True)
        )
    for name in ("date", "updated"):
        vague, exact = getattr(new, name), getattr(old, name)
        if vague and exact and vague.start <= exact.start and exact.end <= vague.end:
            values[name] = exact
    extra = {
        name: {**old.extra.get(name, {}), **new.extra.get(name, {})}
        for name in (*old.extra, *new.extra)
    }
    # Authors correct DOIs, so those of the newer state replace the older ones.
    fed, has_dois = _dois_from_feeds(old), bool(new.doi)
    kept = [e for e in old.identifiers if e.scheme != "doi" or not has_dois or e.key in fed]
    values["identifiers"] = (*new.identifiers, *kept)
    # An erratum stays true; a withdrawal, which has no DOI, can be taken back.
    values["notices"] = dict.fromkeys((*new.notices, *(e for e in old.notices if e.doi)))
    return new.replace(**values | {"extra": extra})


def _with_feed_entry(paper: Record, feed_entry: Record) -> Record:
    """The paper with a feed's DOIs, journal reference and notices added."""
    gained = [each for each in feed_entry.identifiers if not paper.has(each)]
    fed = sorted({*_dois_from_feeds(paper), *(each.key for each in gained if each.scheme == "doi")})
    return paper.replace(
        identifiers=(*paper.identifiers, *gained),
        journal_ref=paper.journal_ref or feed_entry.journal_ref,
        notices=dict.fromkeys((*paper.notices, *feed_entry.notices)),
        extra={
            **feed_entry.extra,
            **paper.extra,
            **({_NAMESPACE: {"from_feeds": fed}} if fed else {}),
        },
    )


def _dois_from_feeds(record: Record) -> tuple[str, ...]:
    keys = record.extra.get(_NAMESPACE, {}).get("from_feeds")
    return tuple(map(str, keys)) if isinstance(keys, tuple) else ()
