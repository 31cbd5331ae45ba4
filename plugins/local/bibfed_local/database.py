"""Connections to the library's file: opening, locking, and clear errors for SQLite's."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from bibfed import BibfedError, FormatError, InputError, SourceError
from bibfed_local import schema

LOCK_TIMEOUT = 120.0
"""Seconds to wait for another writer. A writer releases the lock after each batch."""

_UNCHANGING = "mode=ro&immutable=1"
_UNWRITABLE = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM)
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


class NoLibraryError(InputError):
    """Nothing has been stored at a path yet."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"There is no library at {path} yet. Start one with `bibfed library add FILE`."
        )


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that cannot write, and sees one state of the library throughout."""
    with _translated_errors(path):
        try:
            db = _open(path, "mode=rw")
        except sqlite3.Error as error:
            # Even a reader needs a scratch file beside the library. Where none can be made and
            # no log exists, nobody is writing, and the file alone is the whole library.
            log = Path(f"{path.resolve()}-wal")
            if _code(error) not in _UNWRITABLE + _NO_ROOM or (log.exists() and log.stat().st_size):
                raise
            db = _open(path, _UNCHANGING)
        with closing(db):
            db.execute("PRAGMA query_only = ON")
            db.execute("BEGIN")
            yield db


@contextmanager
def writing(path: Path, *, create: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection that can write, within `transaction`. With `create`, the file may be new."""
    with _translated_errors(path):
        if create:
            path.parent.mkdir(parents=True, exist_ok=True)
        with closing(_open(path, "mode=rwc" if create else "mode=rw", create=create)) as db:
            # The write-ahead log lets readers work during an import.
            _execute_when_unlocked(db, "PRAGMA journal_mode = WAL")
            db.execute("PRAGMA cache_size = -65536")
            yield db


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    """Wait for the write lock, then commit all of the block or none of it."""
    _execute_when_unlocked(db, "BEGIN IMMEDIATE")
    with db:
        yield


def _open(path: Path, mode: str, *, create: bool = False) -> sqlite3.Connection:
    """Connect to a library, and migrate it if it is an older one."""
    if not create and not path.exists():
        raise NoLibraryError(path)
    if path.exists() and not path.is_file():
        raise _not_a_library(path)
    db = sqlite3.connect(f"{_uri(path.resolve())}?{mode}", uri=True, isolation_level=None)
    try:
        version = _version(db, path)
        if not version and not create:
            raise NoLibraryError(path)
        if mode == _UNCHANGING:
            schema.read_unmigrated(db, version)
        elif version < len(schema.MIGRATIONS):
            # Smaller pages would hold one record each, half empty.
            db.execute("PRAGMA page_size = 16384")
            with transaction(db):
                # Another process may have done it while this one waited.
                schema.migrate(db, _version(db, path))
    except BaseException:
        db.close()
        raise
    return db


def _uri(path: PurePath) -> str:
    """An absolute path as a URI. `as_uri` makes a share's server the host, which SQLite refuses."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{text}" if text.startswith("/") else f"file:///{text}"


def _version(db: sqlite3.Connection, path: Path) -> int:
    """The schema's version, which is 0 for an empty file."""
    application, version, tables = _execute_when_unlocked(
        db,
        "SELECT *, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version",
    ).fetchone()
    # SQLite takes a file of one byte for an empty one.
    if application != schema.APPLICATION_ID and (
        application or version or tables or path.stat().st_size == 1
    ):
        raise _not_a_library(path)
    if version > len(schema.MIGRATIONS):
        raise FormatError(
            f"The library {path} has version {version}, and this bibfed reads up to "
            f"{len(schema.MIGRATIONS)}. Upgrade bibfed to use it."
        )
    return int(version)


def _execute_when_unlocked(db: sqlite3.Connection, statement: str) -> sqlite3.Cursor:
    """Run a statement, waiting for other writers.

    SQLite's own waiting ignores Ctrl-C, and polls too seldom to get in between two batches.
    """
    deadline = time.monotonic() + LOCK_TIMEOUT
    db.execute("PRAGMA busy_timeout = 0")
    try:
        while True:
            try:
                return db.execute(statement)
            except sqlite3.OperationalError as error:
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
            time.sleep(0.01)
    finally:
        db.execute("PRAGMA busy_timeout = 10000")


@contextmanager
def _translated_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise _translated(error, path) from error
    except OSError as error:
        raise SourceError(f"Cannot use the library {path}: {error}.") from error


def _translated(error: sqlite3.Error, path: Path) -> BibfedError:
    code = _code(error)
    if code == sqlite3.SQLITE_NOTADB:
        return _not_a_library(path)
    advice = ""
    if code in _NO_ROOM:
        advice = (
            " Is the disk full? What was stored before is safe; "
            "make room, and the same command finishes the job."
        )
    elif code in _UNWRITABLE:
        advice = " Check the permissions of the file and its folder."
    elif code == sqlite3.SQLITE_BUSY:
        advice = " Another program is writing to it; try again when that is done."
    elif code == sqlite3.SQLITE_CORRUPT:
        advice = " Restore it from a backup, or try `bibfed library export` to save what is left."
    elif "no such module" in str(error):
        advice = " It needs a Python whose SQLite has FTS5 and JSON."
    return SourceError(f"Cannot use the library {path}: {error}.{advice}")


def _not_a_library(path: Path) -> FormatError:
    return FormatError(f"{path} is not a bibfed library, and is left as it is. Name another file.")


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
