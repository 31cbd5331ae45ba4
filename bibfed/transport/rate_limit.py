"""The rate limit: one request at a time, an interval apart, across all threads and processes.

Each limit has a name, a lock, and the time of its last request, kept in a `LimitStore`.
"""

from __future__ import annotations

import getpass
import hashlib
import os
import tempfile
import threading
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from bibfed.errors import BibfedWarning
from bibfed.transport.activity import POLL_SECONDS, Sleep
from bibfed.transport.reply import LONGEST_WAIT


class Timestamp(Protocol):
    """The shared time from which a limit's interval counts, on this machine's clock."""

    def read(self) -> float:
        """The stored time, or 0 if there is none."""

    def write(self, moment: float) -> None:
        """Store a time. One in the future holds back every request until then."""


class LimitStore(Protocol):
    """Where the locks and timestamps of rate limits are kept."""

    def lock(self, name: str, sleep: Sleep) -> AbstractContextManager[Timestamp]:
        """Wait for a limit's lock and hold it. The death of its holder frees it."""


@dataclass
class Permit:
    """Leave to send one request."""

    counts_from: float | None = None
    """When the next interval starts. If the holder leaves it unset, when the permit ends."""


@contextmanager
def rate_limited(store: LimitStore, name: str, interval: float, sleep: Sleep) -> Iterator[Permit]:
    """Hold a limit's lock for one request, starting at least `interval` after the one before."""
    permit = Permit()
    if not interval:
        yield permit
        return
    with store.lock(name, sleep) as timestamp:
        ahead = timestamp.read() - time.time()
        # A time further ahead than the longest Retry-After means that the clock was set back.
        sleep(interval + (ahead if ahead <= LONGEST_WAIT else 0))
        timestamp.write(time.time())  # In case this process dies in mid-request.
        try:
            yield permit
        finally:
            timestamp.write(permit.counts_from or time.time())


class FileLimitStore:
    """Files in the temporary folder, so that programs with different caches share the limits."""

    @contextmanager
    def lock(self, name: str, sleep: Sleep) -> Iterator[Timestamp]:
        """Hold a file lock, or one within this process where files cannot be locked."""
        from filelock import FileLock, Timeout

        timestamp: _FileTimestamp | _MemoryTimestamp
        release: Callable[[], None]
        try:
            path = _private_folder() / hashlib.sha256(name.encode()).hexdigest()[:24]
            lock = FileLock(path.with_suffix(".lock"))
            while not lock.is_locked:
                try:
                    lock.acquire(blocking=False)
                except Timeout:
                    sleep(POLL_SECONDS)
            timestamp, release = _FileTimestamp(path), lock.release
        except (OSError, NotImplementedError) as error:
            message = f"The rate limit is kept within this process only: {error}. Check TMPDIR."
            warnings.warn(message, BibfedWarning, stacklevel=1)
            timestamp = _in_memory[name]
            while not timestamp.lock.acquire(blocking=False):
                sleep(POLL_SECONDS)
            release = timestamp.lock.release
        try:
            yield timestamp
        finally:
            release()


@dataclass
class _FileTimestamp:
    """A Timestamp in a file. One that cannot be read counts as just now: slower, but safe."""

    path: Path

    def read(self) -> float:
        try:
            return float(self.path.read_bytes())
        except FileNotFoundError:
            return 0.0
        except (OSError, ValueError):
            return time.time()

    def write(self, moment: float) -> None:
        with suppress(OSError):  # A full disk leaves an empty file, which cannot be read.
            self.path.write_text(repr(moment))


class _MemoryTimestamp:
    """A Timestamp and its lock, for this process alone."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._moment = 0.0

    def read(self) -> float:
        return self._moment

    def write(self, moment: float) -> None:
        self._moment = moment


_in_memory: defaultdict[str, _MemoryTimestamp] = defaultdict(_MemoryTimestamp)


def _private_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    # Every version of bibfed must use this name, or two of them would not share the limits.
    folder = Path(tempfile.gettempdir(), f"bibfed-pace-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if isinstance(user, int) and folder.lstat().st_uid != user:
        raise PermissionError(f"{folder} belongs to another user")
    return folder
