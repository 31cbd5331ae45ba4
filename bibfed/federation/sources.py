"""A client's sources: which ones a job uses, and starting each on first use."""

from __future__ import annotations

import copy
import logging
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal
from weakref import WeakValueDictionary

from bibfed._lazy import load
from bibfed.errors import BibfedError, BibfedWarning, SettingsError, SourceError, suggestion
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend
from bibfed.plugin.registry import Registry, describe
from bibfed.plugin.specs import Source
from bibfed.settings import Settings
from bibfed.transport.http import Http, Service
from bibfed.transport.stores import Stores

Sources = str | Backend | Iterable[str | Backend]
Job = Literal["search", "resolve"]

_log = logging.getLogger("bibfed")
# For each Backend object that a caller handed in, by id: the `closed` event of the client using it.
_in_use: WeakValueDictionary[int, threading.Event] = WeakValueDictionary()


@dataclass(frozen=True)
class Progress:
    """How far a source has got.

    Attributes:
        source: The source's name.
        done: How many hits or identifiers it has dealt with.
        total: How many it will have in the end, if that is known.
        message: Why it is waiting, if it is.
    """

    source: str
    done: int
    total: int | None
    message: str | None = None


OnProgress = Callable[[Progress], None]


@dataclass(frozen=True)
class ActiveSource:
    """A source whose backend has been started for one client."""

    name: str
    backend: Backend = field(default_factory=Backend)
    unready: str | None = None
    """What the user must do before it can be asked, such as setting a token."""
    broken: SourceError | None = None
    """Why its plugin cannot be used at all."""
    named: bool = False
    """Whether the user asked for it by name, which makes it an error if it is not ready."""
    is_stand_in: bool = False
    offline: bool = False
    on_progress: OnProgress | None = None
    closed: threading.Event = field(default_factory=threading.Event)
    """Set when the client is closed."""

    def stamp(self, record: Record) -> Record:
        """The record with this source's name, whatever its backend put there.

        A stand-in's record is marked too, so that the library keeps it out of real answers.
        """
        if self.is_stand_in:
            record = _marked_as_stand_in(record)
        return record if record.sources == (self.name,) else record.replace(sources=(self.name,))

    def require_open(self) -> None:
        if self.closed.is_set():
            raise BibfedError(
                "The client was closed before this was done. Keep it inside the `with` block."
            )

    def require_ready(self) -> None:
        if self.unready and self.named:
            raise SettingsError(f"{self.name} cannot be used: {self.unready}")


def plugin_error(backend: Backend, what: str, cause: BaseException) -> SourceError:
    """A SourceError for an unexpected exception in a plugin, whose traceback is logged."""
    error = SourceError(f"its plugin {what} {describe(cause)}")
    error.__cause__ = cause
    if hasattr(backend, "http"):
        backend.http.log_error(error)  # This also takes any token out of the error and its cause.
    else:
        _log.debug("%s", "".join(traceback.format_exception(error)).rstrip())
    return error


class SourceSet:
    """The sources of one client. It owns their backends, connections and sandbox servers."""

    def __init__(
        self,
        chosen: Sources | None,
        registry: Registry,
        settings: Settings,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.sandbox = settings.flag("sandbox", False)
        self.stores = Stores(settings, isolated=self.sandbox)
        self.registry = registry
        self._settings = settings
        self._on_progress = on_progress
        self._specs = dict(registry.sources)
        self._handed: dict[str, Backend] = {}
        self._started: dict[str, ActiveSource] = {}
        self._cleanup = ExitStack()
        self._closed = threading.Event()
        self._lock = threading.Lock()
        settings.warn_of_unknown_keys(self._specs)
        self._chosen = None if chosen is None else self._names(chosen)

    def names_for(self, job: Job) -> list[str]:
        """The names of the sources that a job uses. None of them is started."""
        return self._chosen or [name for name in self._specs if job in self.default_jobs(name)]

    def for_search(self) -> list[ActiveSource]:
        return [self.get(name) for name in self.names_for("search")]

    def for_lookup(self, *, library: bool = True) -> list[ActiveSource]:
        """Without `library`, the user's library is among them only if it was named."""
        sources = map(self.get, self.names_for("resolve"))
        return [
            each for each in sources if library or each.named or not self._is_library(each.name)
        ]

    def libraries(self) -> list[ActiveSource]:
        """The user's collections, against which hits are marked."""
        return [self.get(n) for n in self._specs if self._is_library(n) and self._enabled(n)]

    def all(self) -> list[ActiveSource]:
        return [self.get(name) for name in self._chosen or self._specs]

    def get(self, name: str) -> ActiveSource:
        with self._lock:
            source = self._started.get(name)
            if source is None:
                source = self._start(name)
            elif source.unready and self._is_library(name) and hasattr(source.backend, "http"):
                # The library may have been made since the last job.
                source = replace(source, unready=source.backend.prepare())
            self._started[name] = source
            return source

    def backend(self, wanted: str | type[Backend]) -> Backend:
        """One source's backend, or an error that says why it cannot be used."""
        source = self.get(self._name(wanted if isinstance(wanted, str) else _name_of(wanted)))
        if reason := source.unready or source.broken:
            raise SettingsError(f"{source.name} cannot be used: {reason}") from source.broken
        if not isinstance(wanted, str) and not isinstance(source.backend, wanted):
            raise SettingsError(f"The source {source.name} is not served by {wanted.__name__}.")
        return source.backend

    def default_jobs(self, name: str) -> list[Job]:
        """The jobs that use a source without its being named."""
        if name not in self._specs or not self._enabled(name):
            return []
        spec, listed = self._specs[name], self._settings.get("sources")
        if name in self._names(listed) if listed else self._enabled(name, spec.search_by_default):
            return ["search", "resolve"]
        return ["resolve"] if spec.resolve_by_default else []

    def origin(self, name: str) -> str:
        """The distribution that a source comes from."""
        installed = name in self.registry.sources and name not in self._handed
        return self.registry.origin(name) if installed else "this program"

    def close(self) -> None:
        """End the jobs under way and release everything. A later job starts its sources anew."""
        with self._lock:
            self._closed.set()
            self._closed = threading.Event()
            self._started.clear()
            self._cleanup.close()
            self.stores.close()

    def _enabled(self, name: str, default: bool = True) -> bool:
        return self._settings.section(name).flag("enabled", default)

    def _is_library(self, name: str) -> bool:
        return name in self._specs and self._specs[name].holdings

    def _names(self, chosen: Sources) -> list[str]:
        if isinstance(chosen, str):
            chosen = chosen.replace(",", " ").split()
        elif not isinstance(chosen, Iterable):
            chosen = [chosen]
        names = [self._name(each) for each in chosen]
        if not names:
            raise SettingsError(f"No source is named. Choose from {', '.join(self._specs)}.")
        return list(dict.fromkeys(names))

    def _name(self, source: str | Backend) -> str:
        if isinstance(source, Backend):
            name = _name_of(source)
            if self._handed.setdefault(name, source) is not source:
                raise SettingsError(f"Two backends are called {name!r}. Give each its own `name`.")
            self._specs[name] = Source(name, type(source))
            return name
        if not isinstance(source, str):
            raise SettingsError(f"A source is a name or an instance of Backend, not {source!r}.")
        name = source.strip().lower()
        if name in self._specs or self._load_error(name):
            return name
        hint = suggestion(name, list(self._specs))
        raise SettingsError(f"Unknown source {source!r}.{hint} There are {', '.join(self._specs)}.")

    def _load_error(self, plugin: str) -> str | None:
        return next(
            (each.message for each in self.registry.problems if each.plugin == plugin), None
        )

    def _start(self, name: str) -> ActiveSource:
        named = name in (self._chosen or ())
        source = ActiveSource(
            name,
            named=named,
            offline=self.stores.offline,
            on_progress=self._on_progress,
            closed=self._closed,
        )
        if name not in self._specs:
            return replace(source, broken=SourceError(f"its plugin {self._load_error(name)}"))
        try:
            source = replace(source, backend=self._make_backend(name))
            overrides = self._serve_stand_in(source.backend) if self.sandbox else {}
            if overrides is None:
                return replace(source, unready="it has no stand-in for the sandbox")
            self._connect(name, source.backend, overrides | {"sandbox": self.sandbox})
            return replace(source, unready=source.backend.prepare(), is_stand_in=bool(overrides))
        except (SettingsError, KeyboardInterrupt):
            raise
        except BaseException as cause:
            error = plugin_error(source.backend, "failed to start:", cause)
            return replace(source, backend=Backend(), broken=error)

    def _make_backend(self, name: str) -> Backend:
        if (handed := self._handed.get(name)) is None:
            backend = load(self._specs[name].backend)()
            if not isinstance(backend, Backend):
                raise TypeError(f"{type(backend).__name__} does not inherit from Backend")
            return backend
        # A backend holds one client's settings and connection, so a second client takes a copy.
        user_closed = _in_use.get(id(handed))
        if user_closed and not user_closed.is_set():
            return copy.copy(handed)
        _in_use[id(handed)] = self._closed
        return handed

    def _serve_stand_in(self, backend: Backend) -> dict[str, object] | None:
        """The settings that lead a backend to its stand-in; None if it needs one and has none."""
        from bibfed.transport.loopback import Server

        if not backend.url:
            return {}
        if not (app := backend.stand_in()):
            return None
        url = self._cleanup.enter_context(Server(app)).url + getattr(app, "path", "")
        return {"url": url, "interval": 0, "token": "0-no-real-token", "timeout": 30}

    def _connect(self, name: str, backend: Backend, overrides: dict[str, object]) -> None:
        backend.name = name
        backend.settings = self._settings.section(name, overrides)
        service = Service(name, backend.url, backend.interval, backend.timeout)
        backend.http = Http(service, backend.settings, self.stores)
        self._cleanup.callback(backend.http.close)
        self._cleanup.callback(_close, backend)


def _close(backend: Backend) -> None:
    """Close a backend. Its failure must not cost the caller a result that is already there."""
    try:
        backend.close()
    except Exception as cause:
        error = plugin_error(backend, "failed to close:", cause)
        warnings.warn(f"{backend.name}: {error}", BibfedWarning, stacklevel=1)


def _marked_as_stand_in(record: Record) -> Record:
    # The services' replies have no way to say that the catalogue cut an author list short.
    is_cut = any(each.key in _cut_short_in_sandbox() for each in record.identifiers)
    extra = {**record.extra, "sandbox": {"stand_in": True}}
    return record.replace(extra=extra, more_authors=record.more_authors or is_cut)


@cache
def _cut_short_in_sandbox() -> frozenset[str]:
    works = load("bibfed.testing:catalogue")()
    return frozenset(each.key for work in works if work.more_authors for each in work.identifiers)


def _name_of(backend: Backend | type[Backend]) -> str:
    kind = backend if isinstance(backend, type) else type(backend)
    return backend.name or kind.__name__.lower()
