"""Recognising an edited entry, and regrouping its work after the edit."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from operator import itemgetter

from bibfed import Record
from bibfed.plugin import cluster, fold, same_work
from bibfed_local.entries import only_names, work_of

_IDENTIFYING = ("title", "authors", "year", "venue", "volume", "issue", "pages", "identifiers")
_CORRECTED = frozenset({"identifiers", "volume", "pages"})
_SIMILAR_TITLES = 0.8


def _changes(old: Record, new: Record) -> set[str]:
    """The fields that say which work an entry is, and in which these two differ."""
    return {name for name in _IDENTIFYING if getattr(old, name) != getattr(new, name)}


def distance(old: Record, new: Record) -> tuple[bool, int]:
    """A sort key for the entries that `new` may be an edit of, the likeliest first."""
    return old.keys != new.keys, len(_changes(old, new))


def is_edit(old: Record, new: Record) -> bool:
    """Whether `new`, which a file has in place of `old`, is that entry and not another work's.

    A file may be overwritten by another export whose keys stand for other works.
    """
    if len(cluster([old, new]).groups) == 1:
        return True
    changed = _changes(old, new)
    if not old.keys or old.keys != new.keys:
        return bool(old.title) and len(changed) <= 1 and changed <= _CORRECTED
    if same_work(old, new) or same_work(_unplaced(old), _unplaced(new)):
        return True
    if "title" not in changed:
        return len(changed) <= 1
    if old.pages and old.authors and changed == {"title"}:
        return True
    # Two parts of a series have similar titles too, but other pages and identifiers.
    is_draft = not (old.identifiers or old.volume or old.pages) and "authors" not in changed
    stays = changed <= {"title", "authors"} or (old.pages and changed == {"title", "identifiers"})
    return bool(is_draft or stays) and _similarity(old.title, new.title) > _SIMILAR_TITLES


def _unplaced(entry: Record) -> Record:
    return Record(title=entry.title, authors=entry.authors, keys=entry.keys)


def _similarity(a: str | None, b: str | None) -> float:
    return SequenceMatcher(None, fold(a or ""), fold(b or "")).ratio()


def edited(
    entries: Sequence[Record], reasons: Sequence[str], old: Record, new: Record
) -> list[Record]:
    """The works that a work's entries make, now that `new` is among them as an edit of `old`.

    There are several if the edit has taken away what joined them.
    """
    entries = list(dict.fromkeys(_without_dropped(each, old, new) for each in entries))
    if len(entries) == 1 or not _changes(old, new):
        return [work_of(entries, reasons)]
    groups = cluster(entries).groups
    # A key joins entries that say too little for the resolver to match them without it.
    namesakes = {i for i, each in enumerate(entries) if each == new or _is_namesake(each, new)}
    joined = [group for group in groups if not namesakes.isdisjoint(group.indices)]
    parts = [
        (sorted(index for group in part for index in group.indices), part)
        for part in (joined, *([group] for group in groups if group not in joined))
    ]
    works = []
    for indices, part in sorted(parts, key=itemgetter(0)):
        if not all(map(only_names, members := [entries[index] for index in indices])):
            by_key = [key_reason(new)] if len(part) > 1 else []
            works.append(work_of(members, [*by_key, *(r for each in part for r in each.reasons)]))
    return works


def key_reason(entry: Record) -> str:
    """Why an entry is joined to another by its key."""
    return f"same key {entry.keys[0]} and title"


def _is_namesake(entry: Record, other: Record) -> bool:
    return bool(entry.keys) and entry.keys == other.keys and same_work(entry, other)


def _without_dropped(entry: Record, old: Record, new: Record) -> Record:
    """A merged record's own list of names must not keep those that an edit has dropped."""
    if not only_names(entry) or entry is new:
        return entry
    return entry.replace(
        identifiers=[each for each in entry.identifiers if new.has(each) or not old.has(each)],
        keys=[key for key in entry.keys if key in new.keys or key not in old.keys],
    )
