"""Where a client's cache and pace live."""

from __future__ import annotations

import threading
from importlib.util import find_spec
from typing import TYPE_CHECKING

from bibfed.errors import SettingsError
from bibfed.settings import Settings
from bibfed.transport.pace import FileGate, Gate

if TYPE_CHECKING:
    from bibfed.transport.cache import Cache


class Stores:
    """Opens each on first use: requests-cache and redis are slow to import."""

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
        self.gate: Gate = FileGate()
        if self._redis_url:
            if not find_spec("redis"):
                raise SettingsError("BIBFED_REDIS_URL is set. Install bibfed's redis extra.")
            from bibfed.transport.shared import RedisGate

            self.gate = RedisGate(self._redis_url)

    @property
    def cache(self) -> Cache:
        with self._lock:
            if self._cache is None and self._redis_url:
                from bibfed.transport.shared import RedisCache

                self._cache = RedisCache(self._redis_url)
            elif self._cache is None:
                from bibfed.transport.cache import DiskCache

                self._cache = DiskCache(self._settings.cache_dir)
            return self._cache

    def close(self) -> None:
        if self._cache is not None:
            self._cache.close()
