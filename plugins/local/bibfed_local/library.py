"""The operations on a library file, which the backend and the commands share."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from bibfed import Entries, Identifier, InputError, Query, Record
from bibfed.plugin import Settings
from bibfed_local import ingest, origins, rows, sandbox, searching
from bibfed_local.database import reading, transaction, writing
from bibfed_local.importing import FileImport
from bibfed_local.membership import is_held
from bibfed_local.rows import Scope

SOURCE = "local"
BATCH = 2000
"""Records to a transaction: the most that a kill can undo."""
_BATCH_CHARACTERS = 8_000_000


class Library:
    """A library file. Each call opens its own connection, so threads can share one Library."""

    def __init__(self, path: Path, scope: Scope = Scope.ALL) -> None:
        self.path, self._scope = path, scope

    @classmethod
    def configured(cls, settings: Settings) -> "Library":
        """The library that this source's settings name."""
        chosen = settings.get("path")
        return cls(Path(chosen).expanduser() if chosen else settings.data_dir / "library.sqlite")

    def seeing(self, scope: Scope) -> "Library":
        """The same library, with only the works in `scope` to be found."""
        return Library(self.path, scope)

    def add(self, records: Iterable[Record]) -> Counter[ingest.Outcome]:
        """Store records, and count what became of them. Only `Entries` know their file."""
        return self.add_files(_with_paths(records))

    def add_files(
        self, records: Iterable[tuple[str | None, Record]], *, replace: bool = False
    ) -> Counter[ingest.Outcome]:
        """Store records, each given with its file's path. The first one creates the library."""
        outcomes: Counter[ingest.Outcome] = Counter()
        errors: list[Exception] = []
        batches = _batches(records, errors)
        if first := next(batches, None):
            with writing(self.path, create=True) as db:
                known = origins.KnownFiles(db)
                for path, group in groupby(chain([first], batches), itemgetter(0)):
                    file = FileImport(db, known.name(path), replace=replace)
                    for _, batch in group:
                        with transaction(db):
                            outcomes.update(filter(None, map(file.take, batch)))
                        batch.clear()
                    for start in range(0, len(file.waiting), BATCH):
                        with transaction(db):
                            outcomes.update(map(file.settle, file.waiting[start : start + BATCH]))
        if errors:
            raise errors[0]
        return outcomes

    def remove(self, ids: Sequence[int]) -> int:
        """Delete works, all or none, and say how many were there."""
        removed = 0
        with writing(self.path) as db, transaction(db):
            for work in sorted(set(ids)):
                for stored in rows.load(db, [work]):
                    rows.delete(db, stored)
                    origins.forget(db, stored.digests)
                    removed += 1
        return removed

    def named(self, name: str) -> list[int]:
        """The works that have a citation key or else an identifier."""
        identifier = Identifier.try_parse(name)
        with reading(self.path) as db:
            by_key = rows.works_with(db, [rows.key_handle(name)], self._scope)
            return by_key or rows.works_with(
                db, [identifier.key] if identifier else [], self._scope
            )

    def hits(
        self, query: Query | None, sort: str = "relevance", ascending: bool = False
    ) -> Sequence[int]:
        """The ids of the works that a query selects, in order. None selects all."""
        with reading(self.path) as db:
            return searching.hits(db, query, self._scope, sort, ascending)

    def count(self, query: Query | None, field: str) -> Counter[str]:
        """For each value of a facet field, how many hits have it."""
        with reading(self.path) as db:
            return searching.count(db, query, self._scope, field)

    def records(self, ids: Iterable[int]) -> Iterator[Record]:
        """Works as they were stored, with their own sources. Removed ones are left out."""
        with reading(self.path) as db:
            for work in ids:
                yield from (stored.record for stored in rows.load(db, [work]))

    def lookup(self, identifiers: Iterable[Identifier]) -> list[Record]:
        """The works that have any of these identifiers."""
        with reading(self.path) as db:
            ids = rows.works_with(db, (each.key for each in identifiers), self._scope)
            return [stored.record for stored in rows.load(db, ids)]

    def holds(self, records: Iterable[Record]) -> list[bool]:
        """For each record, whether the library has its work."""
        with reading(self.path) as db:
            return [
                record.sources == (SOURCE,) or is_held(db, record, self._scope)
                for record in records
            ]

    def schemes(self) -> list[str]:
        """The identifier schemes that occur."""
        with reading(self.path) as db:
            return list(_schemes(db))

    def info(self) -> dict[str, Any]:
        """The path, counts, range of years, size and schema version."""
        with reading(self.path) as db:
            works, first, last = db.execute(
                "SELECT count(*), min(year), max(year) FROM works"
            ).fetchone()
            having = "SELECT count(DISTINCT work) FROM handles WHERE handle > ? AND handle < ?"
            return {
                "path": str(self.path),
                "works": works,
                "first_year": first,
                "last_year": last,
                "identifiers": {
                    scheme: db.execute(having, (f"{scheme}:", f"{scheme};")).fetchone()[0]
                    for scheme in _schemes(db)
                },
                "bytes": db.execute(
                    "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
                ).fetchone()[0],
                "version": db.execute("PRAGMA user_version").fetchone()[0],
                "from_sandbox": db.execute("SELECT count(*) FROM sandbox").fetchone()[0],
            }


def _schemes(db: sqlite3.Connection) -> Iterator[str]:
    """The schemes among the handles, with one index seek for each.

    `;` sorts just after `:`, and the handles of keys and digests sort before `a`.
    """
    bound = "a"
    while handle := db.execute(
        "SELECT min(handle) FROM handles WHERE handle >= ?", (bound,)
    ).fetchone()[0]:
        scheme = handle.partition(":")[0]
        yield scheme
        bound = f"{scheme};"


def _with_paths(records: Iterable[Record]) -> Iterator[tuple[str | None, Record]]:
    path = records.path if isinstance(records, Entries) else None
    for record in [records] if isinstance(records, Record) else records:
        if not isinstance(record, Record):
            raise InputError(f"Only records can be saved, not {type(record).__name__}.")
        yield path, record


def _batches(
    records: Iterable[tuple[str | None, Record]], errors: list[Exception]
) -> Iterator[tuple[str | None, list[rows.Rows]]]:
    """The records' rows in batches, each of one file.

    A reading error ends the batches and is added to `errors`.
    """
    batch: list[rows.Rows] = []
    characters, current = 0, None
    try:
        for path, record in records:
            if batch and (path != current or len(batch) >= BATCH or characters > _BATCH_CHARACTERS):
                yield current, batch
                batch, characters = [], 0
            current = path
            for part in sandbox.separated(_without_local_source(record)):
                batch.append(rows.rows_of(part))
                characters += len(batch[-1].json)
    except Exception as error:
        errors.append(error)
    if batch:
        yield current, batch


def _without_local_source(record: Record) -> Record:
    """The record without the source `local`, which a hit from the library has."""
    if SOURCE not in record.sources:
        return record
    return record.replace(
        sources=[name for name in record.sources if name != SOURCE],
        members=map(_without_local_source, record.members),
    )
