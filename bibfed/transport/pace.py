"""Taking turns at a service with every other thread and process of this user."""

from __future__ import annotations

import getpass
import hashlib
import os
import tempfile
import threading
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from bibfed.errors import BibfedWarning
from bibfed.transport.activity import Activity
from bibfed.transport.reply import LONGEST_WAIT

POLL_SECONDS = 0.01


class Slot(Protocol):
    """When the last request went out (or is deemed to have), on this machine's clock."""

    def read(self) -> float: ...
    def write(self, moment: float) -> None: ...


class Gate(Protocol):
    def hold(self, lane: str, activity: Activity) -> AbstractContextManager[Slot]:
        """Wait until nobody else holds the lane. The death of a holder frees it."""


@dataclass
class Turn:
    used_at: float | None = None
    """Set by the holder to when the pace should count from; by default, the end of the turn."""


@contextmanager
def take_turn(gate: Gate, lane: str, interval: float, activity: Activity) -> Iterator[Turn]:
    """Hold a lane for one request, starting at least `interval` after the one before."""
    turn = Turn()
    if not interval:
        yield turn
        return
    with gate.hold(lane, activity) as slot:
        ahead = slot.read() - time.time()
        # Further ahead than any Retry-After that we honour: the clock was set back.
        activity.sleep(interval + (ahead if ahead <= LONGEST_WAIT else 0))
        slot.write(time.time())  # In case this process dies in mid-request.
        try:
            yield turn
        finally:
            slot.write(time.time() if turn.used_at is None else turn.used_at)


@dataclass
class _FileSlot:
    path: Path

    def read(self) -> float:
        try:
            return float(self.path.read_bytes())
        except FileNotFoundError:
            return 0.0
        except (OSError, ValueError):
            return time.time()

    def write(self, moment: float) -> None:
        # On a full disk this leaves an empty file, which reads as "just now": slower, but safe.
        with suppress(OSError):
            self.path.write_text(repr(moment))


class _MemorySlot:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._moment = 0.0

    def read(self) -> float:
        return self._moment

    def write(self, moment: float) -> None:
        self._moment = moment


_memory_slots: defaultdict[str, _MemorySlot] = defaultdict(_MemorySlot)


class FileGate:
    """Locks in the temporary folder, so that programs with different caches still take turns."""

    @contextmanager
    def hold(self, lane: str, activity: Activity) -> Iterator[Slot]:
        from filelock import FileLock, Timeout

        try:
            path = _private_folder() / hashlib.sha256(lane.encode()).hexdigest()[:24]
            lock = FileLock(path.with_suffix(".lock"))
            while not lock.is_locked:
                try:
                    lock.acquire(blocking=False)
                except Timeout:
                    activity.sleep(POLL_SECONDS)
        except (OSError, NotImplementedError) as error:
            message = f"The pace is kept within this process only: {error}. Check TMPDIR."
            warnings.warn(message, BibfedWarning, stacklevel=1)
            with _memory_slots[lane].lock:
                yield _memory_slots[lane]
            return
        try:
            yield _FileSlot(path)
        finally:
            lock.release()


def _private_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"bibfed-pace-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if isinstance(user, int) and folder.lstat().st_uid != user:
        raise PermissionError(f"{folder} belongs to another user")
    return folder
