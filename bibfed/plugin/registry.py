"""Finding plugins, and keeping a broken one from harming the rest."""

from __future__ import annotations

import re
import sys
import traceback
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

import pluggy

from bibfed.errors import suggestion
from bibfed.plugin.specs import Command, Format, Hooks, Source

if TYPE_CHECKING:
    from bibfed.model.schemes import Scheme

_NAME = re.compile(r"[a-z][a-z0-9_-]*")
_NOT_PLUGINS = {"bibfed", "pluggy", *sys.stdlib_module_names}
_HOOKS = [name for name in vars(Hooks) if name.startswith("bibfed_")]


@dataclass(frozen=True)
class Fault:
    """Why a plugin, or something it offers, is not available."""

    plugin: str
    origin: str
    message: str


class Registry:
    """What the plugins offer. Of two offers under one name, the first stands."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager("bibfed")
        self._manager.add_hookspecs(Hooks)
        self._origins: dict[str, str] = {}
        self._offers: dict[str, dict[str, tuple[Any, str]]] = {}
        self._faults: list[Fault] = []
        self._reserved: dict[str, Collection[str]] = {"schemes": ("arxiv", "doi", "bibcode")}

    def add(self, plugin: object, name: str, origin: str = "this program") -> None:
        """Register a module or object that has hook implementations."""
        unique = name if name not in self._origins else f"{name} ({origin})"
        try:
            self._manager.register(plugin, unique)
        except pluggy.PluginValidationError:
            if self._manager.is_registered(plugin):  # Older pluggy keeps its other hooks.
                self._manager.unregister(plugin)
            raise
        self._origins[unique] = origin
        self._offers.clear()
        for hook in self._manager.get_hookcallers(plugin) or ():
            if hook.name not in _HOOKS:
                hint = suggestion(hook.name, _HOOKS)
                self._fault(unique, origin, f"{hook.name} is not one of the hooks.{hint}")

    def reserve_commands(self, names: Collection[str]) -> None:
        """Keep the command line's own names from plugins."""
        self._reserved["commands"] = names
        self._offers.pop("commands", None)

    def add_installed(self) -> None:
        """Register the entry-point group `bibfed`, this distribution's own plugins first."""
        points = entry_points(group="bibfed")
        found = [(point.dist.name if point.dist else "", point) for point in points]
        for origin, point in sorted(found, key=lambda pair: (pair[0] != "bibfed", pair[0])):
            try:
                self.add(point.load(), point.name, origin)
            except (Exception, SystemExit) as error:
                self._fault(point.name, origin, f"failed to load: {describe(error)}")

    @property
    def sources(self) -> Mapping[str, Source]:
        return self._specs("sources", Source)

    @property
    def formats(self) -> Mapping[str, Format]:
        return self._specs("formats", Format)

    @property
    def commands(self) -> Mapping[str, Command]:
        return self._specs("commands", Command)

    @property
    def schemes(self) -> Mapping[str, Scheme]:
        from bibfed.model.schemes import Scheme

        return self._specs("schemes", Scheme)

    @property
    def faults(self) -> list[Fault]:
        """Everything that went wrong, once every hook has been called."""
        _ = self.sources, self.formats, self.commands, self.schemes
        return list(self._faults)

    def origin(self, source: str) -> str:
        """The distribution that a source comes from."""
        _ = self.sources
        return self._origins[self._offers["sources"][source][1]]

    def _specs(self, kind: str, expected: type) -> dict[str, Any]:
        if kind not in self._offers:
            offers: dict[str, tuple[Any, str]] = {}
            for spec, plugin in self._call_each(kind, expected):
                if spec.name in offers or spec.name in self._reserved.get(kind, ()):
                    message = f"the name {spec.name!r} is taken among the {kind}; rename it"
                    self._fault(plugin, self._origins[plugin], message)
                else:
                    offers[spec.name] = spec, plugin
            self._offers[kind] = offers
        return {name: spec for name, (spec, _) in self._offers[kind].items()}

    def _call_each(self, kind: str, expected: type) -> Iterator[tuple[Any, str]]:
        # One by one: calling the hook itself would let one plugin's error stop the others.
        for hook in getattr(self._manager.hook, f"bibfed_{kind}").get_hookimpls():
            try:
                specs = list(hook.function())
                for spec in specs:
                    _check(spec, expected)
            except (Exception, SystemExit) as error:
                message = f"bibfed_{kind} failed: {describe(error)}"
                self._fault(hook.plugin_name, self._origins[hook.plugin_name], message)
            else:
                yield from ((spec, hook.plugin_name) for spec in specs)

    def _fault(self, plugin: str, origin: str, message: str) -> None:
        if (fault := Fault(plugin, origin, message)) not in self._faults:
            self._faults.append(fault)


def _check(spec: Any, expected: type) -> None:
    if not isinstance(spec, expected):
        raise TypeError(f"it must give {expected.__name__} objects, not {type(spec).__name__}")
    if not _NAME.fullmatch(name := vars(spec)["name"]):
        raise ValueError(f"{name!r} is not a name of lower-case letters, digits, - and _")
    re.compile(getattr(spec, "pattern", ""))


def describe(error: BaseException) -> str:
    """An unexpected exception in a line, with the plugin's file and line if it passed through one.

    The plugin is the first package on the traceback besides bibfed, pluggy and Python's own. Its
    innermost line is given, not that of a library which it called. The text is not redacted.
    """
    plugin, place = None, ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package not in _NOT_PLUGINS and plugin in (None, package):
            plugin, place = package, f" ({frame.f_code.co_filename}, line {line})"
    return f"{type(error).__name__}: {error}{place}"


@cache
def installed() -> Registry:
    """The registry of this process."""
    registry = Registry()
    registry.add_installed()
    return registry
