"""A client's sources: which ones a job uses, and getting each ready on first use."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace

from bibfed._lazy import load
from bibfed.errors import SettingsError, suggestion
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend
from bibfed.plugin.registry import Registry, describe
from bibfed.plugin.specs import Source
from bibfed.settings import Settings
from bibfed.transport.http import Http, Service
from bibfed.transport.stores import Stores


@dataclass(frozen=True)
class ActiveSource:
    """A source. `unready` is its hint on what it lacks; `broken` is its plugin's fault."""

    name: str
    backend: Backend
    unready: str | None = None
    broken: str | None = None
    named: bool = False

    def stamped(self, record: Record) -> Record:
        """The record with this source's name, whatever its backend put there."""
        return record if record.sources == (self.name,) else record.replace(sources=(self.name,))

    def require_ready(self) -> None:
        if self.unready and self.named:
            raise SettingsError(f"{self.name} cannot be used: {self.unready}")


class SourceSet:
    def __init__(
        self,
        chosen: str | Backend | Iterable[str | Backend] | None,
        registry: Registry,
        settings: Settings,
        *,
        sandbox: bool,
    ) -> None:
        self.stores = Stores(settings, isolated=sandbox)
        self._registry = registry
        self._settings = settings
        self._sandbox = sandbox
        self._specs = dict(registry.sources)
        self._members: dict[str, ActiveSource] = {}
        self._handed: dict[str, Backend] = {}
        self._cleanup = ExitStack()
        self._lock = threading.Lock()
        self._chosen = None if chosen is None else self._names(chosen)

    def searchers(self) -> list[ActiveSource]:
        return self._members_for("search")

    def resolvers(self, *, holdings: bool = True) -> list[ActiveSource]:
        """Without `holdings`, the user's library is among them only if it was named."""
        members = self._members_for("resolve")
        return [m for m in members if holdings or m.named or not self._specs[m.name].holdings]

    def defaults(self, name: str) -> list[str]:
        """The jobs that use a source without its being named."""
        if name not in self._specs:
            return []
        spec, listed = self._specs[name], self._settings.get("sources")
        configured = bool(listed and name in self._names(listed))
        searches = self._enabled(name, spec.search_by_default) if not listed else configured
        jobs = {"search": searches, "resolve": searches or spec.resolve_by_default}
        return [job for job, used in jobs.items() if used and self._enabled(name)]

    def origin(self, name: str) -> str:
        registered = name in self._specs and self._specs[name] is self._registry.sources.get(name)
        return self._registry.origin(name) if registered else "this program"

    def holdings(self) -> list[ActiveSource]:
        specs = self._specs.values()
        return [self.member(s.name) for s in specs if s.holdings and self._enabled(s.name)]

    def everyone(self) -> list[ActiveSource]:
        return [self.member(name) for name in self._chosen or self._specs]

    def member(self, name: str) -> ActiveSource:
        with self._lock:
            if name not in self._members:
                self._members[name] = self._start(name)
            return self._members[name]

    def ready(self, name: str) -> Backend:
        """One source's backend, or the reason why it cannot be used."""
        (member,) = self._named(self._names([name]))
        member.require_ready()
        if member.broken:
            raise SettingsError(f"{name} cannot be used: {member.broken}")
        return member.backend

    def forget(self, name: str) -> None:
        """Have a source get ready anew, as what it lacked may be there now."""
        with self._lock:
            self._members.pop(name, None)

    def close(self) -> None:
        with self._lock:
            self._members.clear()
            self._cleanup.close()
            self.stores.close()

    def _members_for(self, job: str) -> list[ActiveSource]:
        if self._chosen:
            return self._named(self._chosen)
        return [self.member(name) for name in self._specs if job in self.defaults(name)]

    def _enabled(self, name: str, default: bool = True) -> bool:
        return self._settings.section(name).flag("enabled", default)

    def _named(self, names: list[str]) -> list[ActiveSource]:
        return [replace(self.member(name), named=True) for name in names]

    def _names(self, chosen: str | Backend | Iterable[str | Backend]) -> list[str]:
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
            name = source.name or type(source).__name__.lower()
            if self._handed.setdefault(name, source) is not source:
                raise SettingsError(f"Two backends are called {name!r}. Give each its own `name`.")
            self._specs[name] = Source(name, lambda: source)
            return name
        if not isinstance(source, str):
            raise SettingsError(f"A source is a name or an instance of Backend, not {source!r}.")
        name = source.strip().lower()
        if name in self._specs:
            return name
        if fault := next((f for f in self._registry.faults if f.plugin == name), None):
            self._members[name] = ActiveSource(
                name, Backend(), broken=f"its plugin {fault.message}"
            )
            return name
        hint = suggestion(name, list(self._specs))
        raise SettingsError(f"Unknown source {source!r}.{hint} There are {', '.join(self._specs)}.")

    def _start(self, name: str) -> ActiveSource:
        if name not in self._specs:
            return ActiveSource(name, Backend(), broken="its plugin failed to load")
        try:
            backend = load(self._specs[name].backend)()
            if not isinstance(backend, Backend):
                raise TypeError(f"{type(backend).__name__} does not inherit from Backend")
            return ActiveSource(name, backend, self._prepare(name, backend))
        except SettingsError:
            raise
        except (Exception, SystemExit) as error:
            return ActiveSource(
                name, Backend(), broken=f"its plugin failed to start: {describe(error)}"
            )

    def _prepare(self, name: str, backend: Backend) -> str | None:
        overrides: dict[str, object] = {}
        if self._sandbox and backend.url:
            from bibfed.transport.loopback import Server

            if not (app := backend.stand_in()):
                return "it has no stand-in for the sandbox"
            url = self._cleanup.enter_context(Server(app)).url + getattr(app, "path", "")
            overrides = {"url": url, "interval": 0, "token": "0-no-real-token", "timeout": 30}
        backend.name = name
        backend.settings = self._settings.section(name, overrides)
        service = Service(name, backend.url, backend.interval, backend.timeout)
        backend.http = Http(service, backend.settings, self.stores)
        self._cleanup.callback(backend.http.close)
        self._cleanup.callback(backend.close)
        return backend.prepare()
