"""Where a client's cache and rate limits are kept."""

from __future__ import annotations

import threading
from importlib.util import find_spec
from typing import TYPE_CHECKING

from bibfed.errors import SettingsError
from bibfed.settings import Settings
from bibfed.transport.rate_limit import FileLimitStore, LimitStore

if TYPE_CHECKING:
    from bibfed.transport.cache import Cache


class Stores:
    """The cache, the rate limits and the settings for them, shared by a client's sources.

    `isolated` is for the sandbox, which uses neither the cache nor Redis.
    """

    def __init__(self, settings: Settings, *, isolated: bool = False) -> None:
        self._settings = settings
        self._redis_url = None if isolated else settings.get("redis_url")
        self._cache: Cache | None = None
        self._lock = threading.Lock()
        self.caching = not isolated and settings.flag("cache", True)
        self.refresh = settings.flag("refresh", False)
        self.offline = not isolated and settings.flag("offline", False)
        if self.offline and (self.refresh or not self.caching):
            raise SettingsError("Offline work needs the cache: drop either offline or refresh.")
        self.limits: LimitStore = FileLimitStore()
        if self._redis_url:
            if not find_spec("redis"):
                raise SettingsError("BIBFED_REDIS_URL is set. Install bibfed's redis extra.")
            from bibfed.transport.redis_store import RedisLimitStore

            self.limits = RedisLimitStore(self._redis_url)

    @property
    def cache(self) -> Cache:
        """The cache, made on first use because requests-cache is slow to import."""
        with self._lock:
            if self._cache is None and self._redis_url:
                from bibfed.transport.redis_store import RedisCache

                self._cache = RedisCache(self._redis_url)
            elif self._cache is None:
                from bibfed.transport.cache import DiskCache

                self._cache = DiskCache(self._settings.cache_dir)
            return self._cache

    def close(self) -> None:
        """Release the cache's connection."""
        if self._cache is not None:
            self._cache.close()
