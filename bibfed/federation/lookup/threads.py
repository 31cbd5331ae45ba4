"""A thread for each remote source of a look-up, which asks for its batches one after another."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

from bibfed.federation.lookup.batches import Batch, SourceLookup
from bibfed.model.record import Record
from bibfed.transport.activity import Cancelled

_Call = Callable[[], list[Record]]
# A wait without a timeout is deaf to Ctrl-C on Windows, and to an error on another thread.
_POLL_SECONDS = 0.05


class Threads:
    """`send` batches, and `receive` each source's replies in the same order. Then `close` it."""

    def __init__(self) -> None:
        self._calls: dict[SourceLookup, SimpleQueue[_Call | None]] = {}
        self._replies: dict[SourceLookup, SimpleQueue[list[Record]]] = defaultdict(SimpleQueue)
        self._stop = threading.Event()
        self._exceptions: list[BaseException] = []

    def send(self, lookup: SourceLookup, batch: Batch, *, last_resort: bool = False) -> None:
        """Have a source asked for a batch, after those that it was sent before."""
        report, replies = lookup.report, self._replies[lookup]
        report.activity.stop = self._stop
        report.goal = (report.goal or 0) + len(batch)
        call = partial(lookup.ask, batch, last_resort=last_resort)
        if not report.source.backend.url:
            # No reply is waited for, and its database may be bound to the caller's thread.
            with suppress(Cancelled):
                replies.put(call())
            return
        if lookup not in self._calls:
            calls = self._calls[lookup] = SimpleQueue()
            # A daemon, so that a plugin stuck in a call cannot keep the program from ending.
            threading.Thread(target=self._work, args=(calls, replies), daemon=True).start()
        self._calls[lookup].put(call)

    def receive(self, lookup: SourceLookup) -> list[Record]:
        """The records of a source's next batch. Raises what has ended any of the threads."""
        while not self._exceptions:
            with suppress(Empty):
                return self._replies[lookup].get(timeout=_POLL_SECONDS)
            lookup.report.source.require_open()
        raise self._exceptions[0]

    def close(self) -> None:
        """End the threads. Batches that are not answered yet are dropped."""
        self._stop.set()
        for calls in self._calls.values():
            calls.put(None)

    def _work(self, calls: SimpleQueue[_Call | None], replies: SimpleQueue[list[Record]]) -> None:
        try:
            while call := calls.get():
                replies.put(call())
        except Cancelled:
            pass
        except BaseException as exception:  # Not the backend's, which `guard` has reported.
            self._exceptions.append(exception)
            self._stop.set()
