"""Where a client's cache and rate limits are kept."""

from __future__ import annotations

import threading
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
        self.caching = not isolated and settings.flag("cache", True)
        self.refresh = settings.flag("refresh", False)
        self.offline = not isolated and settings.flag("offline", False)
        if self.offline and (self.refresh or not self.caching):
            raise SettingsError("Offline work needs the cache: drop either offline or refresh.")
        self.limits: LimitStore = FileLimitStore()
        self._settings = settings
        self._cache: Cache | None = None
        self._redis: Any = None
        self._lock = threading.Lock()
        if not isolated and (url := settings.get("redis_url")):
            if not find_spec("redis"):
                raise SettingsError("BIBFED_REDIS_URL is set. Install bibfed's redis extra.")
            from bibfed.transport.redis_store import RedisCache, RedisLimitStore, connect

            self._redis, place = connect(url)
            self._cache = RedisCache(self._redis, place)
            self.limits = RedisLimitStore(self._redis, place)

    @property
    def cache(self) -> Cache:
        """The cache, made on first use because requests-cache is slow to import."""
        with self._lock:
            self._cache = self._cache or _disk_cache(self._settings.cache_dir)
            return self._cache

    def close(self) -> None:
        """Release the connections to Redis, if there are any."""
        if self._redis is not None:
            self._redis.close()


def _disk_cache(folder: Path) -> Cache:
    # requests-cache keeps the tracebacks of its optional imports for good, and with them whatever
    # the importing frames hold, such as a search's hits. A new thread has no such frames.
    importer = threading.Thread(target=import_module, args=["requests_cache"])
    importer.start()
    importer.join()
    from bibfed.transport.cache import DiskCache

    return DiskCache(folder)
