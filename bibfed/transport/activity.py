"""What the transport knows of the job that a request belongs to."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field

from bibfed.transport.reply import Reply

POLL_SECONDS = 0.01
"""How often a wait looks whether it is over."""
Sleep = Callable[[float], None]
"""Waits some seconds, and raises as soon as the request is not wanted any more."""


class Cancelled(BaseException):
    """Unwinds a worker whose caller has gone. No `except Exception` in a plugin may catch it."""


@dataclass
class Activity:
    """One source's part in one job: its request counts, and the means to stop it."""

    stop: threading.Event = field(default_factory=threading.Event)
    on_wait: Callable[[str], None] = lambda message: None
    """Is told why the transport is about to wait."""
    sent: int = 0
    cached: int = 0
    answered: bool = False
    """Whether any reply has come from the service."""
    refresh: bool = False
    """Whether this job passes over cached replies, unless the client is offline."""

    def sleep(self, seconds: float) -> None:
        """Wait, or raise Cancelled as soon as the job is stopped."""
        if self.stop.wait(max(0.0, seconds)):
            raise Cancelled


@dataclass
class Attempt:
    """One try at an operation. Its replies enter the cache only if the whole try succeeds."""

    activity: Activity
    number: int = 1
    replies: dict[str, Reply] = field(default_factory=dict)
    """What to cache, by key."""
    oversized: dict[str, Exception] = field(default_factory=dict)
    """The requests, by cache key, whose replies were too large in this try or an earlier one."""


# Context variables, so that a backend calls `self.http.get(...)` with nothing to pass along.
current_activity: ContextVar[Activity | None] = ContextVar("activity", default=None)
current_attempt: ContextVar[Attempt | None] = ContextVar("attempt", default=None)
