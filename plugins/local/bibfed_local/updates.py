"""Entries that say again what a stored entry said: a later harvest, an edited file, a DOI feed.

The resolver keeps every record that it merges. These take the earlier one's place instead, or a
paper would gain a member with each refresh.
"""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from bibfed import Record
from bibfed.plugin import conflict
from bibfed_local.rows import title_key

# Under this name in `extra`, the DOIs that came from a feed and not with the paper.
_NAMESPACE = "local"
_FIELDS = tuple(field.name for field in fields(Record))


def is_feed_entry(record: Record) -> bool:
    """Whether a record only adds to an arXiv paper, as a DOI feed's entries do."""
    return bool(record.arxiv) and not (record.title or record.authors or record.keys)


def apply_update(entries: Sequence[Record], new: Record) -> list[Record] | None:
    """The entries with `new` worked into one of them; None if it restates none."""
    for old in sorted(entries, key=lambda entry: entry.type != "preprint"):
        if old.arxiv == new.arxiv and (is_feed_entry(new) or is_feed_entry(old)):
            result = (
                _with_feed_entry(old, new) if is_feed_entry(new) else _with_feed_entry(new, old)
            )
        elif _same_entry(old, new):
            result = _superseded(new, old) if _is_older(new, old) else _superseded(old, new)
        else:
            continue
        return [result if entry is old else entry for entry in entries]
    return None


def _same_entry(old: Record, new: Record) -> bool:
    """Whether two records are states of one source's record, or of one file entry."""
    same_origin = old.keys == new.keys if old.keys or new.keys else _same_source(old, new)
    if same_origin and old.keys and not (old.identifiers or old.venue) and _same_heading(old, new):
        return bool(new.identifiers) or _alike(old, new)  # A draft's entry may since be upgraded.
    if not same_origin or (old.type == "preprint") != (new.type == "preprint"):
        return False
    ours, theirs = ({each.key for each in record.identifiers} for record in (old, new))
    if ours.isdisjoint(theirs):
        return bool(old.keys) and not (ours and theirs) and _alike(old, new)
    # One preprint can lead to two publications.
    two_dois = old.doi and new.doi and not any(key[:4] == "doi:" for key in ours & theirs)
    if two_dois and not old.keys and old.type != "preprint":
        return False
    return conflict(old, new) is None


def _same_source(old: Record, new: Record) -> bool:
    return bool(old.sources) and old.sources == new.sources


def _alike(old: Record, new: Record) -> bool:
    """A key alone proves nothing: a talk and its article may both be smith2020tidal."""
    if not _same_heading(old, new) or old.year != new.year:
        return False
    kinds, volumes = {old.type, new.type} - {None, "other"}, {old.volume, new.volume} - {None}
    return len(kinds) < 2 and len(volumes) < 2


def _same_heading(old: Record, new: Record) -> bool:
    key = title_key(old.title)
    return key is not None and (key, _lead(old)) == (title_key(new.title), _lead(new))


def _lead(record: Record) -> str | None:
    return record.authors[0].family if record.authors else None


def _is_older(record: Record, other: Record) -> bool:
    """By version or else by date of revision. Where neither tells, the later arrival is newer."""
    ours, theirs = _version(record), _version(other)
    if ours and theirs:
        return ours < theirs
    return bool(record.updated and other.updated and record.updated.end < other.updated.start)


def _version(record: Record) -> int:
    return max((each.version or 0 for each in record.identifiers), default=0)


def _superseded(old: Record, new: Record) -> Record:
    """The newer state. Formats differ in what they carry, so a gap in it erases nothing."""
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
