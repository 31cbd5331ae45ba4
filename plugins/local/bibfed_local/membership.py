"""Whether the library holds a record's work: finding candidates for the resolver to judge."""

import sqlite3
from collections.abc import Iterator
from itertools import combinations

from bibfed import Record
from bibfed.plugin import cluster, words
from bibfed_local import rows
from bibfed_local.entries import is_feed_entry
from bibfed_local.rows import Scope

_MOST_CANDIDATES = 25


def is_held(db: sqlite3.Connection, record: Record, scope: Scope) -> bool:
    """Whether this very record was stored, or the resolver joins it to a stored work."""
    own = rows.rows_of(record)
    compared: set[int] = set()
    for ids in _candidates(db, record, own.handles, scope):
        fresh = [work for work in ids if work not in compared]
        compared.update(fresh)
        found = [
            stored for stored in rows.load(db, fresh) if not _is_only_from_a_feed(stored.record)
        ]
        if any(own.digests & stored.digests for stored in found):
            return True
        works = [stored.record for stored in found]
        if works and len(cluster([record, *works]).groups[0].indices) > 1:
            return True
    return False


def _is_only_from_a_feed(work: Record) -> bool:
    """Whether a work is known only from a DOI feed, so that the user has never seen it."""
    return bool(work.sources) and is_feed_entry(work)


def _candidates(
    db: sqlite3.Connection, record: Record, handles: list[str], scope: Scope
) -> Iterator[list[int]]:
    """The works worth comparing, those that are cheapest to find first."""
    yield rows.works_with(db, handles, scope)[:_MOST_CANDIDATES]
    select = f"SELECT id FROM works WHERE title_key = ? AND {scope.test('id')} LIMIT ?"
    found = db.execute(select, (rows.title_key(record.title), _MOST_CANDIDATES))
    yield [work for (work,) in found]

    # Titles change a little on the way into print, and with the markup of their formulae.
    longest = sorted(dict.fromkeys(words(record.title or "")), key=len, reverse=True)[:4]
    family = words(record.authors[0].family) if record.authors else []
    if family and len(longest) > 2:
        pairs = " OR ".join(f'("{a}" AND "{b}")' for a, b in combinations(longest, 2))
        match = f'{{author spelling}} : "{family[-1]}" AND title : ({pairs})'
        select = f"SELECT rowid FROM terms WHERE terms MATCH ? AND {scope.test('rowid')} LIMIT ?"
        yield [work for (work,) in db.execute(select, (match, _MOST_CANDIDATES))]
