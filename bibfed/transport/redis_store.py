"""The cache and the rate limits in Redis, for workers on several machines."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry
from requests_cache.backends.redis import RedisCache as RedisBackend

from bibfed.errors import SettingsError, SourceError
from bibfed.transport.activity import POLL_SECONDS, Sleep
from bibfed.transport.cache import SERIALIZER, Cache
from bibfed.transport.rate_limit import Timestamp

# A holder renews its lease while it lives, so a dead one blocks others no longer than this.
_LEASE_SECONDS = 3.0
_REPLIES = "bibfed:reply"


def connect(url: str) -> tuple[Any, str]:
    """A lazy connection, and its address without the password."""
    try:
        connection = redis.Redis.from_url(
            url, socket_connect_timeout=3, socket_timeout=10, retry=Retry(NoBackoff(), 1)
        )
    except ValueError:
        raise SettingsError("BIBFED_REDIS_URL must look like redis://host:6379/0.") from None
    parts = urlsplit(url)
    return connection, f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class RedisCache(Cache):
    """Replies in Redis, which deletes each one when it expires."""

    def __init__(self, connection: Any, place: str) -> None:
        super().__init__(place, "BIBFED_REDIS_URL")
        self._redis = connection
        self._backend = RedisBackend(_REPLIES, connection, SERIALIZER, ttl_offset=0)

    def usage(self) -> tuple[int, int]:
        """How many replies are held, and their bytes. Raises OSError if Redis is down."""
        with self._reachable():
            sizes = [self._redis.strlen(key) for key in self._redis.scan_iter(f"{_REPLIES}:*")]
        return len(sizes), sum(sizes)

    def clear(self) -> None:
        """Delete the replies, and nothing else that this Redis holds."""
        with self._reachable():
            self._backend.clear()  # type: ignore[no-untyped-call]

    def _open(self, *, writing: bool = False) -> AbstractContextManager[RedisBackend]:
        return nullcontext(self._backend)

    @contextmanager
    def _reachable(self) -> Iterator[None]:
        try:
            yield
        except redis.RedisError as error:
            raise OSError(f"Redis does not answer ({error})") from error


@dataclass
class _RedisTimestamp:
    """A Timestamp stored on Redis's clock, since the workers' clocks need not agree."""

    connection: Any
    key: str

    def read(self) -> float:
        stored = self.connection.get(self.key)
        return float(stored) - self._server_time() + time.time() if stored else 0.0

    def write(self, moment: float) -> None:
        offset = moment - time.time()
        self.connection.set(self.key, repr(self._server_time() + offset), ex=3600)

    def _server_time(self) -> float:
        seconds, microseconds = self.connection.time()
        return float(seconds + microseconds / 1e6)


class RedisLimitStore:
    """A LimitStore that every worker with the same Redis shares."""

    def __init__(self, connection: Any, place: str) -> None:
        self._redis = connection
        self._place = place

    @contextmanager
    def lock(self, name: str, sleep: Sleep) -> Iterator[Timestamp]:
        """Hold a Redis lock, renewing its lease. If Redis is down, raise SourceError."""
        # Every version of bibfed must use these keys, or two of them would not share the limits.
        lock = self._redis.lock(f"bibfed:turn:{name}", _LEASE_SECONDS, thread_local=False)
        done = threading.Event()

        def renew() -> None:
            with suppress(redis.RedisError):
                while not done.wait(_LEASE_SECONDS / 4):
                    lock.reacquire()

        try:
            while not lock.acquire(blocking=False):
                sleep(POLL_SECONDS)
            threading.Thread(target=renew, daemon=True).start()
            try:
                yield _RedisTimestamp(self._redis, f"bibfed:pace:{name}")
            finally:
                done.set()
                with suppress(redis.RedisError):
                    lock.release()
        except redis.RedisError as error:
            # Going on alone would let a fleet of workers break the service's terms.
            raise SourceError(
                f"the rate limit is shared through {self._place}, which does not answer ({error}). "
                "Start it, or unset BIBFED_REDIS_URL"
            ) from error
